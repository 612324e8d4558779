from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks.links.games import plain_game
from solver.arithmetic import floats
from solver.certified.loads import sweep
from solver.link_costs import LinkCurve
from solver.links import parallel_links

NETWORK = parallel_links(plain_game(30, 30))


def run(total, previous=None):
    curves = {e: LinkCurve(link, floats()) for e, link in enumerate(NETWORK.links)}
    groups = list(zip(map(float, NETWORK.demands), NETWORK.counts, strict=True))
    return sweep(curves, groups, total, floats(), previous)


@pytest.mark.parametrize("total", [60.0, 200.0, 400.0, 900.0])
def test_any_sum_gives_an_equilibrium_for_the_players_placed(total):
    found = run(total)
    marginals = found.placed + [found.top] * (30 - len(found.placed))
    assert sum(marginals) == pytest.approx(total)
    flows = [[max(m - p.level, 0) / p.slope for p in found.loads.values()] for m in marginals]
    loads = [point.load for point in found.loads.values()]
    assert list(map(sum, zip(*flows, strict=True))) == pytest.approx(loads)
    routed = [sum(row) for row in flows[: len(found.placed)]]
    assert routed == pytest.approx(list(map(float, NETWORK.demands[: len(routed)])))


def test_the_flow_routed_grows_at_the_stated_rate():
    passes = [run(float(total)) for total in range(50, 900, 50)]
    assert all(a.routed < b.routed and a.top < b.top for a, b in pairwise(passes))
    for found in passes:
        near = run(found.total + 1e-5)
        assert (near.routed - found.routed) * 1e5 == pytest.approx(found.routed_rate, rel=1e-3)
        assert (near.top - found.top) * 1e5 == pytest.approx(found.top_rate, rel=1e-3)


@pytest.mark.parametrize("factor", [0.5, 1.1, 100])
def test_a_misleading_earlier_pass_changes_nothing(factor):
    true = run(400.0)
    wrong = {e: point._replace(level=point.level * factor) for e, point in true.loads.items()}
    assert run(400.0, replace(true, loads=wrong)).placed == pytest.approx(true.placed)
