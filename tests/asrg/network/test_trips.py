"""Trips, and the rest of the model for roads: selfish drivers, tolls and zones."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from asrg import Edge, Equilibrium, Game, InputError, InputWarning, Player, Real, Trip
from asrg.files.documents import game_from_dict
from asrg.network.legs import find_legs, reach

TRIANGLE = [Edge("ab", "a", "b", "x"), Edge("bc", "b", "c", "x"), Edge("ac", "a", "c", 3)]
FLEET = Player("f", trips=[("a", "b", "1/2"), ("a", "c", 1), ("b", "c", 2)])


def test_one_trip_is_an_ordinary_player():
    assert Player("p", trips=[("a", "b", 1)]) == Player("p", "a", "b", 1)
    assert replace(Player("p", "a", "b", 1), demand=2).trips == (Trip("a", "b", 2),)


def test_trips_of_one_pair_are_added_up():
    player = Player("p", trips=[(1, 2, 1), (2, 3, 1), ("1", "2", "1/2")])
    assert player.trips == (("1", "2", Fraction(3, 2)), ("2", "3", 1))
    assert (player.source, player.target, player.demand) == ("", "", Fraction(5, 2))


def test_a_fleet_survives_pickling_and_its_repr():
    assert pickle.loads(pickle.dumps(FLEET)) == FLEET
    assert repr(FLEET) == "Player('f', trips=[('a', 'b', '1/2'), ('a', 'c', '1'), ('b', 'c', '2')])"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trips": []}, "trips: the list is empty"),
        ({"trips": "ab"}, "expected a list of trips"),
        ({"trips": [("a", "b", 1), ("a", "c")]}, "trip 2: .* not 2 values"),
        ({"trips": [Trip("a", "b", Fraction(1)), Trip("a", "c", Fraction(-1))]}, "trip 2: demand"),
        ({"trips": [Trip("a", "\n", Fraction(1))]}, "trip 1: .* control character"),
        ({"trips": [("a", "b", 1)], "demand": 1}, "give either trips"),
        ({"trips": [("a", "b", 1)], "nonatomic": "no"}, "nonatomic: expected true or false"),
        ({"trips": [("a", "b", 1)], "nonatomic": True, "count": 2}, "count: .* a crowd already"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=f"player 'p': .*{cause}"):
        Player("p", **options)


def test_a_trip_in_a_file_is_refused_by_its_number():
    player = {"id": "f", "trips": [{"from": "a", "to": "b", "demand": 1}, {"from": "a", "to": "b"}]}
    with pytest.raises(InputError, match="player 'f': trips: trip 2: 'demand' is missing"):
        game_from_dict({"edges": [{"from": "a", "to": "b", "cost": 1}], "players": [player]})


def test_the_last_trip_too_needs_a_path():
    with pytest.raises(InputError, match="target 'a' cannot be reached from its source 'c'"):
        Game(TRIANGLE, [Player("f", trips=[*FLEET.trips, ("c", "a", 1)])])


def test_a_path_starts_or_ends_at_a_zone_but_does_not_pass():
    players = [Player("p", "a", "c", 1), Player("q", "a", "b", 2), Player("r", "b", "c", 4)]
    game = Game(TRIANGLE, players, zones=["b", "a"])
    legs = find_legs(game.edges, game.players, game.zones)
    assert [[leg.edges for leg in own] for own in legs] == [[(2,)], [(0,)], [(1,)]]
    assert reach(game.edges, game.players, game.zones) == [2, 4, 1]
    assert game == Game(TRIANGLE, players, zones=["a", "b", "a"]) != Game(TRIANGLE, players)


def test_slips_with_zones_are_named():
    with pytest.raises(InputError, match="without passing through a zone"):
        Game(TRIANGLE[:2], [("a", "c", 1)], zones=["b"])
    with pytest.raises(InputError, match="zones: no edge touches 'z'"):
        Game(TRIANGLE, [("a", "c", 1)], zones=["z"])
    with pytest.warns(InputWarning, match="no player can use these 2 edges"):
        Game(TRIANGLE, [("a", "c", 1)], zones=["b"])


def test_a_fleet_reaches_every_allowed_edge_with_its_whole_demand():
    fleet = Player("f", trips=FLEET.trips, edges=["ab", "bc"])
    assert reach(TRIANGLE, [fleet, Player("p", "a", "c", 1)]) == [4.5, 4.5, 1]


def test_a_toll_is_paid_but_is_no_part_of_the_total_cost():
    game = Game([Edge("road", "s", "t", "x", toll=2)], [Player("p", "s", "t", 3)])
    assert Equilibrium({"p": {"road": Real(3)}}, {"p": Real(15)}, game).total_cost == 9
    with pytest.raises(InputError, match="edge 'road': toll: -1 is negative"):
        Edge("road", "s", "t", "x", toll=-1)
