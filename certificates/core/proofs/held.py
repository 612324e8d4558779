"""Krawczyk's test for an equilibrium on kinks or ties, and for a whole curve of them.

As in `boxes`, a flow is a fixed path plus multiples of a support's cycles. Marginal costs sum to
zero round each *balanced* cycle, whose multiple is its centre plus an unknown y. The multiple of a
*held* cycle is its centre plus a linear form in the y and in a parameter t, from -1 to 1.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import marginal_cost
from certificates.core.model.parts import Pair, Part
from certificates.core.proofs import boxes
from certificates.core.proofs.boxes import Support, Walk, between, length
from certificates.core.proofs.cases import Case, Equilibrium
from certificates.core.proofs.exact import ExactEquilibrium
from certificates.core.reading import fields, items, numbers, require

Bounds = dict[Pair, Interval]
Ranges = tuple[Bounds, list[Interval]]
"""Bounds on each flow, and on each edge's total."""
Change = dict[Pair, Fraction]
"""How the flows change with t, or with one unknown."""

_ZERO = Fraction(0)


@dataclass(frozen=True)
class Cycles:
    """A support's cycles. `drift` goes with t, and `moves` with the unknowns."""

    balanced: list[Walk]
    held: dict[Pair, Walk]  # By chord.
    drift: Change
    moves: list[Change]


@dataclass(frozen=True)
class HeldEquilibrium:
    """The equilibrium for t = 0. If it is `on_curve`, every other t has another."""

    flows: Bounds
    totals: list[Interval]
    on_curve: bool
    rational = None

    def enclosure(self, bits: int) -> Bounds:
        """Return bounds on each flow. They are those of the box, however many bits are asked."""
        return self.flows


def read_held(part: Part, data: Any) -> HeldEquilibrium:
    """Return the equilibrium in a box, having checked that there is one for every t."""
    listed, centre, entries, *matrices = fields(
        data, "support", "centre", "held", "inverse", "radii"
    )
    support = boxes.read_support(part, listed)
    require(part.is_acyclic(support.pairs), "a held support runs in a circle")
    cycles, size = _read_cycles(support, entries), len(support.cycles)
    inverse, radii = boxes.read_preconditioner(len(cycles.balanced), *matrices)
    middle = boxes.flows_in_box(part, support, numbers(centre, size), [_ZERO] * size)
    along, box = [(cycles.drift, Fraction(1))], list(zip(cycles.moves, radii, strict=True))
    ranges = _ranges(part, middle, along + box)
    require(all(low >= 0 for low, _ in ranges[0].values()), "a held flow may be negative")

    at_centre = _marginal_costs(part, _ranges(part, middle, along))
    residual = [max(map(abs, length(cycle, at_centre))) for cycle in cycles.balanced]
    for row, margin in zip(inverse, _margins(part, cycles, ranges, inverse, radii), strict=True):
        require(sum(map(mul, map(abs, row), residual)) < margin, "Krawczyk's test fails for some t")

    left, right = (_marginal_costs(part, ranges, right=side) for side in (False, True))
    for i, leg in enumerate(part.legs):
        arcs = _residual_arcs(part, support, i, set(cycles.held), (left, right))
        require(distances(arcs, leg.source), f"leg {i} may gain by leaving the held flow")
    return HeldEquilibrium(*_ranges(part, middle, box), any(cycles.drift.values()))


def pinned(case: Case, step: Any) -> None:
    """Totals that are fixed leave the held cycles no freedom, and the rest balance in one way."""
    position, listed, entries, *matrices = fields(
        step, "equilibrium", "support", "held", "inverse", "radii"
    )
    part, known = case.part, case.equilibrium(position)
    support, flows = boxes.read_support(part, listed), known.enclosure(128)
    cycles = _read_cycles(support, entries)
    for (i, e), (low, high) in flows.items():
        used = (i, e) in support.pairs
        variable = f"s{i}.{e}" if used else f"f{i}.{e}"
        require(case.range(variable)[1] <= 0, f"{variable} is not known to be zero")
        require(low > 0 if used else high <= 0, "the equilibrium has another support")
    for chord in cycles.held:
        e, (low, high) = chord[1], case.range(f"x{chord[1]}")
        require(low == high and _total(part, known, e) == (low, high), f"x{e} is not pinned")
        others = [_sum([(cycle, Fraction(1))]) for p, cycle in cycles.held.items() if p != chord]
        moved = any(_totals(part, change)[e] for change in others + cycles.moves)
        require(not moved, f"x{e} moves with more than one cycle")
    inverse, radii = boxes.read_preconditioner(len(cycles.balanced), *matrices)
    margins = _margins(part, cycles, case.hull(flows), inverse, radii)
    require(all(margin > 0 for margin in margins), "the pinned Jacobian may be singular")


def _total(part: Part, known: Equilibrium, e: int) -> Interval:
    """Return bounds on an edge's total, which may be exact though its flows are not."""
    if isinstance(known, ExactEquilibrium):
        return known.root.enclose(known.total(e), 128)
    if isinstance(known, HeldEquilibrium):
        return known.totals[e]
    return part.totals(known.enclosure(128))[e]


