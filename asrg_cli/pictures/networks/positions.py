"""Lay out a network round positions of its nodes, and test the positions that a user gives."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy

from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import kind_of, listed, located, quoted
from asrg.network.members import Edge
from asrg.numbers.rationals import as_fraction
from asrg_cli.pictures.networks.layout import Arrangement, Point

_SHORT_EDGE = 3.0  # In units, each of which holds one label.
_CLEARANCE = 0.6
_LABEL_ROOM, _CURVE_ROOM = 1.0, 0.3


def with_zones_placed(game: Game, positions: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Put each zone that has no position at the mean of its neighbours' positions."""
    if not isinstance(positions, Mapping):
        return positions
    given = {str(node): point for node, point in positions.items()}
    around: dict[str, dict[str, Point]] = {zone: {} for zone in game.zones if zone not in given}
    for edge in game.edges:
        for zone, other in (edge.source, edge.target), (edge.target, edge.source):
            if zone in around and other in given:
                with located(f"the position of node {quoted(other)}"):
                    around[zone][other] = _point(given[other])
    return given | {
        zone: numpy.mean([*own.values()], axis=0) for zone, own in around.items() if own
    }


def checked_positions(
    edges: Iterable[Edge], positions: Mapping[Any, Any], *, apart: bool = True
) -> dict[str, Point]:
    """Return each node's point, y upwards; refuse a missing one, or two that are not `apart`."""
    if not isinstance(positions, Mapping):
        raise InputError(
            f"positions must map each node to its x and y, not be {kind_of(positions)}"
        )
    given = {str(node): point for node, point in positions.items()}
    nodes = dict.fromkeys(node for edge in edges for node in (edge.source, edge.target))
    if missing := [quoted(node) for node in nodes if node not in given]:
        raise InputError(
            f"there is no position for the node{'s' * (len(missing) > 1)} {listed(missing, 5)}"
        )
    points: dict[str, Point] = {}
    owners: dict[Point, str] = {}
    for node in nodes:
        with located(f"the position of node {quoted(node)}"):
            points[node] = _point(given[node])
            if (other := owners.setdefault(points[node], node)) != node and apart:
                raise InputError(f"node {quoted(other)} has it too")
    return points


def placed(edges: Sequence[Edge], positions: Mapping[str, Point]) -> Arrangement:
    """Return straight routes, bent only to part edges with the same ends or to pass a node."""
    bundles: dict[tuple[str, ...], list[Edge]] = {}
    for edge in edges:
        if edge.source != edge.target:
            bundles.setdefault(tuple(sorted((edge.source, edge.target))), []).append(edge)
    lengths = sorted(math.dist(positions[a], positions[b]) for a, b in bundles) or [1.0]
    scale = _SHORT_EDGE / (lengths[len(lengths) // 8] or 1)
    nodes = {node: (scale * x, -scale * y) for node, (x, y) in positions.items()}
    routes = {}
    for (first, second), bundle in bundles.items():
        a, b = complex(*nodes[first]), complex(*nodes[second])
        along = (b - a) / (abs(b - a) or 1)
        others = ((complex(*point) - a) / (along or 1) for point in nodes.values())
        blocked = any(
            _CLEARANCE < z.real < abs(b - a) - _CLEARANCE and abs(z.imag) < _CLEARANCE
            for z in others
        )
        for k, edge in enumerate(bundle):
            offset = k + 1.2 if blocked else k - (len(bundle) - 1) / 2
            middle = (a + b) / 2 - 1j * along * offset
            routes[edge.id] = [nodes[edge.source], (middle.real, middle.imag), nodes[edge.target]]
    return Arrangement(nodes, routes, is_to_scale=True, spots=_spots(routes))


def _spots(routes: Mapping[str, Sequence[Point]]) -> dict[str, Point]:
    """Slide each label along its edge, away from the nodes and from other labels and edges."""

    def at(route: Sequence[Point], t: float) -> complex:
        start, middle, end = (complex(*point) for point in route)
        return start + t * (end - start) + 2 * t * (1 - t) * (2 * middle - start - end)

    spots = {edge: at(route, 0.5) for edge, route in routes.items()}
    nodes = {complex(*route[end]) for route in routes.values() for end in (0, -1)}
    curves = numpy.array([[at(route, k / 20) for k in range(21)] for route in routes.values()])
    for n, (edge, route) in [*enumerate(routes.items())] * 3:
        others = [*nodes, *(spot for other, spot in spots.items() if other != edge)]
        choices = [at(route, t) for t in (0.5, 0.38, 0.62, 0.28, 0.72)]
        crossing = numpy.delete(curves, n, axis=0)
        rooms = [
            min([_LABEL_ROOM, *(abs(z - other) for other in others)])
            + 2 * abs(crossing - z).min(initial=_CURVE_ROOM)
            for z in choices
        ]
        spots[edge] = choices[rooms.index(max(rooms))]
    return {edge: (z.real, z.imag) for edge, z in spots.items()}


def _point(value: Any) -> Point:
    try:
        x, y = [] if isinstance(value, str | Mapping) else list(value)
    except (TypeError, ValueError):
        raise InputError(f"expected x and y, not {kind_of(value)}") from None
    if max(abs(x := as_fraction(x)), abs(y := as_fraction(y))) > 10**100:
        raise InputError("it is too far out to be drawn")
    return float(x), float(y)
