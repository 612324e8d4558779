import random
from fractions import Fraction

import pytest

from certificates.core.model.costs import Cost
from certificates.core.model.expressions import parse
from certificates.core.settling.gentle import Gentleness

# The atomic players, the weight, the steepness, and a cost that is as steep as that allows.
SETTINGS = [
    (5, 2, 3, "x^4"),
    (3, 2, 3, "1 + x + x^4"),
    (9, Fraction(3, 2), Fraction(5, 2), "x^3"),
    (40, 1, 2, "x^3"),
    (1, Fraction(29, 10), Fraction(53, 10), "x^6"),
]


def term(cost, w, k, g):
    """Return an edge's term of the gap. The last flow is that of the selfish drivers."""

    def prices(flows):
        value, slope = cost.at(sum(flows))
        return [*(value + f * slope for f in flows[:-1]), w * value]

    return sum((b - a) * (y - x) for a, b, x, y in zip(prices(k), prices(g), k, g, strict=True))


def pair_of_flows(draw, n):
    """Half of the pairs start with one player, and move in the direction that gains the least."""
    if draw.random() < 0.5:
        step = Fraction(1, 2 ** draw.randint(0, 20))
        return [1, *[0] * n], [1 - step, *[2 * step / max(n - 1, 1)] * (n - 1), 0]
    return [
        [Fraction(draw.choice([0, 0, 1, 3, 50]), draw.randint(1, 9)) for _ in range(n + 1)]
        for _ in "kg"
    ]


@pytest.mark.parametrize(("n", "w", "c", "text"), SETTINGS)
def test_no_flow_within_the_gap_lies_beyond_the_radius(n, w, c, text):
    draw, cost, limit = random.Random(n), Cost((), (parse(text),)), Fraction(10**4)
    gentleness = Gentleness(n, False, Fraction(w), Fraction(c))
    gentleness.require_gentle(cost, limit)
    for _ in range(60):
        k, g = pair_of_flows(draw, n)
        radius = gentleness.radius(cost, Fraction(sum(k)), limit, gap := term(cost, w, k, g))
        assert gap > 0 or k == g
        assert abs(sum(g) - sum(k)) <= radius < limit
        assert all(abs(y - x) <= gentleness.spread * radius for x, y in zip(k, g, strict=True))