def _read_cycles(support: Support, data: Any) -> Cycles:
    """Read null for a balanced cycle, and for a held one the coefficients of t and the unknowns."""
    entries = list(zip(support.cycles, items(data, len(support.cycles)), strict=True))
    balanced = [cycle for cycle, entry in entries if entry is None]
    held = [(own, numbers(entry, 1 + len(balanced))) for own, entry in entries if entry is not None]
    drift, *moves = (
        _sum([(own, Fraction(1)), *((cycle, form[n]) for cycle, form in held)])
        for n, own in enumerate([{}, *balanced])
    )
    chords = {next(reversed(cycle)): cycle for cycle, _ in held}  # A cycle ends with its chord.
    return Cycles(balanced, chords, drift, moves)


def _sum(multiples: list[tuple[Walk, Fraction]]) -> Change:
    change: Change = defaultdict(Fraction)
    for cycle, amount in multiples:
        for pair, sign in cycle.items():
            change[pair] += sign * amount
    return dict(change)


def _totals(part: Part, flows: Change) -> list[Fraction]:
    return [sum((flows.get((i, e), _ZERO) for i in own), _ZERO) for e, own in enumerate(part.users)]


def _dot(factors: list[Fraction], bounds: list[Interval]) -> Interval:
    """Return bounds on a sum of products."""
    products = [sorted((c * low, c * high)) for c, (low, high) in zip(factors, bounds, strict=True)]
    return sum((low for low, _ in products), _ZERO), sum((high for _, high in products), _ZERO)


def _ranges(part: Part, middle: Bounds, changes: list[tuple[Change, Fraction]]) -> Ranges:
    """Return the exact ranges when each change, times up to ± its radius, is added to a flow."""

    def widened(bounds: Interval, amount: Fraction) -> Interval:
        return bounds[0] - abs(amount), bounds[1] + abs(amount)

    flows = dict(middle)
    totals = [(x, x) for x in _totals(part, {pair: f for pair, (f, _) in middle.items()})]
    for change, radius in changes:
        flows |= {pair: widened(flows[pair], rate * radius) for pair, rate in change.items()}
        rates = _totals(part, change)
        totals = [widened(own, rate * radius) for own, rate in zip(totals, rates, strict=True)]
    return flows, totals


def _marginal_costs(part: Part, ranges: Ranges, *, right: bool = False) -> Bounds:
    """Bound the marginal costs at the left or the right slope. They grow with flow and total."""
    (flows, totals), result = ranges, {}
    prices = [
        [cost.at(x, right=right) for x in totals[e]]
        for cost, e in zip(part.costs, part.carriers, strict=True)
    ]
    for (i, e), k in part.pairs.items():
        low, high = (marginal_cost(*prices[k][n], flows[i, e][n], part.legs[i].nu) for n in (0, 1))
        result[i, e] = low, high
    return result


def _margins(
    part: Part, cycles: Cycles, ranges: Ranges, inverse: list[list[Fraction]], radii: list[Fraction]
) -> list[Fraction]:
    """Return how far within its radius each unknown stays under I - C J, for any J in the ranges.

    A marginal cost grows by l' + ν f l'' with the total, and by a further ν l' with the own flow.
    """
    (flows, totals), growth, margins = ranges, {}, list(radii)
    for i, e in {pair for cycle in cycles.balanced for pair in cycle}:
        (slopes, bends), nu = part.cost(i, e).derivatives(*totals[e]), part.legs[i].nu
        low, high = (slopes[n] + nu * flows[i, e][n] * bends[n] for n in (0, 1))
        growth[i, e] = [(low, high), (nu * slopes[0], nu * slopes[1])]
    for k, move in enumerate(cycles.moves):
        rates = _totals(part, move)
        changes = {p: _dot([rates[p[1]], move.get(p, _ZERO)], own) for p, own in growth.items()}
        column = [length(cycle, changes) for cycle in cycles.balanced]
        for n, row in enumerate(inverse):
            margins[n] -= max(abs(int(n == k) - end) for end in _dot(row, column)) * radii[k]
    return margins


def _residual_arcs(
    part: Part, support: Support, i: int, held: set[Pair], marginal: tuple[Bounds, Bounds]
) -> list[tuple[int, int, Fraction]]:
    """Return a leg's ways to move flow between the nodes of its support.

    Each has a lower bound on its length less the rise of the potential, which is the length along
    the tree at the left slopes.
    """
    (left, right), route, arcs = marginal, support.routes[i], []
    unused = []
    for e in part.legs[i].edges:
        (tail, head), adding, taking = part.ends[e], right[i, e][0], left[i, e][1]
        if (i, e) not in support.pairs:
            unused.append((tail, head, adding))
        elif (i, e) in held:
            low, high = length(between(route, tail, head), left)
            arcs += [(tail, head, adding - high), (head, tail, low - taking)]
        else:  # The rise is exactly the marginal cost at the left slope.
            arcs += [(tail, head, max(adding - taking, _ZERO)), (head, tail, _ZERO)]
    for start in route:
        for end, detour in distances(unused, start).items():
            if end in route:
                arcs.append((start, end, detour - length(between(route, start, end), left)[1]))
    return arcs
