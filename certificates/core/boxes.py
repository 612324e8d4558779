"""Interval Newton tests on the equations of one support, in rational arithmetic.

A flow on a support is a fixed path plus multiples z of the support's undirected cycles. It is
stationary when the marginal costs sum to zero round each cycle: one equation for each unknown.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any

from certificates.core.graphs import distances
from certificates.core.parts import Pair, Part
from certificates.core.reading import fields, index, items, numbers, require
from certificates.core.univariate import Interval, integers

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
                support.cycles.append({**_between(route, head, tail), (i, e): 1})
        require(part.legs[i].target in route, "a support does not reach its target")
        support.routes.append(route)
    return support


def _between(route: dict[int, Walk], start: int, end: int) -> Walk:
    """Return the signed walk in the tree from start to end."""
    back = {pair: -sign for pair, sign in route[start].items() if pair not in route[end]}
    return back | {pair: sign for pair, sign in route[end].items() if pair not in route[start]}


def spread(
    part: Part,
    cycles: list[Walk],
    flows: dict[Pair, Interval],
    totals: list[Interval],
    inverse: list[list[Fraction]],
    radii: list[Fraction],
) -> list[Fraction]:
    """Return a bound on |I - inverse * J| * radii, for every Jacobian J over the given ranges.

    The derivative of l(x) + f l'(x) is l' + f l'' by another's flow, and l' more by its own;
    here f is one player's share of the leg's flow.
    """
    size = len(cycles)
    middle, width = [[Fraction(0)] * size for _ in cycles], [Fraction(0)] * size
    crossing = defaultdict(list)
    for row, cycle in enumerate(cycles):
        for (i, e), sign in cycle.items():
            crossing[e].append((row, i, sign))
    for e, through in crossing.items():
        curves = {part.pairs[i, e] for _, i, _ in through}
        derivatives = {k: part.costs[k].derivatives(*totals[e]) for k in curves}
        for row, i, sign in through:
            (slopes, bends), share = derivatives[part.pairs[i, e]], part.legs[i].share
            low, high = (slopes[n] + share * flows[i, e][n] * bends[n] for n in (0, 1))
            ranges = [(low, high), (low + share * slopes[0], high + share * slopes[1])]
            entries = [((low + high) / 2, (high - low) / 2) for low, high in ranges]
            for column, j, other in through:
                centre, error = entries[i == j]
                middle[column][row] += centre if sign == other else -centre
                width[row] += error * radii[column]
    columns = [integers(column) for column in middle]
    bounds = []
    for row, weights in enumerate(inverse):
        whole, unit = integers(weights)
        bound = sum(map(mul, map(abs, weights), width), Fraction(0))
        for k, (numerators, denominator) in enumerate(columns):
            entry = Fraction(sum(map(mul, whole, numerators)), unit * denominator)
            bound += abs(entry - (row == k)) * radii[k]
        bounds.append(bound)
    return bounds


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
    flows = _flows(part, support, centre, radii)
    require(all(low >= 0 for low, _ in flows.values()), "a flow in the box is negative")
    at_centre = _marginal_costs(part, _flows(part, support, centre, [Fraction(0)] * len(cycles)))
    residual = [_length(cycle, at_centre)[0] for cycle in cycles]
    bounds = spread(part, cycles, flows, part.totals(flows), inverse, radii)
    for row, bound, radius in zip(inverse, bounds, radii, strict=True):
        require(abs(sum(map(mul, row, residual))) + bound < radius, "Krawczyk's test fails")
    marginal = _marginal_costs(part, flows)
    for i, (leg, route) in enumerate(zip(part.legs, support.routes, strict=True)):
        others = (e for e in leg.edges if (i, e) not in support.pairs)
        unused = [(*part.ends[e], marginal[i, e][0]) for e in others]
        for start in route:
            detours = distances(unused, start)
            for end in detours.keys() & route.keys():
                require(
                    detours[end] >= _length(_between(route, start, end), marginal)[1],
                    f"leg {i} may have a cheaper path off its support",
                )
    return EnclosedEquilibrium(support, flows)


def _flows(
    part: Part, support: Support, centre: list[Fraction], radii: list[Fraction]
) -> dict[Pair, Interval]:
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
    """Return bounds on l(x) + f l'(x), which grows with both x and f."""
    totals, result = part.totals(flows), {}
    prices = [
        (cost.at(totals[e][0]), cost.at(totals[e][1], right=True))
        for cost, e in zip(part.costs, part.carriers, strict=True)
    ]
    for (i, e), (low, high) in flows.items():
        (least, most), share = prices[part.pairs[i, e]], part.legs[i].share
        result[i, e] = (least[0] + share * low * least[1], most[0] + share * high * most[1])
    return result


def _length(walk: Walk, marginal: dict[Pair, Interval]) -> Interval:
    low = sum((sign * marginal[pair][sign < 0] for pair, sign in walk.items()), Fraction(0))
    return low, sum((sign * marginal[pair][sign > 0] for pair, sign in walk.items()), Fraction(0))
