"""The wider model in `verify`: kinks, own costs, allowed edges, counts and queues."""

import random
from fractions import Fraction
from itertools import product

import networkx
import pytest

from asrg import Edge, Game, Player, to_networkx
from gadget import verify
from tests.gadget.answers import named, network


@pytest.mark.parametrize(
    ("share", "verdict"), [("1/3", True), ("1/2", True), ("2/3", True), ("0.333", False)]
)
def test_on_a_kink_each_player_has_a_slope_of_its_own(share, verdict):
    game = named("kink-continuum")
    (p, q), (a, b), share = game.players, game.edges, Fraction(share)
    flows = {
        player.id: {a.id: own, b.id: player.demand - own}
        for player, own in ((p, share), (q, 1 - share))
    }
    assert verify(game, flows).equilibrium is verdict


def test_one_slope_at_a_kink_must_serve_all_paths():
    # Each edge in use ends a shortest path for some slope on su, but no slope serves them all.
    game = network("su uv sv vt ut st", ["max(1, 4x - 7)", 1, 4, 5, 1, 9], 4)
    result = verify(game, {"p0": {"e0": 2, "e1": 1, "e2": 1, "e3": 2, "e4": 1, "e5": 1}})
    assert "pays less by moving some flow off" in result.reason
    assert result.move.gain > 0


def test_a_kink_beyond_an_edges_reach_is_not_looked_at():
    cost = [{"upto": 1, "cost": "x"}, {"cost": "2 - x"}]
    assert verify(network("st st", [cost, "5"], 1), {"p0": {"e0": 1}})


def test_an_edge_that_is_not_allowed_is_no_way_out_and_no_way():
    edges = [Edge("a", "s", "t", "x"), Edge("b", "s", "t", 0)]
    game = Game(edges, [Player("p", "s", "t", 1, edges=["a"])])
    assert verify(game, {"p": {"a": 1}})
    assert "may not use" in verify(game, {"p": {"b": 1}}).reason


def test_among_many_identical_players_the_one_that_differs_is_found():
    n = 1000
    edges = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]
    players = [Player("p", "s", "t", Fraction(1, n), count=n)]
    own = {"road": Fraction(1, n + 1), "ferry": Fraction(1, n * (n + 1))}
    flows = {f"p_{k}": own for k in range(1, n + 1)}
    assert verify(Game(edges, players), flows)
    edges[1] = Edge("ferry", "s", "t", 1, {"p_700": 2})
    assert verify(Game(edges, players), flows).player == "p_700"


def random_case(seed):
    rng = random.Random(seed)
    ends = [(0, 1), (1, 3), (0, 2), (2, 3), (1, 2), (0, 3), (rng.randrange(4), rng.randrange(4))]
    costs = ["1", "x", "max(x, 9x - 8)", "max(1, 4x - 3)", "max(0, 7x - 14)", "max(0, 9x - 9)"]
    edges = [
        Edge(k, *pair, rng.choice(costs), {"a": rng.choice([*costs, "4/(5 - x)"])} if k % 3 else {})
        for k, pair in enumerate(ends)
    ]
    allowed = [edge.id for edge in edges if edge.id in "01" or rng.random() < 0.7]
    game = Game(edges, [Player("a", 0, 3, 2), Player("b", 0, 3, 1, edges=allowed)])
    walks = networkx.all_simple_edge_paths(to_networkx(game), "0", "3")
    paths = [[edge for *_, edge in walk] for walk in walks]
    own = {"a": paths, "b": [path for path in paths if {*path} <= {*allowed}]}
    return game, own, {"a": rng.choices(paths, k=2), "b": rng.choices(own["b"], k=1)}


def flow_of(paths):
    return {e: sum(e in path for path in paths) for path in paths for e in path}


def paid(game, flows, player):
    return sum(
        flows[player].get(edge.id, 0)
        * edge.cost_for(player).value(Fraction(sum(own.get(edge.id, 0) for own in flows.values())))
        for edge in game.edges
    )


def best_reply(game, paths, chosen, player, step):
    """Return the least cost of a step towards another whole flow, and that flow's paths."""
    flows = {p: flow_of(own) for p, own in chosen.items()}

    def cost(goal):
        now, there = flows[player], flow_of(goal)
        near = {e: (1 - step) * now.get(e, 0) + step * there.get(e, 0) for e in now | there}
        return paid(game, flows | {player: near}, player)

    return min((cost(goal), goal) for goal in product(paths[player], repeat=len(chosen[player])))


@pytest.mark.filterwarnings("ignore:no player can use")
def test_random_flows_on_kinks_agree_with_trying_every_direction():
    verdicts = []
    for seed in range(60):
        game, paths, chosen = random_case(seed)
        for player in "ab":
            chosen[player] = best_reply(game, paths, chosen, player, 1)[1]
        flows = {p: flow_of(own) for p, own in chosen.items()}
        content = all(
            best_reply(game, paths, chosen, p, Fraction(1, 10**6))[0] == paid(game, flows, p)
            for p in "ab"
        )
        result = verify(game, flows)
        verdicts.append(result.equilibrium)
        assert result.equilibrium is content, seed
        if content:
            assert verify(game, flows, tolerance="0.001").approximate, seed
        elif move := result.move:
            after = dict(flows[result.player])
            for path, sign in (move.path, -1), (move.better_path, 1):
                after |= {e: after.get(e, 0) + sign * move.amount for e in path}
            less = paid(game, flows | {result.player: after}, result.player)
            assert 0 < move.gain == paid(game, flows, result.player) - less <= move.gain_at_most
    assert min(verdicts.count(True), verdicts.count(False)) >= 5
