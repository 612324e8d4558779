from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Edge, Game, InputError, Player, UndecidedError, load_game
from benchmarks.links.games import flat_then, game_of
from solver.links import parallel_links


def test_shapes_and_groups():
    costs = [2, flat_then(2, 1, "u^2"), flat_then(3, 99, "u^2"), "1/(4 - x)", "1/(9 - x)"]
    network = parallel_links(game_of(costs, [3, 1, 0, 3]))
    assert (network.demands, network.counts) == ((1, 3), (1, 2))
    shapes = [(link.flat, link.end, link.has_pole) for link in network.links]
    assert shapes == [(7, 7, False), (1, 7, False), (7, 7, False), (0, 4, True), (0, 7, False)]
    assert sorted(network.rooms.values()) == [7, 8]


def test_another_network_is_pointed_to_the_default_method():
    game = Game([Edge("a", "s", "u", "x"), Edge("b", "u", "t", "x")], [Player("p", "s", "t", 1)])
    with pytest.raises(InputError, match="the default method"):
        parallel_links(game)


@pytest.mark.parametrize("demand", [Fraction(5), Fraction(6)])
def test_demand_at_capacity(demand):
    with pytest.raises(InputError, match="capacity"):
        parallel_links(game_of(["1/(2 - x)", "1/(3 - x)"], [demand]))


def test_a_constant_in_disguise():
    with pytest.raises(UndecidedError, match=r"edge 'l0'.*without x"):
        parallel_links(game_of(["(2x + 2)^0.5/(x + 1)^0.5", "x"], [1]))


@pytest.mark.parametrize("name", ["kink-single", "own-costs", "allowed-edges", "forwarding"])
def test_a_game_outside_the_theory_is_sent_to_the_default_method(name):
    with pytest.raises(InputError, match="the default method of `asrg solve`"):
        parallel_links(load_game(Path(__file__).parents[2] / "examples" / f"{name}.json"))


def test_a_count_of_players_is_one_group():
    game = Game([Edge("a", "s", "t", "x")], [Player("p", "s", "t", 2, count=1000)])
    network = parallel_links(game)
    assert (network.demands, network.counts, network.total) == ((2,), (1000,), 2000)
