import pytest

from asrg import Edge, InputError, Player
from gadget import builtin_game
from gadget.kkt.splitting import split
from reduction.building.gadget_graph import paths_cross, single_path_players, usable_edges
from tests.reduction.instances import altered, crossed_gadget

G = builtin_game("repaired-G")


def test_p_and_q_are_found_among_bystanders():
    game = altered(
        G,
        edges=[Edge("lane", "y", "z", "x"), Edge("dead", "t", "nowhere", "x")],
        players=[Player("walker", "y", "z", 1), Player("idle", "a", "a2", 0)],
    )
    assert single_path_players(split(game)) == (2, 3)
    assert usable_edges(split(game)) == list(game.edges[:-1])


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (builtin_game("paper-T"), "has 0$"),
        (altered(G, edges=[Edge("bypass", "sq", "tq", "x")]), r"has 1 \('p'\)"),
        (altered(G, players=[Player("third", "a2", "t", 1)]), "has 3"),
    ],
)
def test_any_other_number_is_refused(game, message):
    with pytest.raises(InputError, match=message):
        single_path_players(split(game))


def test_paths_cross_only_if_each_reaches_the_others_target():
    assert paths_cross(split(crossed_gadget()), (1, 2))
    assert not paths_cross(split(G), (2, 3))
    in_a_row = altered(
        builtin_game("paper-T"),
        edges=[Edge("on", "t", "y", "x"), Edge("in", "z", "s", "x")],
        players=[Player("p", "z", "s", 1), Player("q", "t", "y", 1)],
    )
    assert not paths_cross(split(in_a_row), (2, 3))
