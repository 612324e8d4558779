import random
from fractions import Fraction

from asrg import Edge, Game, Player
from gadget import audit
from gadget.kkt.splitting import split
from tests.gadget.answers import named, network
from tests.gadget.random_games import AFFINE, random_game


def doubled(game, seed, factor):
    """Return the game beside a renamed, shuffled and scaled copy of itself."""
    edges = [
        Edge(f"{e.id}'", f"{e.source}'", f"{e.target}'", e.cost.scaled(factor)) for e in game.edges
    ]
    players = [Player(f"{p.id}'", f"{p.source}'", f"{p.target}'", p.demand) for p in game.players]
    random.Random(seed).shuffle(edges)
    random.Random(seed).shuffle(players)
    return Game([*game.edges, *edges], [*game.players, *players])


def test_a_disguised_copy_is_the_same_part():
    pieces = split(doubled(named("repaired-G"), 0, "7/3"))
    assert [[copy.scale for copy in own] for own in pieces.copies] == [[1, Fraction(7, 3)]]


def test_copies_get_the_flows_of_their_own_edges():
    for seed in range(25):
        game = random_game(seed, AFFINE[:4])
        both = doubled(game, seed, 5)
        assert len(split(both).parts) == len(split(game).parts)
        (found,) = audit(both).equilibria
        for player in game.players:
            assert found.costs[f"{player.id}'"] == 5 * found.costs[player.id]
            assert {f"{e}'": f for e, f in found.flows[player.id].items()} == found.flows[
                f"{player.id}'"
            ]


def test_a_cut_node_separates_and_a_different_cost_distinguishes():
    assert [
        len(own)
        for own in split(network("sm sm mt mt", ["x", "x + 1", "2*x + 2", "2*x"], 1)).copies
    ] == [2]
    assert [
        len(own)
        for own in split(network("sm sm mt mt", ["x", "x + 1", "2*x + 1", "2*x"], 1)).copies
    ] == [1, 1]
