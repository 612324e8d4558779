"""From paths to a flow without cycles for each origin, in the order that a certificate lists it."""

from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from asrg.assignment.kernels.arrays import Indices, Integers, Network

_UNSEEN, _OPEN, _DONE = 0, 1, 2
_ROUNDING = 1e-9  # Flows in floats that differ by this share may be equal but for rounding.


class OriginSpace(NamedTuple):
    """Working space for a depth-first search, and the result for one origin."""

    rounding: float
    flow: NDArray[Any]  # For each edge
    state: Integers  # For each node
    cursor: Indices  # For each node, the next of its edges to try
    trail: Indices  # The edges from the origin to the current node
    order: Indices  # The nodes, each after all that it sends flow to
    edge: Indices  # The result: edges, each with the share that it brings
    share: NDArray[Any]  # of what its head has not yet received


def origin_space(network: Network, *, exact: bool = False) -> OriginSpace:
    """Return working space for floats, or if `exact` for Fractions, which only plain loops take."""
    edges, nodes = len(network.tail), len(network.is_zone)
    return OriginSpace(
        0 if exact else _ROUNDING,
        numpy.zeros(edges, object if exact else float),
        numpy.zeros(nodes, numpy.int64),
        numpy.zeros(nodes, numpy.uint32),
        numpy.zeros(nodes, numpy.uint32),
        numpy.zeros(nodes, numpy.uint32),
        numpy.zeros(edges, numpy.uint32),
        numpy.zeros(edges, object if exact else float),
    )


def list_shares(network: Network, space: OriginSpace, source: int) -> int:
    """Fill in `edge` and `share` from the `flow` of one origin, and return how many there are."""
    flow, nodes = space.flow, 0
    while not nodes:
        nodes = _sort_or_cancel(network, space, source)
    size = 0
    for position in range(nodes - 1):
        node, begin = space.order[position], size
        for place in range(network.first_in[node], network.first_in[node + 1]):
            edge = network.in_edge[place]
            if flow[edge] > 0 and space.state[network.tail[edge]] == _DONE:
                space.edge[size], size = edge, size + 1
                # The greatest flow comes last, so that no small one is a difference of large ones.
                if size - begin > 1 and flow[space.edge[size - 2]] > flow[edge]:
                    space.edge[size - 2], space.edge[size - 1] = edge, space.edge[size - 2]
        rest = 0
        for place in range(size - 1, begin - 1, -1):
            rest += flow[space.edge[place]]
            space.share[place] = flow[space.edge[place]] / rest
    return size


def _sort_or_cancel(network: Network, space: OriginSpace, source: int) -> int:
    """Fill in the `order` and return its length; or cancel one cycle of the flow, and return 0."""
    for node in range(len(space.state)):
        space.state[node], space.cursor[node] = _UNSEEN, network.first_out[node]
    space.state[source], depth, done = _OPEN, 0, 0
    while depth >= 0:
        node = network.head[space.trail[depth - 1]] if depth else source
        if space.cursor[node] == network.first_out[node + 1]:
            space.state[node], space.order[done] = _DONE, node
            depth, done = depth - 1, done + 1
            continue
        edge = network.out_edge[space.cursor[node]]
        space.cursor[node] += 1
        if space.flow[edge] > 0 and space.state[network.head[edge]] != _DONE:
            space.trail[depth], depth = edge, depth + 1
            if space.state[network.head[edge]] == _OPEN:
                _cancel(network, space, depth)
                return 0
            space.state[network.head[edge]] = _OPEN
    return done


def _cancel(network: Network, space: OriginSpace, end: int) -> None:
    """Take the least flow off the cycle that ends the trail.

    Only the last of the least edges is emptied. Its head has another way in, so rounding cannot
    cut off a tiny trip.
    """
    flow, trail, begin = space.flow, space.trail, end - 1
    least = flow[trail[begin]]
    while network.tail[trail[begin]] != network.head[trail[end - 1]]:
        begin -= 1
        least = min(least, flow[trail[begin]])
    emptied = begin
    for place in range(begin, end):
        if flow[trail[place]] <= least * (1 + space.rounding):
            emptied = place
        flow[trail[place]] = max(flow[trail[place]] - least, least * space.rounding**3)
    flow[trail[emptied]] = 0
