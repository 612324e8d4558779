"""Seeded families of games for the audit's benchmarks."""

import random
from fractions import Fraction
from itertools import pairwise

from asrg import Edge, Game, Player, builtin_game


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


def crowded(count: int) -> Game:
    """Return the paper's T with that many more players, who take two units of r's demand."""
    game, whole = builtin_game("paper-T"), count * (count + 1) // 2
    small = [Player(f"z{k}", "s", "t", Fraction(2 * k + 2, whole)) for k in range(count)]
    return Game(game.edges, [game.players[0], Player("r", "s", "t", 2413), *small])


def meshed(count: int) -> Game:
    """Return T with e2 replaced by about that many affine edges, which cost the same in all."""
    game, ways = builtin_game("paper-T"), count // 2
    edges = [edge for edge in game.edges if edge.id != "e2"]
    for k in range(ways):
        slope = Fraction(ways * (ways + 1), 200 * (k + 1))
        edges += [Edge(f"a{k}", "s", f"m{k}", f"{slope}*x + 300")]
        edges += [Edge(f"b{k}", f"m{k}", "v", f"{slope}*x + 370")]
    return Game(edges, game.players)


def coupled(count: int) -> Game:
    """Return that many copies of T, and a small player who chooses between their bridges."""
    game, edges, players = builtin_game("paper-T"), [], [Player("z", "S", "Z", "1/2")]
    for k in range(count):
        own = [(e.id, e.source, e.target, e.cost) for e in game.edges if e.id != "e3"]
        own += [("e3a", "u", "m", "0.03*x + 208"), ("e3b", "m", "v", "0.03*x")]
        edges += [Edge(f"{name}_{k}", f"{a}{k}", f"{b}{k}", cost) for name, a, b, cost in own]
        edges += [Edge(f"in{k}", "S", f"m{k}", "x"), Edge(f"out{k}", f"v{k}", "Z", "x")]
        players += [
            Player(f"{p}{k}", f"s{k}", f"t{k}", d) for p, d in (("b", "4763.5"), ("r", 2415))
        ]
    return Game(edges, players)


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
