"""Seeded games on parallel links, for the benchmarks and the tests."""

from collections.abc import Iterable
from fractions import Fraction
from random import Random

from asrg import Edge, Game, Player

Flows = dict[str, dict[str, Fraction]]


def game_of(costs: Iterable[object], demands: Iterable[object]) -> Game:
    """Return the game with links l0, l1, ... and players p0, p1, ..."""
    return Game(
        [Edge(f"l{e}", "s", "t", cost) for e, cost in enumerate(costs)],
        [Player(f"p{i}", "s", "t", demand) for i, demand in enumerate(demands)],
    )


def flat_then(level: object, width: object, rise: str) -> list[dict[str, str]]:
    """Return a cost that stays at `level` up to `width` and then adds `rise`, written in u."""
    rising = f"{level} + " + rise.replace("u", f"(x - {width})")
    return [{"upto": str(width), "cost": str(level)}, {"cost": rising}]


def plain_data(players: int, links: int, seed: int) -> tuple[list[list[Fraction]], list[Fraction]]:
    """Return the a, b, c of costs a + b·x + c·x^4, and demands that load a link with about 2."""
    random = Random(seed)

    def number(low: float, high: float) -> Fraction:
        return Fraction(round(random.uniform(low, high) * 10**6), 10**6)

    costs = [[number(0, 10), number(0.1, 2), number(0.01, 0.5)] for _ in range(links)]
    return costs, [number(0.01, 4) * links / players for _ in range(players)]


def plain_game(players: int, links: int, seed: int = 0) -> Game:
    """Return the game of `plain_data`: well scaled, and with supports of many sizes."""
    costs, demands = plain_data(players, links, seed)
    return game_of((f"{a} + {b}*x + {c}*x^4" for a, b, c in costs), demands)


def hard_game(seed: int) -> Game:
    """Return a game that mixes every kind of cost, over up to 25 orders of magnitude."""
    random = Random(seed)
    orders = random.choice([0, 1, 3, 8, 25])

    def number() -> Fraction:
        return random.randint(1, 9) * Fraction(10) ** (random.randint(0, orders) - orders // 2)

    shared = [Fraction(0), number(), number()]
    kinds = random.sample(range(13), random.choice([1, 2, 4, 13]))
    costs, capacity = [], Fraction(0)
    for _ in range(random.choice([1, 2, 2, 3, 3, 5, 8, 15])):
        a, b, c = random.choice([*shared, number()]), number(), number()
        p = random.choice([2, 2, 3, 4, 4, 11, 50])
        kind = random.choice(kinds)
        capacity += c
        costs.append(
            [
                f"{a} + {b}/({c} - x)",
                f"{a} + {b}*x^2/({c} - x)^3",
                f"{a} - {b}*log(1 - x/({c}))",
                f"{a}",
                f"{a} + {b}*x",
                f"{a} + {b}*(x/({c}))^{p}",
                f"{a} + {b}*x^{random.choice([200, 1000])}",
                f"{a} + {b}*x^{random.choice(['1.001', '1.5', '2.5', '7.3'])}",
                f"{a} + {b}*exp(x/({c}))",
                f"{a} + {b}*(exp(x/({c})) - 1 - x/({c}))",
                flat_then(a, c, f"{b}*u^{random.choice([p, 1.5])}"),
                [
                    {"upto": c, "cost": f"{a} + {b}*x"},
                    {"cost": f"{a} + {b}*x + {number()}*(x - {c})^{p}"},
                ],
                f"{a} + {b}*x + {number()}*x^2 + {number()}*x^{p}",
            ][kind]
        )

    demands = [number() for _ in range(random.choice([1, 2, 2, 3, 3, 5, 8, 15]))]
    demands += random.choice([[], [], demands[:2], [Fraction(0)]])
    total = sum(demands)
    if max(kinds) < 3 or all("log" in cost or " - x)" in cost for cost in costs):
        scale = capacity * (1 - Fraction(1, 10 ** random.choice([1, 1, 3, 10, 25]))) / total
    elif any("exp" in cost for cost in costs):
        scale = min(Fraction(1), Fraction(10) ** (6 - orders // 2) / total)  # Below e^(10^6).
    else:
        scale = Fraction(1)
    random.shuffle(demands)
    return game_of(costs, (demand * scale for demand in demands))


def planted_game(seed: int) -> tuple[Game, dict[str, Fraction], Flows]:
    """Return a game built round a rational equilibrium, with its marginal costs and flows.

    Players sit exactly at links' thresholds, and loads exactly at breakpoints.
    """
    random = Random(seed)
    unit = Fraction(10) ** random.choice([0, 0, -12, 12])
    marginals = [Fraction(random.randint(30, 42), 3) for _ in range(random.randint(1, 6))]
    top = max(marginals)
    levels = [min(marginals) - Fraction(1, 7)]
    levels += random.choices([*marginals, top - Fraction(1, 5)], k=random.randint(0, 6))
    costs, columns = [], []
    for level in levels:
        surpluses = [max(marginal - level, Fraction(0)) for marginal in marginals]
        p = random.choice([4, 11, 50])
        if level == top:
            costs.append(f"{top} + x^{random.choice([1, 1.5, 2, p])}")
            columns.append(surpluses)
            continue
        load = Fraction(random.randint(1, 20), 3) * unit
        slope = sum(surpluses) / load
        rise = slope * load / p
        cost = f"{level - rise} + {rise}*(x/({load}))^{p}"
        bent = [{"upto": load, "cost": cost}, {"cost": f"{cost} + (x - {load})^{p // 4 + 1}"}]
        late = flat_then(level - rise / 2, load / 2, f"{rise / 2}*(u/({load / 2}))^{p}")
        costs.append(random.choice([cost, bent, late]))
        columns.append([surplus / slope for surplus in surpluses])
    if random.random() < 0.5:
        column = [random.randint(0, 1) * unit * (marginal == top) for marginal in marginals]
        costs.append(random.choice([str(top), flat_then(top, sum(column) or unit, "u^2")]))
        columns.append(column)
    rows = list(zip(*columns, strict=True))
    flows = {f"p{i}": {f"l{e}": f for e, f in enumerate(row) if f} for i, row in enumerate(rows)}
    return game_of(costs, map(sum, rows)), dict(zip(flows, marginals, strict=True)), flows
