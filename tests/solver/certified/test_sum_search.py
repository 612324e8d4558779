import pytest

from benchmarks.links.games import flat_then, game_of
from solver.arithmetic import multiprecision
from solver.certified.sum_search import Search
from solver.links import parallel_links


def locate(costs, demands, stretch=0):
    network, passes = parallel_links(game_of(costs, demands)), []
    search = Search(network, multiprecision(100), None, lambda: passes.append(None))
    return search.locate(stretch, tolerance=1e-20, resolution=1e-15), len(passes)


def test_one_flat_link_among_many_is_found_by_bisecting_thresholds():
    costs = [flat_then(k, 1, "u^2") for k in range(200)]
    estimate, passes = locate(costs, [sum(load_at(120 - k) for k in range(120)) + 0.5])
    assert float(estimate.sweep.top) == pytest.approx(120)
    assert estimate.cap is not None
    assert passes < 80


def load_at(rise):
    """Solve u² + 2u(1 + u) = rise, and return 1 + u."""
    return 1 + ((1 + 3 * rise) ** 0.5 - 1) / 3


def test_a_top_too_close_to_a_threshold_is_bracketed():
    below, above = (locate(["1 + x^1000", "2 + x"], ["0.1"], sign * 1e-10)[0] for sign in (-1, 1))
    assert below.unresolved
    assert below.sweep.top == 1 < above.sweep.top
