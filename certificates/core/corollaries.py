"""What follows for the reduction from a game's equilibria. docs/reduction.md argues both rules."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from certificates.core.checker import Proved
from certificates.core.graphs import reachable
from certificates.core.payments import enclose
from certificates.core.reading import (
    fields,
    index,
    items,
    number,
    numbers,
    place,
    quoted,
    require,
    table,
    text,
    written,
)
from certificates.core.univariate import Interval

_MOST_EQUILIBRIA = 100
_MOST_WEIGHTS = 16
_BITS = 512

Costs = tuple[Fraction, Fraction]
Pay = Callable[[Sequence[int]], dict[str, Interval]]
"""Bounds on each player's cost when each copy in turn takes the chosen equilibrium."""


def corollary(proved: Proved, data: Any) -> str:
    """Return the statement of a corollary of what is proved, or raise RejectedError."""
    with place("corollary"):
        kind = table(data).get("kind")
        require(kind in ("fit", "counterexample"), "the kind is not fit or counterexample")
        rule = _fit if kind == "fit" else _counterexample
        return rule(proved, lambda choice: enclose(proved, choice, _BITS)[1], data)


def _fit(proved: Proved, pay: Pay, data: Any) -> str:
    _, names, first, second = fields(data, "kind", "players", "f", "g")
    require(proved.claim == "complete", "the list of equilibria is not complete")
    require(not any(part.assumptions for part in proved.parts), "the proof assumes something")
    require(prod(_sizes(proved)) <= _MOST_EQUILIBRIA, f"over {_MOST_EQUILIBRIA} equilibria")
    players = _single_path(proved, names)
    usable = [*proved.forced, *(e for part in proved.parts for c in part.copies for e in c.edges)]
    arcs = [proved.game.edges[edge][:2] for edge in usable]
    p, q = (proved.game.players[player] for player in players)
    require(
        q[1] not in reachable(arcs, p[0]) or p[1] not in reachable(arcs, q[0]),
        "each of the players can reach the other's target",
    )
    f, g = _trade(pay, players, _choice(proved, first), _choice(proved, second))
    for choice in product(*map(range, _sizes(proved))):
        least, most = _costs(pay, players, choice)
        above = (least[0] - f[0]) * (f[1] - g[1]) + (least[1] - f[1]) * (g[0] - f[0]) > 0
        require(
            above or least == most in (f, g), "an equilibrium is not shown to be above the line"
        )
    return (
        f"It is fit for the reduction: {_both(players)} have one path each, and at most one can "
        f"reach the other's target; they pay {_pair(f)} at one equilibrium and {_pair(g)} at "
        "another; every equilibrium with other costs lies strictly above the line through these."
    )


def _counterexample(proved: Proved, pay: Pay, data: Any) -> str:
    _, names, first, second, listed, goal, witness = fields(
        data, "kind", "players", "f", "g", "weights", "target", "witness"
    )
    players, bound = _single_path(proved, names), proved.game.bound
    require(len(proved.parts) == 1, "the game is not made of copies of one part")
    copies = proved.parts[0].copies
    require(len(copies) <= _MOST_WEIGHTS, f"over {_MOST_WEIGHTS} weights")
    weights, target = numbers(listed, len(copies)), number(goal)
    require(
        all(0 < w == weights[0] * copy.scale for w, copy in zip(weights, copies, strict=True)),
        "the weights are not positive and in the ratio of the copies' costs",
    )
    inside, outside = (index(each, _sizes(proved)[0]) for each in (first, second))
    f, g = _trade(pay, players, [inside] * len(copies), [outside] * len(copies))

    def mixed(weight: Fraction) -> Costs:
        share = weight / sum(weights)
        return g[0] + share * (f[0] - g[0]), g[1] + share * (f[1] - g[1])

    sums = {Fraction(0)}
    for k, weight in enumerate(weights):
        alone = [inside if other == k else outside for other in range(len(copies))]
        require(
            _costs(pay, players, alone) == (mixed(weight), mixed(weight)),
            "a copy does not move the players' costs in proportion to its weight",
        )
        sums |= {value + weight for value in sums}
    require(mixed(target) == (bound, bound), "the bound is not the one for this target")
    require(target not in sums, "a subset has the target as its sum")
    costs, limit = pay(_choice(proved, witness)), mixed(target)[0]
    require(all(most <= limit for _, most in costs.values()), "the witness exceeds the bound")
    return (
        f"Its contested edges form copies of one part, with costs in the ratio of the weights "
        f"{', '.join(map(written, weights))}. {_both(players)} have one path each, and two "
        "equilibria f and g of the part trade their costs in proportion to the weight. The bound "
        f"{written(limit)} is what each would pay with a weight of {written(target)} at f and the "
        f"rest at g. No subset of the weights sums to {written(target)}, and yet there is an "
        "equilibrium in which no player pays more than the bound."
    )


def _sizes(proved: Proved) -> list[int]:
    return [len(part.equilibria) for part in proved.parts for _ in part.copies]


def _choice(proved: Proved, data: Any) -> list[int]:
    sizes = _sizes(proved)
    return [index(each, size) for each, size in zip(items(data, len(sizes)), sizes, strict=True)]


def _single_path(proved: Proved, data: Any) -> list[str]:
    players = [text(name) for name in items(data, 2)]
    crossing = {player for own in proved.forced.values() for player in own}
    legs = [leg for part in proved.parts for copy in part.copies for leg in copy.players]
    choosing = {player for leg in legs for player in leg}
    require(set(players) <= crossing - choosing, "a player is unknown, or has not exactly one path")
    return players


def _costs(pay: Pay, players: list[str], choice: Sequence[int]) -> tuple[Costs, Costs]:
    """Return lower bounds on what the two players pay, and upper bounds."""
    p, q = map(pay(choice).__getitem__, players)
    return (p[0], q[0]), (p[1], q[1])


def _trade(pay: Pay, players: list[str], *choices: list[int]) -> tuple[Costs, Costs]:
    (f, f_above), (g, g_above) = (_costs(pay, players, choice) for choice in choices)
    require((f, g) == (f_above, g_above), "the costs at f and g are not shown to be rational")
    require(f[0] < g[0] and g[1] < f[1], "f and g do not trade one player's cost for the other's")
    return f, g


def _both(players: list[str]) -> str:
    return " and ".join(map(quoted, players))


def _pair(costs: Costs) -> str:
    return f"({written(costs[0])}, {written(costs[1])})"
