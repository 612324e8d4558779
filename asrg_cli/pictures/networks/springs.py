"""Place a network as if a spring, as long as their distance in it, joined every two nodes.

This is stress majorization, started from classical scaling. In a large network each node is tied
only to its neighbours and to some pivots, so that a step takes time linear in the size.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph

from asrg.network.members import Edge
from asrg_cli.pictures.networks.layout import Point

_MOST_PIVOTS = 150  # More change a picture of 1,000 nodes by less than the eye can tell.
_STEPS = 150
_DAMPING = 0.8  # All nodes move at once, and with whole steps two neighbours would swap for ever.
_JITTER = 0.01  # In edges. It parts nodes that are at the same distance from every pivot.


def spring_positions(edges: Sequence[Edge]) -> dict[str, Point]:
    """Return positions that suit roads. The same edges always give the same positions."""
    nodes = list(dict.fromkeys(node for edge in edges for node in (edge.source, edge.target)))
    index = {node: k for k, node in enumerate(nodes)}
    pairs = {(index[edge.source], index[edge.target]) for edge in edges}
    pieces = csgraph.connected_components(_graph(pairs, len(nodes)), directed=False)[1]
    firsts = numpy.unique(pieces, return_index=True)[1].tolist()
    graph = _graph(pairs | set(pairwise(firsts)), len(nodes))
    pivots, distances = _pivots(graph, len(nodes))
    points = _settled(_classical_scaling(distances), graph, pivots, distances)
    return {node: (float(z.real), float(z.imag)) for node, z in zip(nodes, points, strict=True)}


def _graph(pairs: set[tuple[int, int]], size: int) -> coo_array:
    both = sorted({pair for a, b in pairs if a != b for pair in ((a, b), (b, a))})
    rows, columns = numpy.array(both, dtype=numpy.int32).reshape(-1, 2).T
    return coo_array((numpy.ones(len(both)), (rows, columns)), shape=(size, size))


def _pivots(graph: coo_array, size: int) -> tuple[list[int], NDArray[numpy.float64]]:
    """Pick each pivot as far as possible from the others; return each node's distance to each."""
    pivots, columns, nearest = [], [], numpy.full(size, numpy.inf)
    compressed = graph.tocsr()
    for _ in range(min(size, _MOST_PIVOTS)):
        pivots.append(int(nearest.argmax()))
        columns.append(csgraph.dijkstra(compressed, indices=pivots[-1]))
        nearest = numpy.minimum(nearest, columns[-1])
    return pivots, numpy.array(columns).T


def _classical_scaling(distances: NDArray[numpy.float64]) -> NDArray[numpy.complex128]:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    left, sizes, _ = numpy.linalg.svd(centred, full_matrices=False)
    points = (left[:, :2] * numpy.sqrt(sizes[:2])) @ numpy.array([1, 1j])[: len(sizes)]
    points *= distances.max() / 2 / (abs(points).max() or 1)
    noise = numpy.random.default_rng(0).normal(0, _JITTER, (len(points), 2)) @ [1, 1j]
    return numpy.asarray(points + noise, dtype=numpy.complex128)


def _settled(
    points: NDArray[numpy.complex128],
    graph: coo_array,
    pivots: Sequence[int],
    distances: NDArray[numpy.float64],
) -> NDArray[numpy.complex128]:
    """Move each node to the weighted mean of the places where its springs would be at rest."""
    stands_for = numpy.bincount(distances.argmin(axis=1), minlength=len(pivots))
    weights = (distances > 1) * numpy.minimum(stands_for, distances) / (distances**2 + 1e-9)
    totals = weights.sum(axis=1) + numpy.bincount(graph.row, minlength=len(points)) + 1e-9
    for _ in range(_STEPS):
        away = points[:, None] - points[pivots]
        pull = (weights * (distances / (abs(away) + 1e-9) - 1) * away).sum(axis=1)
        along = points[graph.row] - points[graph.col]
        numpy.add.at(pull, graph.row, (1 / (abs(along) + 1e-9) - 1) * along)
        points = points + _DAMPING * pull / totals
    return points
