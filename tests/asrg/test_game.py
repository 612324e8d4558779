import dataclasses
import pickle
from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError, Player, save_game, to_networkx

LINK = Edge("e", "s", "t", "x")
PLAYER = Player("p", "s", "t", 1)


def test_constructors_coerce_and_the_game_is_a_value():
    game = Game([Edge(1, 0, 1, "x²")], iter([Player("p", 0, 1, 0.1)]), bound="5/2")
    assert (game.players[0].demand, game.bound) == (Fraction(1, 10), Fraction(5, 2))
    assert repr(game) == "<Game: 1 parallel link, 1 player, bound 5/2>"
    assert (
        repr(game.edges + game.players)
        == "(Edge('1', '0', '1', 'x^2'), Player('p', '0', '1', '1/10'))"
    )
    copy = pickle.loads(pickle.dumps(game))
    assert (copy, hash(copy), copy.is_parallel_links) == (game, hash(game), True)
    assert dataclasses.replace(game, bound=None).bound is None
    with pytest.raises(InputError, match="player 'p': demand: -1 is negative"):
        dataclasses.replace(PLAYER, demand=-1)


@pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
def test_odd_but_valid_games():
    edges = [LINK, Edge("twin", "s", "t", 0), Edge("back", "t", "s", 1), Edge("loop", "s", "s", 1)]
    game = Game(edges, [PLAYER, Player("idle", "s", "t", 0), Player("home", "t", "t", 2)])
    assert not game.is_parallel_links
    assert not Game([LINK], [PLAYER, Player("home", "s", "s", 1)]).is_parallel_links
    assert not Game([Edge("loop", "s", "s", 1)], [Player("home", "s", "s", 1)]).is_parallel_links


@pytest.mark.parametrize(
    ("edges", "players", "cause"),
    [
        ([], [PLAYER], "no edges"),
        ([LINK], [], "no players"),
        ([LINK], [PLAYER, PLAYER], "player 'p': duplicate id"),
        (["x"], [PLAYER], "edge 1 must be an asrg.Edge"),
        ([LINK], [Player("p", "t", "s", 1)], "player 'p': its target 's' cannot be reached"),
        ([LINK], [Player("p", "s", "T", 1)], r"no edge touches 'T' \(did you mean 't'\?\)"),
    ],
)
def test_refusals(edges, players, cause):
    with pytest.raises(InputError, match=cause):
        Game(edges, players)


@pytest.mark.parametrize("name", ["", " ", "a\nb", "\x1b[2J", "\ud800", None, 1.5, True], ids=ascii)
def test_a_name_is_one_line_of_text(name):
    with pytest.raises(InputError, match=r"edge 'e': .*name"):
        Edge("e", name, "t", "x")


def test_a_cost_is_validated_over_the_flow_that_can_reach_its_edge():
    edges = [Edge("bent", "s", "t", "3x^2 - x^3"), Edge("far", "t", "u", "x")]
    assert Game(edges, [PLAYER, Player("q", "t", "u", 100)]).assumed_convex == ()
    with pytest.raises(InputError, match="edge 'bent': the cost is not convex"):
        Game(edges, [PLAYER, Player("q", "s", "u", "1/1000")])
    assert Game(edges[:1], [Player(k, "s", "t", "1/3") for k in range(3)]).is_parallel_links


def test_a_cost_neither_proved_nor_refuted_is_named():
    doubtful = Edge("tail", "s", "t", "exp(x) - 1 - x - x^2/2 - x^3/6")
    assert Game([Edge("e", "s", "t", "x^1.5"), doubtful], [PLAYER]).assumed_convex == ("tail",)


@pytest.mark.parametrize("use", [to_networkx, lambda game: save_game(game, "unwritten.json")])
def test_a_name_is_no_game(use):
    with pytest.raises(InputError, match="expected a Game, not the text 'paper-T'"):
        use("paper-T")


def test_a_count_is_pickled_as_one_player():
    game = Game([("s", "t", "x")], [Player("p", "s", "t", 1, count=1000), Player("q", "s", "t", 2)])
    assert len(pickle.dumps(game)) < 2000
    assert pickle.loads(pickle.dumps(game)) == game
