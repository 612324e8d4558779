"""Seeded games for the tests and the benchmark of the solver for networks."""

import random
from fractions import Fraction

from asrg import Edge, Game, Player
from asrg.messages import quietly

COSTS = {
    "gentle": ["{a}", "0", "{a} + {b}x", "{b}x^2", "{a} + {b}x^4", "{b}x"],
    "steep": ["{a} + (x/{b})^12", "{a} + x^40", "{b}x^7", "{a}", "{a} + {b}x", "(x/{b})^200"],
    "kinks": ["max({a}, {b}x)", "max(x, 9x - {a})", "max(0, x - {b})", "max({a}x, x^2)", "{a} + x"],
    "queues": ["1/({b} - x)", "{a}x/({b} - x)", "1/({a} - x)^2", "max(1, 1/({b} - x))", "99 + x^4"],
    "others": ["{a} + x^1.5", "exp(x/{b})", "x*log(1 + x) + {a}", "(x/{b})^6.87", "(1 + x^2)^0.5"],
}
COSTS["mixed"] = [cost for own in COSTS.values() for cost in own]


@quietly()
def random_game(seed, kind, *, nodes=5, edges=12, players=3, counts=(None, None, None, 3, 1000)):
    """Return a game in which a ring of dear edges without capacities connects all nodes."""
    draw = random.Random(seed)

    def cost():
        return draw.choice(COSTS[kind]).format(a=draw.randint(1, 5), b=draw.randint(1, 4))

    links = [Edge(f"r{v}", v, (v + 1) % nodes, f"{draw.randint(5, 50)} + x") for v in range(nodes)]
    for e in range(edges):
        own = {"p0": cost()} if draw.random() < 0.1 else None
        toll = draw.choice([0, 0, 0, 1])
        links.append(Edge(f"e{e}", *draw.sample(range(nodes), 2), cost(), own, toll=toll))
    members = []
    for p in range(players):
        nonatomic = draw.random() < 0.25
        count = None if nonatomic else draw.choice(counts)
        trips = [
            (*draw.sample(range(nodes), 2), Fraction(draw.randint(1, 30), 10 * (count or 1)))
            for _ in range(draw.randint(1, 3))
        ]
        members.append(Player(f"p{p}", count=count, trips=trips, nonatomic=nonatomic))
    return Game(links, members)


def grid(side, players=2):
    """Return players who cross a square from corner to corner, for which they need many paths."""
    draw = random.Random(side)
    edges = [
        (f"{i},{j}", f"{i + a},{j + b}", f"{draw.randint(1, 9)} + {draw.randint(1, 9)}x^2")
        for i in range(side)
        for j in range(side)
        for a, b in ((0, 1), (1, 0))
        if max(i + a, j + b) < side
    ]
    return Game(edges, [("0,0", f"{side - 1},{side - 1}", side * (p + 1)) for p in range(players)])
