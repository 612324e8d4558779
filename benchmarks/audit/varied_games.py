"""A varied set of small games, each drawn from its seed alone.

`awkward` games hardly ever have several equilibria, so `perturbed` ones start from games that do.
"""

import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from asrg import Edge, Game, InputError, Player, load_game, trunk_game
from asrg.messages import quietly
from benchmarks.audit.networks import grid
from gadget.kkt.splitting import split

EXAMPLES = Path(__file__).parents[2] / "examples"
# The chances that a cost has kinks or a queue, that a player has its own, and of wild scales.
KINDS = {
    "high powers": (0, 0, 0, 0),
    "kinks": (0.5, 0, 0, 0),
    "queues": (0, 0.6, 0, 0),
    "own costs": (0, 0, 0.25, 0),
    "scales": (0.2, 0.1, 0, 1),
    "all at once": (0.35, 0.4, 0.15, 0),
}
FAMILIES = ("trunks", "blackboard", "polynomial-G", "power-T", "paper-T", "kinked-T")


@quietly()  # Edges that nobody can use are welcome here.
def awkward(kind: str, seed: int) -> Game:
    """Return a game of at most eight edges and three kinds of player."""
    draw = random.Random(f"{kind} {seed}")
    while True:
        try:
            game = _draw_game(draw, *KINDS[kind])
            split(game)
            return game
        except InputError:  # A target is out of reach, or the queues are too small: draw again.
            continue


def perturbed(family: str, seed: int) -> Game:
    """Return a game of a family, with its demands changed and small slopes added to its costs."""
    draw = random.Random(f"{family} {seed}")
    if family == "trunks":
        game = trunk_game(*draw.choice([(2, 8), (2, 9), (2, 12), (2, 16), (3, 6), (3, 8)]))
    else:
        path = EXAMPLES / f"{family}.json"
        game = load_game(path if path.exists() else family)
    scale = sum(player.demand for player in game.players)
    level = max(edge.cost.value(0) for edge in game.edges)

    def noise() -> Fraction:
        return Fraction(draw.randint(0, 1000), 2 * 10**6)

    edges = [
        replace(edge, cost=edge.cost + Edge("slope", 0, 1, f"{noise() * level / scale}*x").cost)
        if draw.random() < 0.4
        else edge
        for edge in game.edges
    ]
    players = [
        Player(p.id, p.source, p.target, p.demand * (1 + noise() - noise())) for p in game.players
    ]
    return Game(edges, players)


def steep_grid(seed: int) -> Game:
    """Return a grid of 24 to 60 edges whose degree is well above the threshold."""
    draw = random.Random(f"grid {seed}")
    return grid(draw.randint(2, 4), draw.randint(4, 6), draw.choice([10, 12, 16]), seed)


def _draw_game(draw: random.Random, kinks: float, queues: float, own: float, wild: float) -> Game:
    size = draw.randint(2, 4)
    names = [f"p{k}" for k in range(draw.randint(2, 3))]

    def scale() -> Fraction:
        return (
            Fraction(1000) ** draw.randint(-2, 2) if wild and draw.random() < 0.5 else Fraction(1)
        )

    edges = []
    for k in range(draw.randint(size, min(8, 2 * size + 1))):
        ends = [f"n{node}" for node in sorted(draw.sample(range(size), 2))]
        capacity = draw.choice([2, 3, 4, 8]) if draw.random() < queues else None
        common, *others = (_draw_cost(draw, kinks, capacity, scale) for _ in range(len(names) + 1))
        costs = {p: cost for p, cost in zip(names, others, strict=True) if draw.random() < own}
        edges.append(Edge(f"e{k}", *ends, common, costs))
    players = []
    for name in names:
        ends = (0, size - 1) if draw.random() < 0.75 else sorted(draw.sample(range(size), 2))
        demand = Fraction(draw.choice([1, 2, 3, 4, 6]), 2) * scale()
        count = 2 if draw.random() < 0.2 else None
        players.append(Player(name, *(f"n{node}" for node in ends), demand, count=count))
    return Game(edges, players)


def _draw_cost(draw: random.Random, kinks: float, capacity: int | None, scale) -> str:
    terms = [str(draw.randint(0, 3) * scale())]
    terms += [f"{draw.randint(1, 3) * scale()}*x"] * (draw.random() < 0.5)
    degree = draw.choice([2, 3, 4, 8, 12])
    terms += [f"{draw.randint(1, 2) * scale()}*x^{degree}"] * (draw.random() < 0.55)
    terms += [f"{draw.randint(1, 3)}/({capacity} - x)"] * bool(capacity)
    for _ in range(draw.randint(1, 2) * (draw.random() < kinks)):
        terms.append(f"{draw.randint(1, 4)}*max(0, x - {Fraction(draw.randint(1, 5), 2)})")
    return " + ".join(terms)
