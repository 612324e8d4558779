"""Seeded small games, rich in ties, cycles, and constant, zero and piecewise costs."""

import random

from asrg import Edge, Game, InputError, Player
from asrg.messages import quietly


def pieces(point, before, after):
    return [{"upto": point, "cost": before}, {"cost": after}]


AFFINE = ["x", "x", "2*x", "x + 1", "x/2 + 1", "3*x + 2"]
CURVED = ["x^2", "x^2 + 1", "x^2 + x", "x^3", "x^4 + 1", pieces(1, "2*x", "x^2 + 1")]
FLAT = ["0", "0", "1", "1", "2", pieces(1, "1", "1 + (x - 1)^2"), pieces(1, "0", "(x - 1)^2")]
STEEP = ["x^8", "x^9 + 1", "(x/2)^10 + x"]


@quietly()  # Edges that nobody can use are welcome here.
def random_game(seed, costs=(*AFFINE, *CURVED, *FLAT), nodes=4, edges=7, players=3):
    draw = random.Random(seed)
    while True:
        size = draw.randint(2, nodes)
        arcs = [draw.sample(range(size), 2) for _ in range(draw.randint(2, edges))]
        arcs = [sorted(arc) if draw.random() < 0.75 else arc for arc in arcs]
        journeys = [
            (0, size - 1) if draw.random() < 0.7 else draw.sample(range(size), 2)
            for _ in range(draw.randint(1, players))
        ]
        try:
            return Game(
                [Edge(f"e{k}", *arc, draw.choice(costs)) for k, arc in enumerate(arcs)],
                [
                    Player(f"p{k}", *ends, draw.choice(["1/2", 1, 1, 2, 3]))
                    for k, ends in enumerate(journeys)
                ],
            )
        except InputError:  # A target is out of reach: draw again.
            continue
