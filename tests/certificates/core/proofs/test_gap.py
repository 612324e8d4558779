"""The bound on a stretch, against the edge's share of the gap worked out directly."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest

from certificates import RejectedError
from certificates.core.proofs.gap import gap
from tests.certificates.drawing import DEMANDS, KINK, between, confine, drawn_case, marginal_costs

LOW = -(10**9)


def trial(seed, radius):
    """Return a point's share on edge 0, and a test of a bound on the stretch that holds it."""
    draw = random.Random(seed)
    case, formulas = drawn_case(draw, kinks=True)
    g = [between(draw, 0, demand) for demand in DEMANDS]
    if seed % 3 == 0:
        g = [flow / 4 for flow in g[:2]] + [KINK - sum(g[:2]) / 4]
    total, k = sum(g), [between(draw, 0, demand) for demand in DEMANDS]
    weights, rises = ([between(draw, 0, most) for _ in g] for most in (5, 20))
    share = sum(
        min(
            w * (cost - rise) * (g[i] - k[i])
            for cost in marginal_costs(formulas, (i, 0), g[i], total)
        )
        for i, (w, rise) in enumerate(zip(weights, rises, strict=True))
    )
    for variable, centre in [("x0", total), *((f"f{i}.0", flow) for i, flow in enumerate(g))]:
        confine(case, variable, centre + between(draw, -radius, radius), radius)
    direction = {
        "weights": list(map(str, weights)),
        "flow": {f"f{i}.{e}": str((k[i], DEMANDS[i] - k[i])[e]) for i, e in formulas},
        "potentials": {f"p{i}.1": str(rise) for i, rise in enumerate(rises)},
    }
    multipliers = [str(between(draw, -3, 3)) for _ in range(draw.randint(8, 10))]

    def stretches(e, bound):
        low, high = case.range(f"x{e}")
        ends = [low, *[KINK] * (2 * (low <= KINK <= high)), high]
        claims = (
            (b, bound if a <= total <= b and (a == b or total != KINK) else LOW)
            for a, b in pairwise(ends)
        )
        return [[str(right), str(claim), multipliers] for right, claim in claims]

    def holds(bound):
        try:
            step = direction | {"edges": [stretches(0, bound), stretches(1, LOW)]}
            gap(case.assuming("copy", case.fact("total0")), step)
        except RejectedError as error:
            return {"edge 0: a bound does not hold": False}[str(error)]
        return True

    return share, holds


@pytest.mark.parametrize("radius", [Fraction(1, 10**7), Fraction(1, 50), Fraction(2)], ids=str)
def test_no_bound_exceeds_the_share_at_a_point_of_its_stretch(radius):
    for seed in range(30):
        share, holds = trial(seed, radius)
        assert not holds(share + Fraction(1, 10**15)), seed


def test_in_a_small_case_the_bound_comes_close_to_the_share():
    for seed in range(30):
        share, holds = trial(seed, Fraction(1, 10**7))
        assert holds(share - Fraction(1, 100)), seed
