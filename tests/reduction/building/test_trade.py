from fractions import Fraction

import pytest
from flint import fmpq_poly

from asrg import Real
from asrg.numbers.reals import at_root
from asrg.numbers.roots import real_roots
from reduction.building.fit import flaw_of, gadget_trade, smallest_counterexample
from reduction.building.trade import GadgetEquilibrium, best_trade
from tests.reduction.instances import (
    SMALL,
    disguised,
    has_subset_by_brute_force,
    listed,
    proved,
    template,
)

ROOT = at_root(fmpq_poly([0, 1]), real_roots(fmpq_poly([-2, 0, 1]))[1])
TINY = ROOT * Fraction(1, 10**9)


def trade_between(*points):
    outcomes = [
        GadgetEquilibrium((k,), (Real() + p, Real() + q)) for k, (p, q) in enumerate(points)
    ]
    return best_trade(outcomes, (0, 1))


@pytest.mark.parametrize(
    "points",
    [
        [(0, 7), (3, 0)],
        [(3, 0), (0, 7), (1, Fraction(14, 3) + TINY)],
        [(-ROOT, 99), (0, 7), (3, 0), (9 + ROOT, -1)],
        [(0, 7), (1, 1), (3, 0)],
        [(0, 7), (3, 0), (3, 0)],
    ],
    ids=["two", "just above", "irrational beyond the ends", "a lower pair", "the same point"],
)
def test_fit_points(points):
    assert flaw_of(trade_between(*points)) is None


@pytest.mark.parametrize(
    ("points", "flaw", "weights", "target"),
    [
        ([(1, 1)], "one equilibrium", (1,), "1/2"),
        ([(1, 1), (2, 1)], "no two equilibria trade", (1,), "1/2"),
        ([(1, 1), (2, 3)], "no two equilibria trade", (1,), "1/2"),
        ([(0, 6), (3, 0), (1, 4)], "h lies on the line", (3,), "2"),
        ([(0, 101), (101, 0), (1, 100)], "h lies on the line", (101,), "100"),
        ([(0, 6), (3, 0), (ROOT, 1)], "h lies 2.171573 below", (1,), "1/2"),
        ([(0, 1), (1, 0), (50 + TINY, -49 - 2 * TINY)], "below", None, None),
        ([(0, 1), (1, 0), (-50 + TINY, 51 - 2 * TINY)], "below", None, None),
    ],
)
def test_unfit_points_get_an_instance_wrong(monkeypatch, points, flaw, weights, target):
    monkeypatch.setattr("reduction.building.fit._LARGEST_TOTAL", 4)
    trade = trade_between(*points)
    assert flaw in flaw_of(trade)
    wrong = smallest_counterexample(trade)
    assert weights is None or (wrong.weights, wrong.target) == (weights, Fraction(target))
    assert 0 <= wrong.target <= sum(wrong.weights)
    assert not has_subset_by_brute_force(wrong.weights, wrong.target)
    for j, budget in enumerate(trade.allowances(wrong.target, sum(wrong.weights) - wrong.target)):
        pairs = zip(wrong.weights, wrong.equilibria, strict=True)
        assert sum(trade.named[name].costs[j] * weight for weight, name in pairs) <= budget


@pytest.mark.parametrize(
    ("points", "flaw"),
    [([(0, 2), (ROOT, 0)], "known to be rational"), ([(0, 2), (2, 0), (ROOT, 2 - ROOT)], "on the")],
)
def test_some_unfit_points_get_nothing_small_wrong(monkeypatch, points, flaw):
    monkeypatch.setattr("reduction.building.fit._LARGEST_TOTAL", 4)
    trade = trade_between(*points)
    assert flaw in flaw_of(trade)
    assert smallest_counterexample(trade) is None


@pytest.mark.parametrize("name", ["paper-G", "repaired-G"])
@pytest.mark.parametrize("seed", range(3))
def test_names_and_order_do_not_decide_which_is_f_and_who_is_p(name, seed):
    trade = gadget_trade(listed(disguised(proved(name).split.game, seed), name))
    assert (trade.f.costs[0], trade.g.costs[0]) == (300, 320)


@pytest.mark.parametrize(("gadget", "wrong"), [("paper-G", 905), ("repaired-G", 0)])
def test_the_share_of_small_instances_that_a_gadget_gets_wrong(gadget, wrong):
    trade, unit = template(gadget).trade, 69 * 10**30
    points = [[int(c.enclosure(200)[0] * unit) for c in own.costs] for own in trade.named.values()]
    pairs = []
    for weights in SMALL:
        half = Fraction(sum(weights), 2)
        budgets = [int(budget * unit) for budget in trade.allowances(half, half)]
        sums = {(0, 0)}
        for w in weights:
            sums = {(a + w * p, b + w * q) for a, b in sums for p, q in points}
        answer = any(p <= budgets[0] and q <= budgets[1] for p, q in sums)
        pairs.append((answer, has_subset_by_brute_force(weights, half)))
    assert (len(pairs), [solvable for _, solvable in pairs].count(False)) == (1286, 940)
    assert (pairs.count((True, False)), pairs.count((False, True))) == (wrong, 0)
