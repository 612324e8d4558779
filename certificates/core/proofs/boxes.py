"""Interval Newton tests on the equations of one support, in rational arithmetic.

A flow on a support is a fixed path plus multiples z of the support's undirected cycles. It is
stationary when the marginal costs sum to zero round each cycle: one equation for each unknown.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import mul
from typing import Any

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.univariate import Interval, integers
from certificates.core.model.costs import marginal_cost
from certificates.core.model.parts import Pair, Part
from certificates.core.reading import fields, index, items, numbers, require

Walk = dict[Pair, int]
_ZERO = (Fraction(0), Fraction(0))


@dataclass(frozen=True)
class Support:
    """The pairs in use, a signed walk from each leg's source to its nodes, and a cycle basis."""

    pairs: set[Pair]
    routes: list[dict[int, Walk]]
    cycles: list[Walk]


def read_support(part: Part, data: Any) -> Support:
    """Grow a tree from each leg's source along its listed edges; the others close the cycles."""
    support = Support(set(), [], [])
    for i, listed in enumerate(items(data, len(part.legs))):
        route: dict[int, Walk] = {part.legs[i].source: {}}
        for e in (index(item, len(part.ends)) for item in items(listed)):
            tail, head = part.ends[e]
            require(
                e in part.legs[i].edges and (i, e) not in support.pairs,
                "a support has a foreign or repeated edge",
            )
            require(tail in route or head in route, "an edge of a support meets none before it")
            support.pairs.add((i, e))
            if head not in route:
                route[head] = {**route[tail], (i, e): 1}
            elif tail not in route:
                route[tail] = {**route[head], (i, e): -1}
            else:
                support.cycles.append({**between(route, head, tail), (i, e): 1})
        require(part.legs[i].target in route, "a support does not reach its target")
        support.routes.append(route)
    return support


def between(route: dict[int, Walk], start: int, end: int) -> Walk:
    """Return the signed walk in the tree from start to end."""
    back = {pair: -sign for pair, sign in route[start].items() if pair not in route[end]}
    return back | {pair: sign for pair, sign in route[end].items() if pair not in route[start]}


