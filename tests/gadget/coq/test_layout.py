import pytest

from asrg import Edge, Game, InputError, Player, Trip, load_game
from gadget.coq.layout import require_coq_model
from tests.gadget.coq.games import example, layout_of, links, shipped, steep

pytestmark = pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
ROAD = [Edge(name, name[0], name[1], "x") for name in ("su", "ut", "st")]


def test_edges_lead_upwards_and_the_parts_are_the_certificates():
    layout = layout_of(game := load_game("repaired-G"), data := shipped("repaired-G"))
    assert all(layout.nodes[edge.source] < layout.nodes[edge.target] for edge in game.edges)
    ((placed, copy),) = layout.copies
    assert [game.edges[e].id for e in copy.edges] == data["parts"][0]["copies"][0]["edges"]
    assert sorted(copy.teams) == [[0], [1]]
    assert layout.forced[10:] == [[2], [3], [2], [3]]
    for e, (tail, head) in zip(copy.edges, placed.part.ends, strict=True):
        ends = game.edges[e].source, game.edges[e].target
        assert (copy.nodes[tail], copy.nodes[head]) == tuple(map(layout.nodes.get, ends))


def test_the_level_edges_are_those_on_a_path():
    layout = layout_of(game := steep())
    level = []
    for route in layout.routes:
        height = {node: route.heights[v] for node, v in layout.nodes.items()}
        assert all(height[edge.source] >= height[edge.target] for edge in game.edges)
        level.append([edge.id for edge in game.edges if height[edge.source] == height[edge.target]])
    assert level == [["st", "su", "ut", "uv", "vt"], ["vt"], []]


def test_edges_that_are_not_allowed_are_barred():
    game = Game(links(["x", "x", "x"], [1]).edges, [Player("p", "s", "t", 1, edges=["e0", "e2"])])
    assert layout_of(game).routes[0].barred == [1]


@pytest.mark.parametrize(
    ("game", "reason"),
    [
        (example("kink-single"), "edge 'a'.* kink at x = 1"),
        (example("own-costs"), "own costs"),
        (example("forwarding"), "not piecewise polynomial"),
        (Game([Edge("a", "s", "t", "x", toll=1)], [Player("p", "s", "t", 1)]), "edge 'a'.* tolls"),
        (Game(ROAD, [Player("p", "s", "t", 1, nonatomic=True)]), "player 'p'.* nonatomic"),
        (Game(ROAD, [Player("p", trips=[Trip("s", "t", 1), Trip("u", "t", 1)])]), "'p'.* trips"),
        (Game(ROAD, [Player("p", "s", "t", 1)], zones=["t"]), "node 't'.* zones"),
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
        require_coq_model(game)
