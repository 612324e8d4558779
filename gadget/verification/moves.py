"""A player's way to pay less: which flow to move to which path, and what that gains."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import floor, log10
from typing import Any

import networkx

from asrg.costs.cost import Cost
from asrg.game import Game
from asrg.network.legs import Leg
from asrg.numbers.rationals import fraction_text
from asrg.numbers.reals import Real
from gadget.verification.prices import Number, as_real, is_overloaded, price
from gadget.verification.strategies import Flow, Path, network

_MOST_STEPS = 2**20


@dataclass(frozen=True)
class Move:
    """A player pays exactly `gain` less if it moves `amount` from `path` to `better_path`.

    No change of its own flow gains more than `gain_at_most`, which is None if that is not proved.
    If the player is nonatomic, `gain` is what the drivers who move save together.
    """

    path: tuple[str, ...]
    better_path: tuple[str, ...]
    amount: Fraction
    gain: Real
    gain_at_most: Real | None

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return JSON data: the amount is exact and the gains are decimals."""
        most = self.gain_at_most
        return {
            "path": list(self.path),
            "better_path": list(self.better_path),
            "amount": fraction_text(self.amount),
            "gain": self.gain.decimal(digits),
            "gain_at_most": None if most is None else most.decimal(digits),
        }


def distances(game: Game, leg: Leg, lengths: Mapping[int, Number]) -> dict[str, Number]:
    """Return each node's distance from the start of the leg, along the edges that have a length."""
    graph = _shortest_edges(game, leg, lengths)
    found: Any = networkx.single_source_dijkstra_path_length(graph, leg.source, weight="length")
    return dict(found)


def shortest_path(game: Game, leg: Leg, lengths: Mapping[int, Number]) -> Path:
    """Return the edges of a shortest path across the leg."""
    graph = _shortest_edges(game, leg, lengths)
    nodes = networkx.dijkstra_path(graph, leg.source, leg.target, weight="length")
    return tuple(graph[tail][head]["edge"] for tail, head in pairwise(nodes))


def _shortest_edges(game: Game, leg: Leg, lengths: Mapping[int, Number]) -> networkx.DiGraph[str]:
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_node(leg.source)
    for tail, ahead in network(game, (e for e in leg.edges if e in lengths)).adjacency():
        for head, parallel in ahead.items():
            edge = min(parallel, key=lengths.__getitem__)
            graph.add_edge(tail, head, edge=edge, length=lengths[edge])
    return graph


def length(path: Path, lengths: Mapping[int, Number]) -> Number:
    """Return the sum of the lengths along a path."""
    return sum((lengths[e] for e in path), Fraction(0))


def best_shift(
    costs: Mapping[int, Cost],
    flow: Flow | None,
    loads: Flow,
    path: Path,
    better: Path,
    most: Fraction,
) -> tuple[Fraction, Real] | None:
    """Return an amount, `most` or a round one below it, to move between the paths, and its gain.

    The gain is the difference of the player's two costs, so it rests on no property of them. For
    selfish drivers the `flow` is None, and the gain is that of the drivers who move.
    """
    signs = dict.fromkeys(sorted({*path} - {*better}), -1)
    signs |= dict.fromkeys(sorted({*better} - {*path}), 1)

    def paid(shift: Fraction, own: Flow) -> Number:
        terms = (
            price(costs[e], loads[e] + sign * shift)[0] * (own.get(e, 0) + sign * shift)
            for e, sign in signs.items()
        )
        return sum(terms, Fraction(0))

    top = floor(log10(most.numerator) - log10(most.denominator))

    def amount(step: int) -> Fraction:
        decade, place = divmod(step, 3)
        return min(most, (10, 5, 2)[place] * Fraction(10) ** (top - decade))

    @cache
    def gain(step: int) -> Number:
        shift = amount(step)
        if any(is_overloaded(costs[e], loads[e] + shift) for e in signs if signs[e] > 0):
            return Fraction(0)
        own = {e: shift for e in signs if signs[e] < 0} if flow is None else flow
        return paid(Fraction(0), own) - paid(shift, own)

    def is_past_the_peak(step: int) -> bool:
        return gain(step) > 0 and gain(step) > gain(step + 1)

    step = _first(is_past_the_peak)
    return None if step is None else (amount(step), as_real(gain(step)))


def _first(holds: Callable[[int], bool]) -> int | None:
    """Return the least step from which a condition holds, by doubling and then bisection."""
    high = 1
    while not holds(high):
        if (high := 2 * high) > _MOST_STEPS:
            return None
    step = bisect_left(range(high), True, key=holds)
    return step if holds(step) else high