def contracts(
    part: Part,
    cycles: list[Walk],
    ranges: tuple[dict[Pair, Interval], list[Interval]],
    preconditioner: tuple[list[list[Fraction]], list[Fraction]],
    total_radii: dict[int, Fraction],
) -> list[Fraction]:
    """Return how far within its radius each cycle, then each total named, stays under I - C J.

    J is any Jacobian over the ranges of the flows and totals, and it acts on a change that is
    within all the radii. A leg's marginal cost moves by u per unit of the edge's total, and by a
    further a per unit of the leg's own flow.
    """
    (flows, totals), (inverse, radii), size = ranges, preconditioner, len(cycles)
    middle = [[Fraction(0)] * size for _ in cycles]
    crossing: dict[int, dict[int, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
    for row, cycle in enumerate(cycles):
        for (i, e), sign in cycle.items():
            crossing[e][i][row] = sign
    signs = {
        e: {n: s for own in legs.values() for n, s in own.items()} for e, legs in crossing.items()
    }
    doubts = []
    for e, legs in crossing.items():
        derivatives = {
            k: part.costs[k].derivatives(*totals[e]) for k in {part.pairs[i, e] for i in legs}
        }
        total_radius = total_radii.get(e, sum(radii[n] for n in signs[e]))
        for i, own in legs.items():
            (slopes, bends), nu = derivatives[part.pairs[i, e]], part.legs[i].nu
            u = [slopes[n] + nu * flows[i, e][n] * bends[n] for n in (0, 1)]
            a = [nu * slope for slope in slopes]
            doubt = (u[1] - u[0]) * total_radius + (a[1] - a[0]) * sum(radii[n] for n in own)
            doubts.append((own, abs(doubt) / 2))
            centres = (u[0] + u[1]) / 2, (u[0] + u[1] + a[0] + a[1]) / 2
            for (row, sign), (column, other) in product(own.items(), signs[e].items()):
                middle[column][row] += centres[column in own] * (sign * other)
    columns, margins = [integers(column) for column in middle], []
    watched = [({n: 1}, radius) for n, radius in enumerate(radii)]
    for form, radius in watched + [(signs.get(e, {}), r) for e, r in total_radii.items()]:
        weights = [sum(s * inverse[n][k] for n, s in form.items()) for k in range(size)]
        whole, unit = integers(weights)
        bound = sum(abs(sum(s * whole[n] for n, s in own.items())) * doubt for own, doubt in doubts)
        for k, (numerators, denominator) in enumerate(columns):
            entry = Fraction(sum(map(mul, whole, numerators)), denominator)
            bound += abs(entry - form.get(k, 0) * unit) * radii[k]
        margins.append(radius - bound / Fraction(unit))
    return margins


def read_preconditioner(
    size: int, inverse: Any, radii: Any
) -> tuple[list[list[Fraction]], list[Fraction]]:
    """Return a square matrix and a positive vector, both of that size."""
    require(all(radius > 0 for radius in numbers(radii)), "a radius is not positive")
    return [numbers(row, size) for row in items(inverse, size)], numbers(radii, size)


@dataclass(frozen=True)
class EnclosedEquilibrium:
    """The only stationary flow of a support in a small box."""

    support: Support
    flows: dict[Pair, Interval]
    rational = None

    def enclosure(self, bits: int) -> dict[Pair, Interval]:
        """Return bounds on each flow. They are those of the box, however many bits are asked."""
        return self.flows


def read_enclosed(part: Part, data: Any) -> EnclosedEquilibrium:
    """Return the equilibrium in a box, having checked by Krawczyk's test that there is one."""
    listed, centre, *matrices = fields(data, "support", "centre", "inverse", "radii")
    support = read_support(part, listed)
    cycles = support.cycles
    centre = numbers(centre, len(cycles))
    inverse, radii = read_preconditioner(len(cycles), *matrices)
    require(part.is_acyclic(support.pairs), "a support runs in a circle")
    flows = flows_in_box(part, support, centre, radii)
    require(all(low >= 0 for low, _ in flows.values()), "a flow in the box is negative")
    at_centre = _marginal_costs(
        part, flows_in_box(part, support, centre, [Fraction(0)] * len(cycles))
    )
    residual = [length(cycle, at_centre)[0] for cycle in cycles]
    margins = contracts(part, cycles, (flows, part.totals(flows)), (inverse, radii), {})
    for row, margin in zip(inverse, margins, strict=True):
        require(abs(sum(map(mul, row, residual))) < margin, "Krawczyk's test fails")
    marginal = _marginal_costs(part, flows)
    for i, (leg, route) in enumerate(zip(part.legs, support.routes, strict=True)):
        others = (e for e in leg.edges if (i, e) not in support.pairs)
        unused = [(*part.ends[e], marginal[i, e][0]) for e in others]
        depth = {leg.source: _ZERO}
        for node, walk in [*route.items()][1:]:  # Each walk is an earlier one and one more edge.
            (_, e), sign = last = next(reversed(walk.items()))
            before, step = depth[part.ends[e][sign < 0]], length(dict([last]), marginal)
            depth[node] = before[0] + step[0], before[1] + step[1]
        for start in route:
            detours = distances(unused, start)
            for end in detours.keys() & route.keys():
                require(  # The first bound is quick, and the second is sharp enough for a tie.
                    detours[end] >= depth[end][1] - depth[start][0]
                    or detours[end] >= length(between(route, start, end), marginal)[1],
                    f"leg {i} may have a cheaper path off its support",
                )
    return EnclosedEquilibrium(support, flows)


def flows_in_box(
    part: Part, support: Support, centre: list[Fraction], radii: list[Fraction]
) -> dict[Pair, Interval]:
    """Return bounds on the flows when each cycle's multiple is within its radius of the centre."""
    flows = dict.fromkeys(part.pairs, _ZERO)
    paths = [
        (route[leg.target], leg.demand, Fraction(0))
        for route, leg in zip(support.routes, part.legs, strict=True)
    ]
    for walk, amount, radius in [*paths, *zip(support.cycles, centre, radii, strict=True)]:
        for pair, sign in walk.items():
            low, high = flows[pair]
            flows[pair] = (low + sign * amount - radius, high + sign * amount + radius)
    return flows


def _marginal_costs(part: Part, flows: dict[Pair, Interval]) -> dict[Pair, Interval]:
    """Return bounds on the marginal costs, which grow with both the total and the own flow."""
    totals, result = part.totals(flows), {}
    at_ends = [
        (cost.at(totals[e][0]), cost.at(totals[e][1], right=True))
        for cost, e in zip(part.costs, part.carriers, strict=True)
    ]
    for (i, e), (low, high) in flows.items():
        (least, most), nu = at_ends[part.pairs[i, e]], part.legs[i].nu
        result[i, e] = marginal_cost(*least, low, nu), marginal_cost(*most, high, nu)
    return result


def length(walk: Walk, marginal: dict[Pair, Interval]) -> Interval:
    """Return bounds on the signed sum of the marginal costs along a walk."""
    low = sum((sign * marginal[pair][sign < 0] for pair, sign in walk.items()), Fraction(0))
    return low, sum((sign * marginal[pair][sign > 0] for pair, sign in walk.items()), Fraction(0))
