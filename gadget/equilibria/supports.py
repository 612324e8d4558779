"""The equations of one support, and Newton's method and the interval Newton test for them.

A flow on a support is a fixed path plus multiples z of the support's undirected cycles, and it is
stationary when marginal costs sum to zero round each cycle.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from asrg.numbers.roots import ends, round_down
from gadget.kkt.conditions import number_text
from gadget.kkt.parts import Pair, Part
from gadget.kkt.piecewise import ZERO, Interval, horner_range

Walk = dict[Pair, int]
Ranges = dict[Pair, Interval]


@dataclass(frozen=True)
class Support:
    """Each leg's edges in the order that grows a tree; the others are `chords`, one to a cycle."""

    part: Part
    edges: list[list[int]]
    routes: list[dict[int, Walk]]
    chords: list[Pair]
    cycles: list[Walk]

    @property
    def pairs(self) -> list[Pair]:
        """The pairs in use."""
        return [(i, e) for i, own in enumerate(self.edges) for e in own]

    def between(self, i: int, start: int, end: int) -> Walk:
        """Return the signed walk in a leg's tree from start to end."""
        there, back = self.routes[i][end], self.routes[i][start]
        walk = {pair: -sign for pair, sign in back.items() if pair not in there}
        return walk | {pair: sign for pair, sign in there.items() if pair not in back}

    def flows(self, z: Sequence[Any], zero: Any = ZERO) -> dict[Pair, Any]:
        """Return the flow of every pair when the chords carry z, in any kind of number."""
        flows = dict.fromkeys(self.part.pairs, zero)
        legs = self.part.legs
        paths = [
            (route[leg.target], leg.demand) for route, leg in zip(self.routes, legs, strict=True)
        ]
        for walk, amount in [*paths, *zip(self.cycles, z, strict=True)]:
            for pair, sign in walk.items():
                flows[pair] = flows[pair] + sign * amount
        return flows

    def ranges(self, centre: Sequence[fmpq], radius: fmpq) -> Ranges:
        """Return bounds on the flows when each chord's is within the radius of the centre."""
        radii = dict.fromkeys(self.part.pairs, ZERO)
        for pair in (pair for cycle in self.cycles for pair in cycle):
            radii[pair] += radius
        return {p: (f - radii[p], f + radii[p]) for p, f in self.flows(centre).items()}

    def cycle_sums(self, marginal: Mapping[Pair, Any]) -> list[Any]:
        """Return the signed sum of marginal costs round each cycle."""
        return [sum(sign * marginal[pair] for pair, sign in c.items()) for c in self.cycles]


def grow(part: Part, pairs: Collection[Pair]) -> Support | None:
    """Return the support on those of the pairs that a source reaches; None if a target is cut off.

    Constant edges join the tree first, so that ties between them stay exact in interval arithmetic.
    """
    support = Support(part, [], [], [], [])
    for i, leg in enumerate(part.legs):
        route: dict[int, Walk] = {leg.source: {}}
        support.routes.append(route)
        support.edges.append([])
        left = [e for e in leg.edges if (i, e) in pairs]
        left.sort(key=lambda e: len(part.costs[e].coefficients[0]) > 1)
        while (e := next((e for e in left if not route.keys().isdisjoint(part.ends[e])), -1)) >= 0:
            left.remove(e)
            support.edges[i].append(e)
            tail, head = part.ends[e]
            if head not in route:
                route[head] = route[tail] | {(i, e): 1}
            elif tail not in route:
                route[tail] = route[head] | {(i, e): -1}
            else:
                support.chords.append((i, e))
                support.cycles.append(support.between(i, head, tail) | {(i, e): 1})
        if leg.target not in route:
            return None
    return support


def totals_of(part: Part, flows: Mapping[Pair, Any]) -> list[Any]:
    """Return each edge's total flow, in any kind of number."""
    return [sum(flows[i, e] for i in users) for e, users in enumerate(part.users)]


def marginal_costs(part: Part, flows: Mapping[Pair, fmpq]) -> dict[Pair, fmpq]:
    """Return l(x) + f l'(x) for every pair."""
    values = [cost.at(x) for cost, x in zip(part.costs, totals_of(part, flows), strict=True)]
    return {(i, e): values[e][0] + f * values[e][1] for (i, e), f in flows.items()}


def corners(ranges: Ranges) -> tuple[dict[Pair, fmpq], dict[Pair, fmpq]]:
    """Return the lower ends and the upper ends."""
    return {p: r[0] for p, r in ranges.items()}, {p: r[1] for p, r in ranges.items()}


def total_ranges(part: Part, ranges: Ranges) -> list[Interval]:
    """Return bounds on each edge's total flow."""
    return list(zip(*(totals_of(part, corner) for corner in corners(ranges)), strict=True))


