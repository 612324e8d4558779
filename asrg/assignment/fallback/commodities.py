"""From paths to the unknowns of the interior-point method, and back."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from asrg.assignment.kernels.arrays import Floats, Integers, Network, Paths, firsts, floats, indices
from asrg.assignment.kernels.origins import origin_space
from asrg.assignment.state import SearchState

_TRACE = 1e-14  # A share of a demand that is too small to be worth a path

_Path = tuple[float, list[int]]


class Commodity(NamedTuple):
    """Some `trips` of a player from one node, the `edges` open to them, and their `flow` there."""

    player: int
    source: int
    trips: Integers
    edges: Integers
    flow: Floats


def commodities(state: SearchState, *, all_edges: bool) -> list[Commodity]:
    """Return all trips with all their edges; or else those with several paths, on these paths."""
    network, paths, found = state.network, state.paths, []
    for player in range(len(network.market_power)):
        allowed = _allowed(state, player)
        for origin in range(network.first_origin[player], network.first_origin[player + 1]):
            source = int(network.origin[origin])
            trips = numpy.arange(int(network.first_trip[origin]), network.first_trip[origin + 1])
            if not all_edges:
                trips = trips[paths.first_path[trips + 1] - paths.first_path[trips] > 1]
            flow, used = numpy.zeros(len(allowed)), numpy.zeros(len(allowed), bool)
            for amount, edges in (path for trip in trips for path in _paths_of(paths, trip)):
                flow[edges] += amount
                used[edges] = True
            if all_edges:
                used = _on_the_way(network, allowed, source, trips)
            if len(trips):
                found.append(Commodity(player, source, trips, numpy.flatnonzero(used), flow[used]))
    return found


def with_flows(state: SearchState, changed: list[Commodity]) -> Paths:
    """Return the state's paths, but with those of these commodities made from their flows."""
    fresh = {trip: own for commodity in changed for trip, own in _decomposed(state, commodity)}
    trips = [fresh.get(t) or _paths_of(state.paths, t) for t in range(len(state.network.target))]
    return Paths(
        firsts(map(len, trips)),
        floats(amount for own in trips for amount, _ in own),
        firsts(len(edges) for own in trips for _, edges in own),
        indices(edge for own in trips for _, edges in own for edge in edges),
    )


def _paths_of(paths: Paths, trip: int) -> list[_Path]:
    return [
        (paths.flow[k], paths.edge[paths.first_edge[k] : paths.first_edge[k + 1]].tolist())
        for k in range(paths.first_path[trip], paths.first_path[trip + 1])
    ]


def _allowed(state: SearchState, player: int) -> numpy.typing.NDArray[numpy.bool_]:
    network = state.network
    allowed = numpy.full(len(network.tail), not network.is_restricted[player])
    listed = network.listed_curve[network.first_listed[player] : network.first_listed[player + 1]]
    allowed[state.curves.edge[listed]] = True
    return allowed


def _on_the_way(
    network: Network, allowed: numpy.typing.NDArray[numpy.bool_], source: int, trips: Integers
) -> numpy.typing.NDArray[numpy.bool_]:
    """Return which edges lie on a walk from the source to a target."""
    tail, head, nodes = network.tail, network.head, len(network.is_zone)
    usable = allowed & (head != source) & (head != tail)
    usable &= (network.is_zone[tail] == 0) | (tail == source)
    arcs = tail[usable].astype(numpy.int32), head[usable].astype(numpy.int32)
    graph = csr_array((numpy.ones(usable.sum()), arcs), shape=(nodes, nodes))
    reached = numpy.isfinite(dijkstra(graph, indices=source))
    leading = numpy.isfinite(dijkstra(graph.T, indices=network.target[trips], min_only=True))
    return numpy.asarray(usable & reached[tail] & leading[head])


def _decomposed(state: SearchState, commodity: Commodity) -> Iterator[tuple[int, list[_Path]]]:
    """Yield each trip's paths, found backwards along the fullest edges, without the cycles."""
    network, space = state.network, origin_space(state.network)
    space.flow[commodity.edges] = commodity.flow
    size = state.kernels.list_shares(network, space, numpy.uint32(commodity.source))
    left, tail, entering = space.flow.tolist(), network.tail.tolist(), defaultdict(list)
    for edge in space.edge[:size].tolist():
        entering[int(network.head[edge])].append(edge)
    for trip in sorted(commodity.trips.tolist(), key=network.demand.__getitem__):
        own: list[_Path] = []
        lacking = demand = float(network.demand[trip])
        while lacking > _TRACE * demand and entering[int(network.target[trip])]:
            node, edges = int(network.target[trip]), []
            while node != commodity.source:
                edges.append(max(entering[node], key=left.__getitem__))
                node = tail[edges[-1]]
            if (amount := min(lacking, *map(left.__getitem__, edges))) <= _TRACE * demand:
                break
            for edge in edges:
                left[edge] -= amount
            own.append((amount, edges[::-1]))
            lacking -= amount
        yield trip, [(amount * demand / (demand - lacking), edges) for amount, edges in own]
