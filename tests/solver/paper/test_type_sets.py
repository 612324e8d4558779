from fractions import Fraction

import pytest

import solver
from benchmarks.links.games import game_of, plain_game
from solver.arithmetic import floats
from solver.links import parallel_links
from solver.paper.smoothness import rising_costs
from solver.paper.type_sets import average_types, count_type_sets, recover_flows, type_sets


@pytest.mark.parametrize(
    ("groups", "links", "count"), [(1, 3, 1), (5, 2, 5), (5, 3, 11), (4, 9, 8)]
)
def test_each_type_set_comes_once(groups, links, count):
    found = list(type_sets(groups, links))
    assert len(set(map(tuple, found))) == len(found) == count
    assert all([g for run in each for g in run] == list(range(groups)) for each in found)
    assert sum(count_type_sets(groups, types) for types in range(1, links + 1)) == count


def test_means_are_weighted_by_players():
    network = parallel_links(game_of(["x"], [1, 1, 4, 9]))
    assert average_types(network, [range(2), range(2, 3)]) == ([9, 2], [1, 3])


@pytest.mark.parametrize("seed", range(8))
def test_averaging_each_type_keeps_the_loads(seed):
    game = plain_game(12, 12, seed)
    solution, demands = solver.solve(game), {each.id: each.demand for each in game.players}
    means = []
    for members in (each.players for each in solution.types):
        means += [sum(map(demands.get, members)) / len(members)] * len(members)
    assert 1 < len(solution.types) < 12
    averaged = solver.solve(game_of((edge.cost for edge in game.edges), means))
    assert averaged.edge_flows == solution.edge_flows


@pytest.mark.parametrize("seed", range(4))
def test_the_loads_give_back_the_flows(seed):
    game = plain_game(6, 6, seed)
    solution = solver.solve(game)
    costs = rising_costs(parallel_links(game), Fraction(0), floats())
    loads = list(map(float, solution.edge_flows.values()))
    rows = recover_flows(costs, loads, [float(player.demand) for player in game.players])
    for row, own in zip(rows, solution.flows.values(), strict=True):
        assert row == pytest.approx([float(own.get(e, 0)) for e in solution.edge_flows])
