import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.links.games import game_of
from solver.arithmetic import floats
from solver.links import parallel_links
from solver.paper.graphflow import PaperSetting, bin_search, graph_flow, redistribute
from solver.paper.smoothness import psi_bound, rising_costs

NETWORK = parallel_links(game_of(["x", "1 + x/2 + x^2", "2 + x + x^3/9", "3 + 2x"], [10]))
COSTS = rising_costs(NETWORK, Fraction(0), floats())
PSI = psi_bound(COSTS, [10.0] * 4, 10.0)
SETTING = PaperSetting(COSTS, PSI, 1e-12)
NOISE = 1e-9

quick = settings(derandomize=True, max_examples=60, deadline=None, database=None)
marginal_costs = st.lists(st.integers(0, 32).map(lambda k: k / 4), min_size=1, max_size=4)


def route(marginals):
    return graph_flow(SETTING, marginals, [1] * len(marginals))


def test_bin_search():
    assert bin_search(SETTING, 2, 1, 2 + 3 + 16, 0, 100) == pytest.approx(
        (math.sqrt(1.5**2 + 16 * 19) - 1.5) / 8, abs=1e-12
    )


@quick
@given(st.lists(st.fractions(0, 9), min_size=1), st.fractions(0, 30))
def test_redistribute(values, total):
    result = redistribute(values, total)
    assert sum(result) == total
    change = abs(sum(values) - total)
    assert all(
        new >= 0 and abs(new - old) <= change for new, old in zip(result, values, strict=True)
    )


@quick
@given(marginal_costs)
def test_the_flow_is_an_equilibrium_with_those_marginal_costs(marginals):
    routing = route(marginals)
    for cost, load, flows in zip(COSTS, routing.loads, routing.flows, strict=True):
        level, slope, _ = cost.jet(load)
        assert sum(flows) == pytest.approx(load)
        for marginal, flow in zip(marginals, flows, strict=True):
            slack = level + flow * slope - marginal
            assert flow >= 0
            assert abs(slack) < NOISE if flow else slack > -NOISE


@quick
@given(marginal_costs, st.sampled_from([1e-6, 0.01, 0.25, 2]))
def test_monotone_and_continuous(marginals, rise):
    before, after = route(marginals), route([marginals[0] + rise, *marginals[1:]])
    changes = [after.demand(i) - before.demand(i) for i in range(len(marginals))]
    assert changes[0] > NOISE if after.demand(0) > NOISE else abs(changes[0]) < NOISE
    assert all(change < NOISE for change in changes[1:])
    assert sum(changes) > -NOISE
    for old, new in zip(before.flows, after.flows, strict=True):
        # The paper's constant is 2nΨ; on these links 1/l′ ≤ 2 may stand for Ψ.
        assert new == pytest.approx(old, abs=2 * len(marginals) * 2 * rise)


@quick
@given(marginal_costs)
def test_supports_are_nested(marginals):
    for flows in route(sorted(marginals)).flows:
        used = [flow > NOISE for flow in flows]
        assert used == sorted(used)


@quick
@given(marginal_costs)
def test_a_size_stands_for_equal_players(marginals):
    doubled = graph_flow(SETTING, marginals, [2] * len(marginals))
    assert doubled.demand(0) == pytest.approx(route(marginals * 2).demand(0), abs=NOISE)
