"""Paths, distances and cycles among some of a part's edges.

These run thousands of times on tiny graphs, where building a networkx graph costs more than all
the rest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from typing import Any

from flint import fmpq

from gadget.kkt.parts import Pair, Part

_FEW_EDGES = 24


class Forest:
    """Disjoint sets of nodes, which edges join."""

    def __init__(self) -> None:
        self._above: dict[Hashable, Hashable] = {}

    def root(self, node: Hashable) -> Hashable:
        """Return the node that stands for this one's set."""
        while (parent := self._above.get(node, node)) != node:
            self._above[node] = self._above.get(parent, parent)
            node = parent
        return node

    def join(self, first: Hashable, second: Hashable) -> bool:
        """Add an edge; return False if it closes a cycle."""
        first, second = self.root(first), self.root(second)
        self._above[second] = first
        return first != second


def simple_paths(part: Part, i: int, edges: Iterable[int]) -> Iterator[tuple[int, ...]]:
    """Yield a leg's simple paths on these edges."""
    leg, edges = part.legs[i], list(edges)
    useful = distances(part, dict.fromkeys(edges, 0), leg.target, backward=True)
    leaving = _leaving(part, (e for e in edges if part.ends[e][1] in useful), backward=False)
    stack: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((leg.source,), ())]
    while stack:
        nodes, path = stack.pop()
        if nodes[-1] == leg.target:
            yield path
        else:
            onward = reversed(leaving[nodes[-1]])
            stack += [((*nodes, head), (*path, e)) for e, head in onward if head not in nodes]


def usable_edges(part: Part, i: int, edges: Sequence[int]) -> set[int]:
    """Return those of the edges on a simple path of the leg; in a large graph, on a walk."""
    if len(edges) <= _FEW_EDGES and runs_in_a_circle(part, [(i, e) for e in edges]):
        return {e for path in simple_paths(part, i, edges) for e in path}
    leg, lengths = part.legs[i], dict.fromkeys(edges, 0)
    ahead = distances(part, lengths, leg.source)
    behind = distances(part, lengths, leg.target, backward=True)
    return {e for e in edges if part.ends[e][0] in ahead and part.ends[e][1] in behind}


def in_units(value: fmpq, exponent: int) -> int:
    """Return how many whole times 10^exponent goes into the value.

    Integers compare a hundred times faster than FLINT's rationals, which counts in a large graph.
    """
    top, bottom = int(value.p), int(value.q)
    return top // (bottom * _power(exponent)) if exponent > 0 else top * _power(-exponent) // bottom


@cache
def _power(exponent: int) -> int:
    return int(10**exponent)


def distances(
    part: Part, lengths: Mapping[int, Any], start: int, *, backward: bool = False
) -> dict[int, Any]:
    """Return the distances from start, or to it, along the edges given. No length is negative."""
    return _dijkstra(part, lengths, start, backward)[0]


def shortest_tree(
    part: Part, lengths: Mapping[int, Any], start: int, backward: bool
) -> dict[int, int]:
    """Return the last edge of a shortest way to each node, nearest first; -1 for the start."""
    return _dijkstra(part, lengths, start, backward)[1]


def cheapest_path(part: Part, i: int, lengths: Mapping[int, Any]) -> list[int]:
    """Return a shortest path of the leg along the edges given, from its end backwards."""
    leg, path = part.legs[i], []
    entering, node = shortest_tree(part, lengths, leg.source, False), leg.target
    while node != leg.source:
        path.append(entering[node])
        node = part.ends[path[-1]][0]
    return path


def slacks_of(part: Part, marginal: Mapping[Pair, Any]) -> dict[Pair, Any]:
    """Return by how much each edge misses being on a cheapest way to its head."""
    slacks = {}
    for i, leg in enumerate(part.legs):
        distance = distances(part, {e: marginal[i, e] for e in leg.edges}, leg.source)
        for e in leg.edges:
            tail, head = part.ends[e]
            slacks[i, e] = marginal[i, e] + distance[tail] - distance[head]
    return slacks


def potentials_of(
    part: Part, i: int, forward: Mapping[int, Any], backward: Mapping[int, Any]
) -> dict[int, Any] | None:
    """Return potentials that rise by at most `forward[e]`, and by at least `backward[e]`; or None.

    They exist exactly if the leg cannot gain by moving flow round a cycle (Bellman and Ford).
    """
    potentials = distances(part, forward, part.legs[i].source)
    arcs = [(*part.ends[e][::-1], -length) for e, length in backward.items()]
    arcs += [(*part.ends[e], length) for e, length in forward.items()]
    for _ in potentials:
        settled = True
        for tail, head, length in arcs:
            if potentials[tail] + length < potentials[head]:
                potentials[head], settled = potentials[tail] + length, False
        if settled:
            return potentials
    return None


def runs_in_a_circle(part: Part, pairs: Iterable[Pair]) -> bool:
    """Return whether some leg's edges among the pairs hold a directed cycle."""
    sorter: TopologicalSorter[Pair] = TopologicalSorter()
    for i, e in pairs:
        sorter.add((i, part.ends[e][1]), (i, part.ends[e][0]))
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False


def holds_a_cycle(part: Part, pairs: Iterable[Pair]) -> bool:
    """Return whether some leg's edges among the pairs hold a cycle, directions aside."""
    forest = Forest()
    return not all(forest.join((i, part.ends[e][0]), (i, part.ends[e][1])) for i, e in pairs)


def _leaving(part: Part, edges: Iterable[int], backward: bool) -> dict[int, list[Pair]]:
    leaving = defaultdict(list)
    for e in edges:
        leaving[part.ends[e][backward]].append((e, part.ends[e][not backward]))
    return leaving


def _dijkstra(
    part: Part, lengths: Mapping[int, Any], start: int, backward: bool
) -> tuple[dict[int, Any], dict[int, int]]:
    """Return each node's distance, and the last edge of a shortest way to it."""
    leaving, distance, entering = _leaving(part, lengths, backward), {}, {}
    queue: list[tuple[Any, int, int]] = [(0, start, -1)]
    while queue:
        far, node, last = heappop(queue)
        if node not in distance:
            distance[node], entering[node] = far, last
            for e, head in leaving[node]:
                if head not in distance:
                    heappush(queue, (lengths[e] + far, head, e))
    return distance, entering
