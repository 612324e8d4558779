"""Evidence that a game with gentle costs has infinitely many equilibria."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import networkx
from flint import fmpq

from asrg.assignment.network import Group
from asrg.numbers.rationals import from_fmpq
from gadget.algebra.simplex import nonnegative_combination
from gadget.fleets.routing import Path, Routing
from gadget.kkt.piecewise import ZERO

_MOST_PATHS = 400  # The simplex method here is dense, and takes seconds beyond this.
_Move = tuple[int, Path, int]


def free_paths(routing: Routing) -> dict[str, Any] | None:
    """Return a player and two paths of constant cost for one trip, which nothing can undercut."""
    if len(routing.rising) == len(routing.game.edges):
        return None
    prices = routing.marginal_costs(*Routing(routing.model, []).loads())
    for (group, source), trips in routing.by_origin().items():
        graph = _tight(routing, group, source, prices[group], without=routing.rising)
        for trip in trips:
            if len(paths := list(islice(_paths(graph, source, trip.target), 2))) == 2:
                return {"player": routing.model.groups[group].first.id, "edges": paths}
    return None


def twin_of(routing: Routing) -> Routing | None:
    """Return another equilibrium with the marginal costs of this exact one, if there is any.

    It keeps the totals on the rising edges, and the atomic players' flows there.
    """
    if sum(len(trip.amounts) for trip in routing.trips) > _MOST_PATHS:
        return None
    routing = _one_by_one(routing)
    prices, moves = routing.marginal_costs(*routing.loads()), list[_Move]()
    for n, trip in enumerate(routing.trips):
        graph = _tight(routing, trip.group, trip.source, prices[trip.group], without=set())
        moves += [(n, path, -1) for path in trip.amounts]
        moves += [(n, p, 1) for p in islice(_paths(graph, trip.source, trip.target), _MOST_PATHS)]
        if len(moves) > 2 * _MOST_PATHS:
            return None
    effects = [_effects(routing, move) for move in moves]
    free = {(routing.trips[n].group, e) for n, path, _ in moves for e in path}
    for group, e in sorted(pair for pair in free if pair not in _kept(routing, *pair)):
        vectors = [
            own | {"chosen": fmpq(sign * (routing.trips[n].group == group and e in path))}
            for own, (n, path, sign) in zip(effects, moves, strict=True)
        ]
        for direction in (1, -1):
            if weights := nonnegative_combination(vectors, {"chosen": fmpq(direction)}):
                return _as_far_as_possible(routing, moves, weights)
    return None


def _one_by_one(routing: Routing) -> Routing:
    """Return the routing with a group for each nonatomic player, as equal ones can trade flow."""
    model, groups, trips, start = routing.model, list[Group](), [], 0
    for number, group in enumerate(model.groups):
        members = model.game.players[start : (start := start + group.size)]
        apart = [replace(group, first=player, size=1) for player in members]
        for each in apart if group.first.nonatomic else [group]:
            trips += [replace(t, group=len(groups)) for t in routing.trips if t.group == number]
            groups.append(each)
    return Routing(replace(model, groups=groups), trips)


def _tight(
    routing: Routing, group: int, source: str, prices: list[fmpq], *, without: set[int]
) -> networkx.MultiDiGraph[str]:
    """Return the edges on cheapest paths from the source."""
    graph = routing.network_from(group, source)

    def length(_tail: str, _head: str, keys: Any) -> Any:
        return min((prices[e] for e in keys), default=None)

    far: Any = networkx.single_source_dijkstra_path_length(graph, source, weight=length)
    tight: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    tight.add_node(source)
    for tail, head, e in graph.edges(far, keys=True):
        if e not in without and far[tail] + prices[e] == far[head]:
            tight.add_edge(tail, head, e)
    return tight


def _paths(graph: networkx.MultiDiGraph[str], source: str, target: str) -> Iterator[Path]:
    if target in graph:
        useful = graph.subgraph(networkx.ancestors(graph, target) | {source, target})
        listed: Any = networkx.all_simple_edge_paths(useful, source, target)
        yield from (tuple(e for *_, e in path) for path in listed)


def _kept(routing: Routing, group: int, e: int) -> list[Hashable]:
    """Return the names of the sums that hold the group's flow on an edge and must not change."""
    return [(routing.owner(group), e)] if e in routing.rising else []


def _effects(routing: Routing, move: _Move) -> dict[Hashable, fmpq]:
    n, path, sign = move
    kept = (name for e in path for name in _kept(routing, routing.trips[n].group, e))
    return dict.fromkeys([n, *kept], fmpq(sign))


def _as_far_as_possible(routing: Routing, moves: list[_Move], weights: list[fmpq]) -> Routing:
    change: dict[tuple[int, Path], fmpq] = defaultdict(fmpq)
    for (n, path, sign), weight in zip(moves, weights, strict=True):
        change[n, path] += sign * weight
    taken = ((n, path, from_fmpq(-amount)) for (n, path), amount in change.items() if amount < ZERO)
    length = min(routing.trips[n].amounts[path] / amount for n, path, amount in taken)
    trips = [replace(trip, amounts=dict(trip.amounts)) for trip in routing.trips]
    for (n, path), amount in change.items():
        trips[n].amounts[path] = trips[n].amounts.get(path, Fraction(0)) + length * from_fmpq(
            amount
        )
    return Routing(routing.model, trips)
