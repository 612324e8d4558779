from pathlib import Path

import networkx
import pytest

from asrg import Edge, Game, InputError, Player, from_networkx, load_game, to_networkx

PLAYERS = [("p", "s", "t", 1)]


def test_round_trip():
    game = load_game(Path(__file__).parents[3] / "examples" / "commute.toml")
    assert from_networkx(to_networkx(game), game.players) == game


def test_parallel_edges_keep_their_own_costs():
    graph = networkx.MultiDiGraph([("s", "t", {"delay": "x"}), ("s", "t", {"delay": 0.1})])
    game = from_networkx(graph, PLAYERS, cost="delay", bound=2)
    assert game.edges == (Edge("s->t", "s", "t", "x"), Edge("s->t#1", "s", "t", "1/10"))
    assert game.bound == 2


@pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
def test_any_node_may_be_an_end():
    graph = networkx.grid_2d_graph(2, 2).to_directed()
    networkx.set_edge_attributes(graph, "x", "cost")
    game = from_networkx(graph, [{"from": (0, 0), "to": (1, 1), "demand": 2}])
    assert (len(game.edges), game.players) == (8, (Player("p1", "(0, 0)", "(1, 1)", 2),))


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ([("s", "t")], "expected a networkx graph"),
        (networkx.Graph([("s", "t")]), "undirected"),
        (networkx.DiGraph([("s", "t", {"costs": 1})]), "edge 's->t': .* mean 'costs'"),
        (networkx.DiGraph([(1, "1")]), "two different nodes have the name '1'"),
    ],
)
def test_refusals(graph, cause):
    with pytest.raises(InputError, match=cause):
        from_networkx(graph, PLAYERS)


def test_fleets_tolls_and_zones_go_both_ways():
    graph = networkx.DiGraph([((0, 0), 1, {"cost": "x", "toll": 0.5}), (1, 2, {"cost": 1})])
    graph.nodes[2]["zone"], graph.nodes[1]["zone"] = True, 1
    trips = [((0, 0), 2, 1), {"from": 1, "to": 2, "demand": 3}]
    game = from_networkx(graph, [{"trips": trips, "nonatomic": True}])
    assert game == Game(
        [Edge("(0, 0)->1", "(0, 0)", "1", "x", toll="1/2"), ("1->2", "1", "2", 1)],
        [Player("p1", trips=[("(0, 0)", "2", 1), ("1", "2", 3)], nonatomic=True)],
        zones=["2"],
    )
    assert from_networkx(to_networkx(game), game.players) == game


def test_a_toll_that_is_no_amount_is_passed_over():
    graph = networkx.DiGraph([("s", "t", {"cost": "x", "toll": "yes"})])
    with pytest.warns(UserWarning, match="'toll' is passed over"):
        assert from_networkx(graph, [("s", "t", 1)]).edges[0].toll == 0