def jacobian(support: Support, flows: Ranges, totals: Sequence[Interval]) -> arb_mat:
    """Return a ball matrix round the derivative of the cycle sums, over the given ranges."""
    part, size = support.part, len(support.cycles)
    place = {pair: k for k, pair in enumerate(support.pairs)}
    incidence = arb_mat(size, len(place))
    crossing: list[list[tuple[int, int, int]]] = [[] for _ in part.ends]
    for row, cycle in enumerate(support.cycles):
        for (i, e), sign in cycle.items():
            incidence[row, place[i, e]] = sign
            crossing[e].append((row, i, sign))
    derivatives = arb_mat(len(place), size)
    for e, cost in enumerate(part.costs):
        least, most = (cost.at(x)[1] for x in totals[e])
        bends = [
            b
            for low, high, k in cost.over(*totals[e])
            for b in horner_range(cost.pieces[k][2], low, high)
        ]
        for i in {i for _, i, _ in crossing[e]}:
            low, high = flows[i, e][0] * max(ZERO, min(bends)), flows[i, e][1] * max(bends)
            entries = [ball(k * least + low, k * most + high) for k in (1, 2)]
            for column, j, sign in crossing[e]:
                derivatives[place[i, e], column] = sign * entries[i == j]
    return incidence * derivatives


def ball(low: fmpq, high: fmpq) -> arb:
    """Return a ball that holds the interval."""
    return arb((low + high) / 2) + arb(0, arb(abs(high - low) / 2).upper())


def newton(support: Support, start: Sequence[fmpq], digits: int) -> list[fmpq] | None:
    """Return chord flows near a stationary point, to about that many digits; None if it strays."""
    part, z = support.part, list(start)
    largest, smallest = (pick(leg.demand for leg in part.legs) for pick in (max, min))
    unit = smallest / fmpq(10) ** digits
    with ctx.workprec(4 * digits + 128 + 2 * (largest / smallest).ceil().bit_length()):
        for _ in range(60):
            flows = support.flows(z)
            residual = support.cycle_sums(marginal_costs(part, flows))
            if not any(residual):
                return z
            points = {pair: (f, f) for pair, f in flows.items()}
            matrix = jacobian(support, points, total_ranges(part, points))
            step = _solve(matrix, arb_mat(len(z), 1, residual))
            if step is None or max(map(abs, step)) > 1000 * largest:
                return None
            z = [round_down(a - b + unit / 1000, unit / 100) for a, b in zip(z, step, strict=True)]
            if max(map(abs, step)) < unit:
                return z
    return None


@dataclass(frozen=True)
class Preconditioner:
    """A rounded inverse C of a ball matrix J, and an entrywise bound on |I - C J|."""

    inverse: list[list[fmpq]]
    error: arb_mat

    def data(self, radii: Iterable[fmpq]) -> dict[str, Any]:
        """Return the fields of a certificate."""
        inverse = [[number_text(entry) for entry in row] for row in self.inverse]
        return {"inverse": inverse, "radii": [number_text(radius) for radius in radii]}

    def weights(self) -> list[fmpq] | None:
        """Return positive weights in whose norm |I - C J| < 1, so that no J is singular."""
        size = len(self.inverse)
        weights = _solve(1 - self.error * fmpq(21, 20), arb_mat(size, 1, [1] * size))
        if weights is None or min(weights) <= 0:
            return None
        weights = [round_down(weight, weight / 1000) for weight in weights]
        image = (self.error * arb_mat(size, 1, weights)).entries()
        return weights if all(a < arb(b) for a, b in zip(image, weights, strict=True)) else None


def precondition(matrix: arb_mat, digits: int) -> Preconditioner | None:
    """Return the midpoint's inverse, each row rounded to that many digits; None if singular."""
    size = matrix.nrows()
    entries = _solve(matrix, arb_mat(size, size, 1))
    if entries is None:
        return None
    rows = [entries[k * size : (k + 1) * size] for k in range(size)]
    units = [max(map(abs, row)) / 10**digits for row in rows]
    if not all(units):
        return None
    inverse = [
        [round_down(c + u / 1000, u) for c in row] for row, u in zip(rows, units, strict=True)
    ]
    error = 1 - arb_mat(inverse) * matrix
    return Preconditioner(inverse, arb_mat(size, size, [c.abs_upper() for c in error.entries()]))


def _solve(matrix: arb_mat, right: arb_mat) -> list[fmpq] | None:
    """Return an approximate solution for the midpoints, row by row."""
    try:
        entries = matrix.mid().solve(right, algorithm="approx").entries()
    except ZeroDivisionError:
        return None
    return [ends(c.mid())[0] for c in entries] if all(c.is_finite() for c in entries) else None
