"""Place a network in columns, so that flow runs from left to right and few edges cross.

This is Sugiyama's method. Every edge has a waypoint in each column that it passes, and at least
one, which gives its label a place and keeps parallel edges apart.
"""

import random
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from statistics import fmean

import networkx

from asrg.network.members import Edge

Point = tuple[float, float]
_STARTS = 40
_SWEEPS = 60


@dataclass(frozen=True)
class Arrangement:
    """Positions in columns and rows. A route runs from an edge's source to its target.

    If it `is_to_scale`, a column must be drawn as wide as a row is high. An edge's label is at
    its middle, unless `spots` has another place for it.
    """

    nodes: Mapping[str, Point]
    routes: Mapping[str, Sequence[Point]]
    is_to_scale: bool = False
    spots: Mapping[str, Point] = field(default_factory=dict)


def layout(all_edges: Sequence[Edge], sources: Sequence[str]) -> Arrangement:
    """Return the layout of all edges but loops, which no path can use."""
    edges = [edge for edge in all_edges if edge.source != edge.target]
    column: dict[Hashable, int] = {
        node: 2 * rank for node, rank in _ranks(all_edges, sources).items()
    }
    chains: dict[str, list[Hashable]] = {}
    graph: networkx.Graph[Hashable] = networkx.Graph()
    graph.add_nodes_from(column)
    for edge in edges:
        start, end = column[edge.source], column[edge.target]
        step = 1 if start < end else -1
        waypoints = {(edge.id, x): x for x in range(start + step, end, step)}
        column.update(waypoints.items())
        chains[edge.id] = [edge.source, *waypoints, edge.target]
        networkx.add_path(graph, chains[edge.id])
    layers = [[v for v in graph if column[v] == x] for x in range(max(column.values()) + 1)]
    row = _rows(graph, _untangled(graph, layers))
    place = {v: (float(column[v]), row[v]) for v in graph}
    return Arrangement(
        {v: point for v, point in place.items() if isinstance(v, str)},
        {edge: [place[v] for v in chain] for edge, chain in chains.items()},
    )


def _ranks(edges: Sequence[Edge], sources: Sequence[str]) -> dict[str, int]:
    """Rank the nodes by their longest path from a source, with each cycle's last edge reversed."""
    graph = networkx.DiGraph([(edge.source, edge.target) for edge in edges])
    root = ""  # No node has this name.
    searched = networkx.DiGraph([(root, v) for v in (*sources, *graph)])
    searched.add_edges_from(graph.edges)
    finished = [v for v in networkx.dfs_postorder_nodes(searched, root) if v in graph]
    rank: dict[str, int] = {}
    for node in reversed(finished):
        earlier = (rank[v] + 1 for v in networkx.all_neighbors(graph, node) if v in rank)
        rank[node] = max(earlier, default=0)
    for node in finished:  # A node with nothing before it moves up to its first neighbour.
        if not rank[node]:
            later = (rank[v] - 1 for v in networkx.all_neighbors(graph, node) if v != node)
            rank[node] = min(later, default=0)
    return {node: rank[node] for node in graph}


def _untangled(
    graph: "networkx.Graph[Hashable]", layers: list[list[Hashable]]
) -> list[list[Hashable]]:
    """From several seeded starts, sort each column by its neighbours' places; keep the best."""
    shuffler = random.Random(0)
    tries = []
    for start in range(_STARTS):
        ordered = [sorted(own, key=lambda _: start * shuffler.random()) for own in layers]
        for direction in 1, -1, 1, -1:
            for fixed, free in pairwise(ordered[::direction]):
                place = {v: (k + 0.5) / len(fixed) for k, v in enumerate(fixed)}
                mean = {
                    v: fmean([place[w] for w in graph[v] if w in place] or [(k + 0.5) / len(free)])
                    for k, v in enumerate(free)
                }
                free.sort(key=mean.__getitem__)
        tries.append(ordered)
    return min(tries, key=lambda own: sum(_crossings(graph, *pair) for pair in pairwise(own)))


def _crossings(
    graph: "networkx.Graph[Hashable]", left: list[Hashable], right: list[Hashable]
) -> int:
    place = {v: k for k, v in enumerate(right)}
    links = [(k, place[w]) for k, v in enumerate(left) for w in graph[v] if w in place]
    return sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(links, 2))


def _rows(graph: "networkx.Graph[Hashable]", layers: list[list[Hashable]]) -> dict[Hashable, float]:
    """Move everything towards its neighbours, keeping each column's order and a row's distance."""
    row = {v: k - (len(layer) - 1) / 2 for layer in layers for k, v in enumerate(layer)}
    for sweep in range(_SWEEPS):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            pools: list[list[float]] = []
            for k, v in enumerate(layer):
                pools.append([fmean([row[w] for w in graph[v]] or [row[v]]) - k])
                while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
                    pools[-2:] = [pools[-2] + pools[-1]]
            levels = (fmean(pool) for pool in pools for _ in pool)
            row |= {v: level + k for k, (v, level) in enumerate(zip(layer, levels, strict=True))}
    return row
