"""Paths, distances and cycles among some of a part's edges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import networkx

from gadget.kkt.parts import Pair, Part

_FEW_EDGES = 24


def graph_of(part: Part, edges: Iterable[int]) -> networkx.MultiDiGraph[int]:
    """Return the graph on some of the part's edges, keyed by their numbers."""
    graph: networkx.MultiDiGraph[int] = networkx.MultiDiGraph()
    for e in edges:
        graph.add_edge(*part.ends[e], key=e)
    return graph


def simple_paths(part: Part, i: int, edges: Iterable[int]) -> Iterator[tuple[int, ...]]:
    """Yield a leg's simple paths on these edges."""
    leg, graph = part.legs[i], graph_of(part, edges)
    graph.add_nodes_from((leg.source, leg.target))
    paths: Iterable[list[Any]] = networkx.all_simple_edge_paths(graph, leg.source, leg.target)
    return (tuple(key for _, _, key in path) for path in paths)


def usable_edges(part: Part, i: int, edges: Sequence[int]) -> set[int]:
    """Return those of the edges on a simple path of the leg; in a large graph, on a walk."""
    leg, graph = part.legs[i], graph_of(part, edges)
    if len(edges) <= _FEW_EDGES and not networkx.is_directed_acyclic_graph(graph):
        return {e for path in simple_paths(part, i, edges) for e in path}
    graph.add_nodes_from((leg.source, leg.target))
    ahead = networkx.descendants(graph, leg.source) | {leg.source}
    behind = networkx.ancestors(graph, leg.target) | {leg.target}
    return {e for e in edges if part.ends[e][0] in ahead and part.ends[e][1] in behind}


def distances(part: Part, lengths: Mapping[int, Any], start: int) -> dict[int, Any]:
    """Return the distances from start along the edges given, whose lengths are exact and >= 0."""

    def shortest(_tail: int, _head: int, keys: Mapping[Any, Any]) -> Any:
        return min(lengths[e] for e in keys)

    graph = graph_of(part, lengths)
    graph.add_node(start)
    return networkx.single_source_dijkstra_path_length(graph, start, weight=shortest)


def slacks_of(part: Part, marginal: Mapping[Pair, Any]) -> dict[Pair, Any]:
    """Return by how much each edge misses being on a cheapest way to its head."""
    slacks = {}
    for i, leg in enumerate(part.legs):
        distance = distances(part, {e: marginal[i, e] for e in leg.edges}, leg.source)
        for e in leg.edges:
            tail, head = part.ends[e]
            slacks[i, e] = marginal[i, e] + distance[tail] - distance[head]
    return slacks


def runs_in_a_circle(part: Part, pairs: Sequence[Pair]) -> bool:
    """Return whether some leg's edges among the pairs hold a directed cycle."""
    graphs = (graph_of(part, (e for j, e in pairs if j == i)) for i in range(len(part.legs)))
    return not all(map(networkx.is_directed_acyclic_graph, graphs))


def holds_a_cycle(part: Part, pairs: Iterable[Pair]) -> bool:
    """Return whether some leg's edges among the pairs hold a cycle, directions aside."""
    joined: networkx.utils.UnionFind[Pair] = networkx.utils.UnionFind()
    for i, e in pairs:
        tail, head = ((i, node) for node in part.ends[e])
        if joined[tail] == joined[head]:
            return True
        joined.union(tail, head)
    return False
