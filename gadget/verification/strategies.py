"""Whether one player's flow is a strategy: a sum of simple paths that carries its demand.

Each amount may be off by a tolerance. A fault is reported only if no strategy is that close.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import networkx
from flint import fmpq

from asrg.errors import UndecidedError
from asrg.game import Game, Player
from asrg.messages import quoted
from asrg.network.legs import Leg
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import from_fmpq, to_fmpq
from gadget.algebra.simplex import nonnegative_combination
from gadget.verification.prices import Number

Flow = Mapping[int, Fraction]
"""One player's amount on each edge, by the edge's index. An edge left out carries zero."""
ExactFlow = Mapping[int, Number]
"""The same, where amounts may be irrational."""
Path = tuple[int, ...]
Decomposition = dict[Path, Fraction]
Choice = tuple[Fraction, list[Path]]
"""A demand, and the paths among which it may be split."""

_NOUGHT = Fraction(0)
_BESIDE_TRIPS = ", beside its trips that start or end there"
MOST_NODES = 12
MOST_PATHS = 1000


def network(game: Game, edges: Iterable[int]) -> Any:
    """Return the MultiDiGraph of some of the game's edges, each keyed by its index."""
    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    for e in edges:
        graph.add_edge(game.edges[e].source, game.edges[e].target, e)
    return graph


def rational(flow: ExactFlow) -> Flow:
    """Return the flow, which must be rational for what follows, or else is left undecided."""
    plain = {e: amount for e, amount in flow.items() if isinstance(amount, Fraction)}
    if len(plain) < len(flow):
        raise UndecidedError("its irrational flow runs in circles, or serves several trips")
    return plain


def amount_range(flow: ExactFlow, edge: int, tolerance: Fraction) -> tuple[Number, Number]:
    """Return the least and the greatest nonnegative amount that the given one may stand for."""
    amount = flow.get(edge, _NOUGHT)
    return (max(amount - tolerance, _NOUGHT), amount + tolerance) if tolerance else (amount, amount)


def balance_fault(
    game: Game, player: Player, legs: Iterable[Leg], flow: ExactFlow, tolerance: Fraction
) -> str | None:
    """Say where the flow is negative, misses the demand, is not conserved or leaves the paths."""
    for e, amount in flow.items():
        if amount < -tolerance:
            return f"has the negative flow {_text(amount)} on edge {quoted(game.edges[e].id)}"
    usable = {e for leg in legs for e in leg.edges}
    least: dict[str, Number] = defaultdict(Fraction)
    most: dict[str, Number] = defaultdict(Fraction)
    sent: dict[str, Number] = defaultdict(Fraction)
    for e in sorted(usable | flow.keys() if tolerance else flow):
        low, high = amount_range(flow, e, tolerance)
        given = flow.get(e, _NOUGHT)
        for net, out, back in (least, low, high), (most, high, low), (sent, given, given):
            net[game.edges[e].source] += out
            net[game.edges[e].target] -= back
    supply = _supply(player)
    for node in [*supply, *sent]:
        if node != player.target and not least[node] <= supply.get(node, 0) <= most[node]:
            if len(player.trips) > 1:
                return _imbalance(node, sent[node] - supply.get(node, 0), None) + _BESIDE_TRIPS
            return _imbalance(node, sent[node], supply.get(node))
    for e, amount in flow.items():
        if amount > tolerance and e not in usable:
            edge = game.edges[e]
            if player.edges is not None and edge.id not in player.edges:
                return f"has flow on edge {quoted(edge.id)}, which it may not use"
            if edge.source in game.zones and edge.source != player.source:
                return f"passes through the zone {quoted(edge.source)}"
            return (
                f"has flow on edge {quoted(edge.id)}, which lies on no simple path "
                f"from {quoted(player.source)} to {quoted(player.target)}"
            )
    return _zone_fault(game, player, flow, tolerance) if len(player.trips) > 1 else None


def _supply(player: Player, *, net: bool = True) -> dict[str, Fraction]:
    """Return the demand that starts at each node; if `net`, less that which ends there."""
    sums: dict[tuple[str, int], int] = defaultdict(int)  # Whole numbers add much faster.
    for source, target, demand in player.trips:
        if source != target:
            sums[source, demand.denominator] += demand.numerator
            sums[target, demand.denominator] -= demand.numerator * net
    supply: dict[str, Fraction] = defaultdict(Fraction)
    for (node, denominator), numerator in sums.items():
        supply[node] += Fraction(numerator, denominator)
    return dict(supply)


