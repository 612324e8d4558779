import json
from decimal import Decimal

import pytest

from asrg import Edge, Game, Player, audit, check, solve
from asrg.teams import by_player_id, distinct, teams_of
from tests.certificates.road_forgeries import as_a_team

PLAYERS = [
    Player("a", "s", "t", 1, count=3),
    Player("a_4", "s", "t", 2),
    Player("b", "m", "t", 1, count=2),
    Player("idle", "s", "t", 0, count=2),
]


def two_stages(second="x^2", **own):
    edges = [Edge("in", "s", "m", "x"), Edge("up", "m", "t", second, own), ("m", "t", "2x + 1")]
    return Game(edges, PLAYERS)


def test_the_players_of_a_count_are_a_team_unless_their_costs_differ():
    whole = {"a": range(3), "a_4": range(3, 4), "b": range(4, 6), "idle": range(6, 8)}
    assert teams_of(two_stages()) == teams_of(two_stages(a="x")) == whole
    assert list(teams_of(two_stages(b_2="x"))) == ["a", "a_4", "b_1", "b_2", "idle"]


def test_each_player_gets_the_value_of_its_team():
    values = by_player_id(two_stages(), {range(4): "x", range(4, 8): "y"})
    assert (values["a_4"], values["b_1"], len(values)) == ("x", "y", 8)


def test_equal_objects_are_distinct_unless_they_are_the_same():
    first, second = [1], [1]
    assert list(distinct([first, second, first])) == [([1], 2), ([1], 1)]


@pytest.mark.parametrize(
    ("game", "keys"),
    [
        (two_stages(), "a a_4 b"),
        (two_stages(a="3x"), "a a_4 b"),
        (two_stages(b_2="3x"), "a a_4 b_1 b_2"),
        (two_stages("x + max(0, x - 6)"), "a_1 a_2 a_3 a_4 b_1 b_2"),
    ],
)
def test_teams_get_the_equilibrium_of_their_players_written_out(game, keys):
    written_out = Game(game.edges, game.players)
    ours, theirs = audit(game), audit(written_out)
    assert list(json.loads(ours.certificate)["cuts"]) == keys.split()
    assert ours.equilibria[0].to_dict() == theirs.equilibria[0].to_dict()
    reports = [check(each.certificate, game=written_out) for each in (ours, theirs)]
    assert reports[0] == reports[1]


def test_the_checker_accepts_a_team():
    (found,) = check(as_a_team("p0")).equilibria
    assert found["exact"]["flows"] == {
        name: {"e0": "1/3", "e1": "2/3"} for name in ("p0_1", "p0_2")
    }


def test_a_caller_can_change_one_players_flows_alone():
    result = audit(two_stages())
    for flows in result.equilibria[0].flows, check(result.certificate).equilibria[0]["flows"]:
        flows["a_1"].clear()
        assert flows["a_2"]


def test_a_million_players_need_no_longer_proof_than_two():
    links = [("s", "t", "x^2"), ("s", "t", "2x + 1")]
    game = Game(links, [Player("p", "s", "t", "1/1000000", count=10**6)])
    result = audit(game)
    assert (result.count, len(result.certificate) < 1000) == (1, True)
    assert result.equilibria[0].flow("p_1000000", "e1").decimal(10) == "9.999995000e-7"
    assert solve(game, digits=10, flows=False).edge_flows["e1"] == Decimal("0.9999995000")
