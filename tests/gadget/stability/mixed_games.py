"""Seeded games with own costs, identical players, crowds and tolls."""

import random

from asrg import Edge, Game, Player
from asrg.messages import quietly
from tests.gadget.random_games import AFFINE, CURVED, FLAT, STEEP, random_game

COSTS = (*AFFINE, *CURVED, *STEEP, *FLAT[2:], "max(x, 3*x - 2)", "9/(10 - x)")


@quietly()
def mixed_game(seed):
    draw, plain = random.Random(seed), random_game(seed, COSTS, edges=6)
    kinds = [{}, {}, {"count": 2}, {"nonatomic": True}]
    players = [
        Player(p.id, p.source, p.target, p.demand / 2, **draw.choice(kinds)) for p in plain.players
    ]
    edges = [
        Edge(
            edge.id,
            edge.source,
            edge.target,
            edge.cost,
            {p.id: draw.choice(AFFINE + CURVED) for p in players if draw.random() < 0.2},
            toll=draw.choice([0, 0, "1/3"]),
        )
        for edge in plain.edges
    ]
    return Game(edges, players)
