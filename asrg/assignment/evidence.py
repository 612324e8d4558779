"""A certificate's field "flows". It gives shares, from which the checker builds an exact flow."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy

from asrg.assignment.curves import kinked_pieces
from asrg.assignment.kernels.origins import OriginSpace, list_shares, origin_space
from asrg.assignment.network import Model
from asrg.assignment.proving import Evidence
from asrg.assignment.state import Iterate
from asrg.numbers.rationals import fraction_text

GRID = "1e30"  # Rounding a flow to this grid loses nothing that a float holds.
_AT_KINK = 1e-13  # A total this near to a kink may be on its other side in the exact flow.


class OriginPath(NamedTuple):
    """An amount on a path from an origin, which is given by the indices of its edges."""

    origin: str
    edges: tuple[int, ...]
    amount: Any


def evidence_of(model: Model, iterate: Iterate) -> Evidence:
    """Return the evidence for a flow of the search."""
    network, kernels, space = model.network, iterate.kernels, origin_space(model.network)
    first_origin, first_trip = network.first_origin.tolist(), network.first_trip.tolist()
    kinks, evidence = _kinks(model, iterate), {}
    for player, group in enumerate(model.groups):
        origins = {}
        for origin in range(first_origin[player], first_origin[player + 1]):
            space.flow[:] = 0
            kernels.add_flows(iterate.paths, first_trip[origin], first_trip[origin + 1], space.flow)
            size = kernels.list_shares(network, space, network.origin[origin])
            origins[model.nodes[network.origin[origin]]] = _steps(space, size, repr)
        evidence[group.first.id] = entry = {"grid": GRID, "origins": origins}
        if kinks and network.market_power[player]:
            used = numpy.flatnonzero(model.own_flow(iterate.paths, player, kernels)).tolist()
            if own := [kinks[c] for e in used if (c := group.own_curves.get(e, e)) in kinks]:
                entry["kinks"] = own
    return evidence


def path_flows(model: Model, iterate: Iterate) -> dict[str, list[OriginPath]]:
    """Return the used paths of the first player of each group, with that one's amounts."""
    network, paths = model.network, iterate.paths
    first_path = paths.first_path[network.first_trip].tolist()
    first_origin, first_edge = network.first_origin.tolist(), paths.first_edge.tolist()
    return {
        group.first.id: [
            OriginPath(
                model.nodes[network.origin[origin]],
                tuple(paths.edge[first_edge[path] : first_edge[path + 1]].tolist()),
                float(paths.flow[path]) / group.size,
            )
            for origin in range(first_origin[player], first_origin[player + 1])
            for path in range(first_path[origin], first_path[origin + 1])
            if paths.flow[path] > 0
        ]
        for player, group in enumerate(model.groups)
    }


def exact_evidence(model: Model, flows: Mapping[str, Iterable[OriginPath]]) -> Evidence:
    """Return evidence for exactly these Fractions on paths, less any cycles that they form."""
    space, evidence = origin_space(model.network, exact=True), {}
    node = {name: number for number, name in enumerate(model.nodes)}
    for player, paths in flows.items():
        by_origin, origins = defaultdict(list), {}
        for origin, edges, amount in paths:
            by_origin[origin].append((list(edges), Fraction(amount)))
        for origin, own in by_origin.items():
            space.flow[:] = 0
            for listed, amount in own:
                space.flow[listed] += amount
            size = list_shares(model.network, space, node[origin])
            origins[origin] = _steps(space, size, fraction_text)
        grid = math.lcm(*{amount.denominator for own in by_origin.values() for _, amount in own})
        evidence[player] = {"grid": fraction_text(grid), "origins": origins}
    return evidence


def _steps(space: OriginSpace, size: int, text: Callable[[Any], str]) -> list[Any]:
    steps: list[Any] = space.edge[:size].tolist()
    partial = numpy.flatnonzero(space.share[:size] != 1)
    for place, share in zip(partial.tolist(), space.share[partial].tolist(), strict=True):
        steps[place] = [steps[place], text(share)]
    return steps


def _kinks(model: Model, iterate: Iterate) -> dict[int, list[Any]]:
    """Return for each curve whose total is on a ramp: the edge, the kink and the ramp's height."""
    tables, kinks = model.tables, {}
    for piece, number in zip(*kinked_pieces(tables), strict=True):
        curve, height = model.curves[number], float(iterate.ramp_height[piece])
        if 0 < height < 1 or abs(iterate.totals[curve.edge] / tables.start[piece] - 1) < _AT_KINK:
            kink = curve.cost.pieces[piece - tables.first_piece[number] - 1].upto or 0
            kinks[int(number)] = [curve.edge, fraction_text(kink), repr(height)]
    return kinks
