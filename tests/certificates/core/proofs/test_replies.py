"""The rule `reply`, against one leg's gap inequality worked out directly."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from certificates import RejectedError
from certificates.core.proofs.replies import _rounded_down, reply
from tests.certificates.drawing import DEMANDS, KINK, between, confine, drawn_case, marginal_costs


def test_a_flow_that_obeys_the_inequality_is_never_cut_off():
    outcomes, tiny = Counter(), Fraction(1, 10**12)
    for seed in range(60):
        draw = random.Random(seed)
        (case, formulas), i = drawn_case(draw, kinks=True), seed % 3
        totals = [draw.choice([KINK, between(draw, 1, 8)]) for _ in range(2)]
        for e, total in enumerate(totals):
            radius = draw.choice([Fraction(0), Fraction(1, 10)])
            confine(case, f"x{e}", total + between(draw, -radius, radius), radius)
        first = between(draw, 0, DEMANDS[i])
        k = [first, DEMANDS[i] - first]
        rise = marginal_costs(formulas, (i, 0), first, totals[0])[0] + between(draw, -1, 1)
        step = {"leg": i, "flow": {f"f{i}.{e}": str(k[e]) for e in (0, 1)}}
        step["potentials"] = {f"p{i}.1": str(rise)}
        for _ in range(12):  # The rule does not use conservation, so the flows need not obey it.
            g, e = [between(draw, 0, DEMANDS[i]) for _ in k], draw.randint(0, 1)
            costs = [marginal_costs(formulas, (i, n), g[n], totals[n]) for n in (0, 1)]
            least = sum(min((c - rise) * (g[n] - k[n]) for c in costs[n]) for n in (0, 1))
            side, point = ("<", g[e] - tiny) if g[e] > k[e] else (">", g[e] + tiny)
            try:
                copy = case.assuming("copy", case.fact("total0"))
                reply(copy, step | {"bounds": {f"f{i}.{e}{side}": str(point)}})
            except RejectedError:
                outcomes["kept", least <= 0] += 1
            else:
                outcomes["cut off", least <= 0] += 1
    assert outcomes["cut off", True] == 0
    assert min(outcomes["cut off", False], outcomes["kept", True]) > 50


@pytest.mark.parametrize("size", [Fraction(1, 3), Fraction(10**40, 7), Fraction(1, 3 * 10**40)])
def test_a_floor_is_rounded_down_and_only_slightly(size):
    for value in (size, -size):
        assert value - size / 2**63 < _rounded_down(value) < value
    assert _rounded_down(Fraction(0)) == 0
