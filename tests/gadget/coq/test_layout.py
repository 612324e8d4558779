import pytest

from asrg import Edge, Game, InputError, Player, load_game
from gadget.coq.layout import lay_out
from tests.gadget.coq.games import example, links, steep

pytestmark = pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")


def test_edges_lead_upwards_and_lie_in_one_region_each():
    layout = lay_out(game := load_game("repaired-G"))
    assert all(layout.nodes[edge.source] < layout.nodes[edge.target] for edge in game.edges)
    assert [region.edges for region in layout.regions] == [list(range(10)), [10, 11, 12, 13]]
    assert [region.owners for region in layout.regions] == [[0, 1, 2, 3], [2, 2, 3, 3]]
    assert [region.has_choice for region in layout.regions] == [True, False]


def test_the_level_edges_are_those_on_a_path():
    layout = lay_out(game := steep())
    level = []
    for route in layout.routes:
        height = {node: route.heights[v] for node, v in layout.nodes.items()}
        assert all(height[edge.source] >= height[edge.target] for edge in game.edges)
        level.append([edge.id for edge in game.edges if height[edge.source] == height[edge.target]])
    assert level == [["st", "su", "ut", "uv", "vt"], ["vt"], []]


def test_edges_that_are_not_allowed_are_barred():
    game = Game(links(["x", "x", "x"], [1]).edges, [Player("p", "s", "t", 1, edges=["e0", "e2"])])
    assert lay_out(game).routes[0].barred == [1]


@pytest.mark.parametrize(
    ("game", "reason"),
    [
        (example("kink-single"), "edge 'a'.* kink at x = 1"),
        (example("own-costs"), "own costs"),
        (example("forwarding"), "not piecewise polynomial"),
        (links(["x"] * 50, [1] * 41), "over 2,000 flows"),
        (
            Game(
                [Edge("a", "s", "t", "x"), Edge("b", "t", "s", "x")],
                [Player("p", "s", "t", 1), Player("q", "t", "s", 1)],
            ),
            "node 's' lies on a cycle",
        ),
    ],
)
def test_refusals_name_the_cause(game, reason):
    with pytest.raises(InputError, match=reason):
        lay_out(game)
