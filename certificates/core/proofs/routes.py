"""A flow that is feasible by construction: each origin's demands, traced back to that origin."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import Any

from certificates.core.model.costs import Cost
from certificates.core.model.games import Game
from certificates.core.reading import (
    fields,
    index,
    items,
    number,
    place,
    quoted,
    require,
    require_small,
    table,
)

_Arc = tuple[str, str, str]


@dataclass(frozen=True)
class Strategy:
    """The `flow` on each edge of each of some identical `players`, who pay their `own_costs`.

    `kinks[edge]` is a load, and a weight that picks a slope between the left and right ones there.
    """

    players: list[str]
    own_costs: Mapping[str, Cost]
    flow: Mapping[str, Fraction]
    kinks: Mapping[str, tuple[Fraction, Fraction]] = field(default_factory=dict)


def own_costs_by_player(game: Game) -> defaultdict[str, dict[str, Cost]]:
    """Return for each player the costs that it pays in place of the common ones."""
    costs: defaultdict[str, dict[str, Cost]] = defaultdict(dict)
    for name, edge in game.edges.items():
        for player, cost in (edge.own_costs or {}).items():
            costs[player][name] = cost
    return costs


def read_strategies(game: Game, data: Any) -> list[Strategy]:
    """Return a feasible flow for every player. One without an entry copies the player before it."""
    entries, names, own_costs = table(data), list(game.edges), own_costs_by_player(game)
    require(entries.keys() <= game.players.keys(), "a flow is for an unknown player")
    arcs = [(name, *edge.ends) for name, edge in game.edges.items()]
    strategies: list[Strategy] = []
    before = None
    for player, record in game.players.items():
        kind = record, own_costs.get(player, {})
        if player in entries:
            with place(f"player {quoted(player)}"):
                grid, origins, listed = fields(entries[player], "grid", "origins", kinks=[])
                flow = _flow(game, player, arcs, number(grid), table(origins))
                kinks = {
                    names[index(e, len(names))]: (number(load), number(weight))
                    for e, load, weight in (items(kink, 3) for kink in items(listed))
                }
            strategies.append(Strategy([], kind[1], flow, kinks))
        elif kind != before:
            require(False, f"player {quoted(player)} has no flow, and differs from the one before")
        strategies[-1].players.append(player)
        before = kind
    return strategies


def _flow(
    game: Game, player: str, arcs: list[_Arc], grid: Fraction, origins: dict[str, Any]
) -> dict[str, Fraction]:
    """Each step lets an edge bring all, or a share, of what its head still lacks.

    No edge may leave a node that one has entered, so the flow of an origin has no cycle, and is a
    sum of simple paths from that origin to its targets. Amounts are whole numbers of a unit: the
    demands' common one, divided by the `grid`. A share is rounded down.
    """
    trips = game.players[player].trips
    require(grid.denominator == 1 and grid > 0, "the grid is not a positive whole number")
    scale = grid.numerator
    for denominator in {demand.denominator for demand in trips.values()}:
        scale = lcm(scale, denominator * grid.numerator)
        require_small(scale.bit_length())
    lacking: dict[str, dict[str, int]] = {source: defaultdict(int) for source, _ in trips}
    for (source, target), demand in trips.items():
        lacking[source][target] = demand.numerator * (scale // demand.denominator)
    require(origins.keys() <= lacking.keys(), "a node is not one of its origins")
    flow: dict[str, int] = defaultdict(int)
    for source, lacks in lacking.items():
        entered = set()
        for step in items(origins.get(source, [])):
            e, written_share = items(step, 2) if isinstance(step, list) else (step, None)
            edge, tail, head = arcs[index(e, len(arcs))]
            amount = lacks[head]
            if written_share is not None:
                share = number(written_share)
                require(0 <= share <= 1, "a share is not between 0 and 1")
                amount = amount * share.numerator // share.denominator
            entered.add(head)
            require(tail not in entered, "an edge leaves a node that has been entered")
            require(game.may_use(player, source, edge), "an edge is forbidden, or leaves a zone")
            lacks[head] -= amount
            lacks[tail] += amount
            flow[edge] += amount
        lacks[source] = 0
        require(not any(lacks.values()), f"the trips from {quoted(source)} are not all routed")
    return {edge: Fraction(amount, scale) for edge, amount in flow.items() if amount}
