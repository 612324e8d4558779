from fractions import Fraction

import pytest

from benchmarks.links.games import game_of
from solver.links import parallel_links
from solver.paper.epsilon import equilibrium_gap, restore_demands

NETWORK = parallel_links(game_of(["x", "1 + x", "9"], [3, 1]))


def flow_of(*rows):
    return [list(map(Fraction, row)) for row in rows]


def test_the_gap_is_the_worst_used_link_over_the_best_link():
    assert equilibrium_gap(NETWORK, flow_of((3, 0, 0), (0, 1, 0))) == 4
    assert equilibrium_gap(NETWORK, flow_of((2, 1, 0), (0, 0, 1))) == 7


def test_demands_are_restored_at_the_least_marginal_cost():
    restored = restore_demands(NETWORK, flow_of((2, 0, 0), ("1/4", 1, 0)), [3, Fraction(1, 2)])
    assert restored == flow_of((2, 1, 0), (0, "1/2", 0))


def test_a_constant_link_may_start_with_more_than_the_whole_demand():
    assert restore_demands(NETWORK, flow_of((0, 0, 4), (0, 0, 1)), [3, 1]) == flow_of(
        (0, 0, 3), (0, 0, 1)
    )


def test_a_flow_at_capacity_has_no_gap():
    network = parallel_links(game_of(["1/(1 - x)", "x"], [2]))
    with pytest.raises(FloatingPointError):
        equilibrium_gap(network, flow_of((1, 1)))
