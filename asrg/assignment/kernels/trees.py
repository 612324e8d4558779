"""Add each trip's path of least marginal cost, from one tree for each player and origin."""

from typing import NamedTuple

import numpy

from asrg.assignment.kernels.arrays import NONE, Curves, Floats, Indices, Loads, Network, Paths


class TreeSpace(NamedTuple):
    """Working space for one player and one tree."""

    own_flow: Floats  # For each edge
    price: Floats  # For each edge, the player's marginal cost
    distance: Floats  # For each node
    parent: Indices  # For each node, the last edge of its cheapest path
    wanted_by: Indices  # For each node, 1 + the latest origin that has a trip to it
    heap_key: Floats
    heap_node: Indices


def tree_space(network: Network) -> TreeSpace:
    """Return working space for a network."""
    edges, nodes = len(network.tail), len(network.is_zone)
    return TreeSpace(
        numpy.zeros(edges),
        numpy.zeros(edges),
        numpy.zeros(nodes),
        numpy.zeros(nodes, numpy.uint32),
        numpy.zeros(nodes, numpy.uint32),
        numpy.zeros(edges + 2),
        numpy.zeros(edges + 2, numpy.uint32),
    )


def add_flows(paths: Paths, first_trip: int, end_trip: int, flows: Floats) -> None:
    """Add the flows of a run of trips to those on the edges."""
    for path in range(paths.first_path[first_trip], paths.first_path[end_trip]):
        amount = paths.flow[path]
        for place in range(paths.first_edge[path], paths.first_edge[path + 1]):
            flows[paths.edge[place]] += amount


def renew_paths(
    network: Network, curves: Curves, loads: Loads, old: Paths, new: Paths, space: TreeSpace
) -> tuple[float, float]:
    """Copy the used paths from `old` to `new`, and add the cheapest ones.

    Return what the old flow pays at its marginal costs, and how much of that cheapest paths would
    save. The first is NONE if `new` is too small.
    """
    paid = excess = 0.0
    path_count = edge_count = 0
    for player in range(len(network.market_power)):
        _set_prices(network, curves, loads, old, space, player)
        for origin in range(network.first_origin[player], network.first_origin[player + 1]):
            _grow_tree(network, space, origin)
            for trip in range(network.first_trip[origin], network.first_trip[origin + 1]):
                begin, end = old.first_path[trip], old.first_path[trip + 1]
                needed = len(space.distance) + old.first_edge[end] - old.first_edge[begin]
                if edge_count + needed > len(new.edge):
                    return NONE, 0.0
                least, is_known = space.distance[network.target[trip]], False
                for path in range(begin, end):
                    if old.flow[path] > 0:
                        price = 0.0
                        for place in range(old.first_edge[path], old.first_edge[path + 1]):
                            new.edge[edge_count] = old.edge[place]
                            price += space.price[old.edge[place]]
                            edge_count += 1
                        paid += old.flow[path] * price
                        excess += old.flow[path] * (price - least)
                        is_known |= price <= least  # Both are summed in the same order.
                        new.flow[path_count] = old.flow[path]
                        path_count += 1
                        new.first_edge[path_count] = edge_count
                if not is_known:
                    edge_count = _trace(network, space, origin, trip, new.edge, edge_count)
                    new.flow[path_count] = network.demand[trip] if begin == end else 0.0
                    path_count += 1
                    new.first_edge[path_count] = edge_count
                new.first_path[trip + 1] = path_count
    return paid, excess


def _set_prices(
    network: Network, curves: Curves, loads: Loads, paths: Paths, space: TreeSpace, player: int
) -> None:
    power, own = network.market_power[player], space.own_flow
    for edge in range(len(own)):
        own[edge] = loads.total[edge] if network.planned else 0.0
    if power and not network.planned:
        first, end = network.first_origin[player], network.first_origin[player + 1]
        add_flows(paths, network.first_trip[first], network.first_trip[end], own)
    for edge in range(len(own)):
        price = marginal_cost(loads, edge, power * own[edge])
        space.price[edge] = numpy.inf if network.is_restricted[player] else price
    for place in range(network.first_listed[player], network.first_listed[player + 1]):
        curve = network.listed_curve[place]
        space.price[curves.edge[curve]] = marginal_cost(
            loads, curve, power * own[curves.edge[curve]]
        )


def marginal_cost(loads: Loads, curve: int, weighted_flow: float) -> float:
    """Return l + toll + ν f l′, given ν f."""
    return float(loads.jets[curve, 0] + weighted_flow * loads.jets[curve, 1])


def _grow_tree(network: Network, space: TreeSpace, origin: int) -> None:
    """Dijkstra's method with a binary heap, until all the origin's targets are settled."""
    distance, keys, nodes = space.distance, space.heap_key, space.heap_node
    for node in range(len(distance)):
        distance[node] = numpy.inf
    waiting = 0
    for trip in range(network.first_trip[origin], network.first_trip[origin + 1]):
        space.wanted_by[network.target[trip]] = origin + 1
        waiting += 1
    source = network.origin[origin]
    distance[source], keys[1], nodes[1], size = 0.0, 0.0, source, 1
    while size and waiting:
        reached, node = keys[1], nodes[1]
        key, size, hole = keys[size], size - 1, 1
        while 2 * hole <= size:
            child = 2 * hole + int(keys[2 * hole + 1] < keys[2 * hole])
            if keys[child] >= key:
                break
            keys[hole], nodes[hole], hole = keys[child], nodes[child], child
        keys[hole], nodes[hole] = key, nodes[size + 1]
        if reached > distance[node]:
            continue
        waiting -= int(space.wanted_by[node] == origin + 1)
        if network.is_zone[node] and node != source:
            continue
        for place in range(network.first_out[node], network.first_out[node + 1]):
            edge = network.out_edge[place]
            key, head = reached + space.price[edge], network.head[edge]
            if key < distance[head]:
                distance[head], space.parent[head] = key, edge
                hole = size = size + 1
                while hole > 1 and keys[hole >> 1] > key:
                    keys[hole], nodes[hole], hole = keys[hole >> 1], nodes[hole >> 1], hole >> 1
                keys[hole], nodes[hole] = key, head


def _trace(
    network: Network, space: TreeSpace, origin: int, trip: int, edges: Indices, begin: int
) -> int:
    """Write a trip's path in the tree to `edges`, and return where it ends."""
    node, end = network.target[trip], begin
    while node != network.origin[origin] and space.distance[node] < numpy.inf:
        edges[end] = space.parent[node]
        node, end = network.tail[space.parent[node]], end + 1
    for step in range((end - begin) // 2):
        edges[begin + step], edges[end - 1 - step] = edges[end - 1 - step], edges[begin + step]
    return end
