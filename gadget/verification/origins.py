"""The edges that may lie on a cheapest path from each of a player's origins.

Marginal costs are known within ranges. These are rounded outwards to whole numbers of a tiny
unit, so that a large network takes no long sums, and what is refuted here is refuted exactly.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from asrg.game import Player
from gadget.verification.prices import Number, as_real
from gadget.verification.setting import Setting

Prices = Mapping[int, Number]
"""A player's marginal cost on each edge that it may use, unless that is infinite."""

_BITS = 200  # The unit is this far below the greatest price.
_SHARP = 2  # Prices whose ranges are at most this many units wide need one tree, and not two.


class Origin(NamedTuple):
    """The `demands` that leave one source, and bounds on what they pay on their cheapest paths.

    A path through an edge costs at least its `excess` more than the cheapest to the same node.
    """

    source: str
    demands: dict[str, Fraction]
    least: Fraction
    most: Fraction | None
    excess: dict[int, float]

    def edges(self, within: float = 0) -> list[int]:
        """Return the edges that may be on a path that is cheapest, or that near to it."""
        return [e for e, excess in self.excess.items() if excess <= within]


def origins(setting: Setting, player: Player, low: Prices, high: Prices) -> Iterator[Origin]:
    """Yield each source of the player's trips. An excess is a share of the greatest price."""
    game, graph, record = setting.game, setting.graph, setting.checked.players[player.id]
    below = {e: as_real(price).enclosure(2 * _BITS)[0] for e, price in low.items()}
    above = {e: as_real(price).enclosure(2 * _BITS)[1] for e, price in high.items()}
    unit = (max([*below.values(), *above.values()], default=0) or Fraction(1)) / 2**_BITS
    indices = range(len(game.edges))
    floors: list[Any] = [max(below[e] // unit, 0) if e in below else math.inf for e in indices]
    ceilings: list[Any] = [-(-above[e] // unit) if e in above else math.inf for e in indices]
    is_sharp = all(ceilings[e] <= floors[e] + _SHARP for e in below)
    margin = _SHARP * len(graph.node) if is_sharp else 0
    zones = {graph.node[zone] for zone in game.zones}
    arcs = [(e, graph.node[game.edges[e].source], graph.node[game.edges[e].target]) for e in below]
    for source, demands in _by_source(player).items():
        setting.deadline.check()
        start = graph.node[source]
        near: dict[int, Any] = graph.distances(record, source, floors)
        far = near if is_sharp else graph.distances(record, source, ceilings)
        excess = {
            e: (near[tail] + floors[e] - far[head] - margin) / 2**_BITS
            for e, tail, head in arcs
            if near.get(tail, math.inf) < math.inf and head not in (start, tail)
            if tail == start or tail not in zones
        }
        ends = [(demand, graph.node[target]) for target, demand in demands.items()]
        least = _paid([(demand, near[end]) for demand, end in ends if near[end] < math.inf])
        is_open = all(far[end] < math.inf for _, end in ends)
        most = _paid([(demand, far[end] + margin) for demand, end in ends]) if is_open else None
        yield Origin(source, demands, least * unit, most and most * unit, excess)


def _by_source(player: Player) -> dict[str, dict[str, Fraction]]:
    demands: dict[str, dict[str, Fraction]] = defaultdict(dict)
    for source, target, demand in player.trips:
        if demand and source != target:
            demands[source][target] = demand
    return demands


def _paid(terms: list[tuple[Fraction, Any]]) -> Fraction:
    by_denominator: dict[int, int] = defaultdict(int)
    for demand, distance in terms:
        by_denominator[demand.denominator] += demand.numerator * distance
    return sum((Fraction(top, bottom) for bottom, top in by_denominator.items()), Fraction(0))
