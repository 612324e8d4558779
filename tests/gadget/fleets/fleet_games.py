"""Seeded games of fleets and selfish drivers."""

import random
from fractions import Fraction

from asrg import Edge, Game, InputError, Player
from asrg.messages import quietly
from asrg.workers.deadline import NEVER
from gadget.fleets.settling import settle_costs

AFFINE = ["x", "2*x", "x + 1", "x/2 + 1", "3*x + 2", "0", "1", "1", "2"]
QUARTIC = ["x^4", "1 + x^4/7", "2 + x^4", "x^3 + x", "x^2", "x + 1", "0", "1"]


@quietly()
def fleet_game(seed, costs=AFFINE, *, most_trips=3, acyclic=True):
    draw = random.Random(seed)
    while True:
        size = draw.randint(3, 5)

        def pair(size=size):
            ends = draw.sample(range(size), 2)
            return sorted(ends) if acyclic or draw.random() < 0.7 else ends

        edges = [
            Edge(f"e{k}", *pair(), draw.choice(costs), toll=draw.choice([0, 0, 0, 0, "1/2"]))
            for k in range(draw.randint(4, 9))
        ]
        players = [
            Player(
                f"p{k}",
                trips=[
                    (*pair(), draw.choice([Fraction(1, 2), 1, 2, 3]))
                    for _ in range(draw.randint(1, most_trips))
                ],
                nonatomic=draw.random() < 0.3,
            )
            for k in range(draw.randint(1, 3))
        ]
        try:
            return Game(edges, players, zones=[edges[0].source] * (draw.random() < 0.3))
        except InputError:  # A target is out of reach: draw again.
            continue


def grid_with_fleets(fleets, side=3):
    """Return a two-way grid with BPR costs, on which the fleets and selfish drivers cross."""
    draw, edges = random.Random(side), []
    nodes = [(i, j) for i in range(side) for j in range(side)]
    for a in nodes:
        for b in (b for b in nodes if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1):
            cost = f"{draw.randint(2, 9)}*(1 + 0.15*(x/{draw.randint(3, 8)})^4)"
            edges.append(Edge(f"{a}{b}", str(a), str(b), cost))
    pairs = [(str(a), str(b)) for a, b in zip(nodes, nodes[::-1], strict=True) if a != b]
    return Game(
        edges,
        [
            Player(f"p{k}", trips=[(*p, draw.randint(1, 4)) for p in pairs], nonatomic=k == fleets)
            for k in range(fleets + 1)
        ],
    )


def findings(game, optimum=False):
    return settle_costs(game, optimum, NEVER)