def _zone_fault(game: Game, player: Player, flow: ExactFlow, tolerance: Fraction) -> str | None:
    leaving: dict[str, Number] = dict.fromkeys(game.zones, _NOUGHT)
    for e in flow:
        if (node := game.edges[e].source) in leaving:
            leaving[node] += amount_range(flow, e, tolerance)[0]
    starting = _supply(player, net=False) if leaving else {}
    crossed = (zone for zone, amount in leaving.items() if amount > starting.get(zone, 0))
    return next((f"passes through the zone {quoted(zone)}" for zone in crossed), None)


def _text(amount: Number) -> str:
    return amount_text(amount) if isinstance(amount, Fraction) else f"about {amount.decimal(8)}"


def _size(amount: Number) -> str:
    return _text(amount if amount > 0 else -amount)


def _imbalance(node: str, sent: Number, demand: Fraction | None) -> str:
    if demand is None:
        verb = "leaves than enters" if sent > 0 else "enters than leaves"
        return f"does not conserve flow at node {quoted(node)}: {_size(sent)} more {verb}"
    side = "more" if sent > demand else "less"
    return (
        f"sends {_size(sent - demand)} {side} than its demand of {amount_text(demand)} "
        f"from {quoted(node)}"
    )


def circle(game: Game, leg: Leg, flow: ExactFlow, tolerance: Fraction) -> Path:
    """Return a directed cycle of edges that all carry flow, or nothing if there is none."""
    graph = network(game, (e for e in leg.edges if flow.get(e, 0) > tolerance))
    if networkx.is_directed_acyclic_graph(graph):
        return ()
    return tuple(step[2] for step in networkx.find_cycle(graph))


def stripped_paths(game: Game, leg: Leg, flow: Flow) -> Decomposition:
    """Take paths out of the flow until none is left. Without a circle this uses all of it."""
    rest = {e: flow[e] for e in leg.edges if flow.get(e, 0) > 0}
    graph, by_path = network(game, rest), {}
    graph.add_nodes_from((leg.source, leg.target))
    while networkx.has_path(graph, leg.source, leg.target):
        nodes = networkx.shortest_path(graph, leg.source, leg.target)
        path: Path = tuple(next(iter(graph[tail][head])) for tail, head in pairwise(nodes))
        by_path[path] = amount = min(rest[e] for e in path)
        for e in path:
            rest[e] -= amount
            if not rest[e]:
                graph.remove_edge(game.edges[e].source, game.edges[e].target, e)
    return by_path


def simple_paths(
    game: Game, leg: Leg, demand: Fraction, flow: Flow, tolerance: Fraction
) -> Decomposition | None:
    """Return a sum of simple paths that gives a flow with circles, or None if there is none.

    The question is NP-hard. It is put as a linear program over all paths, or left undecided.
    """
    given = {e: flow.get(e, _NOUGHT) for e in leg.edges}
    ranges = {e: (max(x - tolerance, _NOUGHT), x + tolerance) for e, x in given.items()}
    graph = network(game, (e for e in leg.edges if ranges[e][1]))
    graph.add_nodes_from((leg.source, leg.target))
    # A search for simple paths can wander for an exponential time inside a large tangle.
    small = all(len(own) <= MOST_NODES for own in networkx.strongly_connected_components(graph))
    walks: Iterable[Any] = (
        networkx.all_simple_edge_paths(graph, leg.source, leg.target) if small else ()
    )
    paths = [tuple(step[2] for step in walk) for walk in islice(walks, MOST_PATHS + 1)]
    if not small or len(paths) > MOST_PATHS:
        raise UndecidedError(
            "its flow runs in circles, among too many paths to tell if it is a sum of them"
        )
    return mix_of([(demand, paths)], ranges)


def mix_of(
    choices: Sequence[Choice], ranges: Mapping[int, tuple[Fraction, Fraction]]
) -> Decomposition | None:
    """Split each demand over its paths so that each edge's flow is in its range, if that can be."""
    one, paths = fmpq(1), [(k, path) for k, (_, own) in enumerate(choices) for path in own]
    vectors = [{("demand", k): one} | {("low", e): one for e in path} for k, path in paths]
    target = {("demand", k): to_fmpq(demand) for k, (demand, _) in enumerate(choices)}
    crossed = {e for _, path in paths for e in path}
    for e, (low, high) in ranges.items():
        if e not in crossed:
            if not low <= 0 <= high:
                return None
            continue
        target["low", e] = to_fmpq(low)
        if low < high:
            vectors += [{("low", e): -one, ("width", e): one}, {("width", e): one}]
            target["width", e] = to_fmpq(high - low)
    if (weights := nonnegative_combination(vectors, target)) is None:
        return None
    return {path: from_fmpq(own) for (_, path), own in zip(paths, weights, strict=False) if own}
