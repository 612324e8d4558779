"""Seeded families of games for the audit's benchmarks."""

import random
from itertools import pairwise

from asrg import Edge, Game, Player


def bridges(players: int, count: int, degree: int, seed: int = 0) -> Game:
    """Return a ladder whose rungs make `count` bridges, with no cut node: 3 * count + 2 edges."""
    rails = [["s", *(f"{side}{k}" for k in range(count)), "t"] for side in "uv"]
    arcs = [arc for rail in rails for arc in pairwise(rail)]
    return _game(arcs + [(f"u{k}", f"v{k}") for k in range(count)], players, degree, seed)


def grid(players: int, side: int, degree: int, seed: int = 0) -> Game:
    """Return a square grid, crossed from corner to corner: 2 * side * (side - 1) edges."""
    corners = {(0, 0): "s", (side - 1, side - 1): "t"}
    arcs = [
        (corners.get((row, column), f"{row},{column}"), corners.get(head, f"{head[0]},{head[1]}"))
        for row in range(side)
        for column in range(side)
        for head in ((row + 1, column), (row, column + 1))
        if max(head) < side
    ]
    return _game(arcs, players, degree, seed)


def _game(arcs: list[tuple[str, str]], players: int, degree: int, seed: int) -> Game:
    """Give the arcs costs a + b (x / c)^degree, with capacities c near half the total demand."""
    draw = random.Random(seed).randint
    demands = [draw(5, 40) for _ in range(players)]
    half = sum(demands) // 2
    edges = [
        Edge(f"e{k}", *arc, f"{draw(1, 9)} + {draw(1, 5)}*(x/{draw(half // 2 + 1, half)})^{degree}")
        for k, arc in enumerate(arcs)
    ]
    return Game(edges, [Player(f"p{k}", "s", "t", demand) for k, demand in enumerate(demands)])
