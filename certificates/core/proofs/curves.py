"""An equilibrium on a curve of them: Krawczyk's test, for every value t of a parameter.

As in `boxes`, a flow is a fixed path plus multiples of a support's cycles. The multiple of a *held*
cycle is its centre plus t times its drift, with t from -1 to 1. The other cycles are *balanced*:
their multiples are the unknowns, and marginal costs sum to zero round each.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import marginal_cost
from certificates.core.model.parts import Pair, Part
from certificates.core.proofs import boxes
from certificates.core.proofs.boxes import Support, Walk, between, length
from certificates.core.reading import fields, items, number, numbers, require

Bounds = dict[Pair, Interval]
Ranges = tuple[Bounds, list[Interval]]
"""Bounds on each flow, and on each edge's total."""
Change = list[tuple[Walk, Fraction]]
"""A sum of multiples of cycles."""

_ZERO = Fraction(0)


@dataclass(frozen=True)
class CurveEquilibrium:
    """The equilibrium for t = 0, on a curve that has another for each t."""

    flows: Bounds
    rational = None

    def enclosure(self, bits: int) -> Bounds:
        """Return bounds on each flow. They are those of the box, however many bits are asked."""
        return self.flows


def read_curve(part: Part, data: Any) -> CurveEquilibrium:
    """Return an equilibrium, having checked that a curve of equilibria passes through it."""
    listed, centre, drifts, *matrices = fields(
        data, "support", "centre", "drift", "inverse", "radii"
    )
    support = boxes.read_support(part, listed)
    cycles = support.cycles
    require(part.is_acyclic(support.pairs), "the curve's support runs in a circle")
    entries = list(zip(cycles, items(drifts, len(cycles)), strict=True))
    held = [(cycle, number(drift)) for cycle, drift in entries if drift is not None]
    balanced = [cycle for cycle, drift in entries if drift is None]
    require(any(drift for _, drift in held), "the curve has no length")
    inverse, radii = boxes.read_preconditioner(len(balanced), *matrices)
    middle = boxes.flows_in_box(part, support, numbers(centre, len(cycles)), [_ZERO] * len(cycles))
    box = [[each] for each in zip(balanced, radii, strict=True)]
    ranges = _ranges(part, middle, [held, *box])
    require(all(low >= 0 for low, _ in ranges[0].values()), "a flow near the curve is negative")

    along = _marginal_costs(part, _ranges(part, middle, [held]))
    residual = [max(map(abs, length(cycle, along))) for cycle in balanced]
    margins = boxes.contracts(part, balanced, ranges, (inverse, radii), {})
    for row, margin in zip(inverse, margins, strict=True):
        shift = sum(abs(c) * most for c, most in zip(row, residual, strict=True))
        require(shift < margin, "Krawczyk's test fails along the curve")

    left, right = (_marginal_costs(part, ranges, right=side) for side in (False, True))
    chords = {next(reversed(cycle)) for cycle, _ in held}  # A cycle ends with its chord.
    for i, leg in enumerate(part.legs):
        arcs = _residual_arcs(part, support, i, chords, (left, right))
        require(distances(arcs, leg.source), f"leg {i} may gain by leaving the curve")
    return CurveEquilibrium(_ranges(part, middle, box)[0])


def _ranges(part: Part, middle: Bounds, changes: list[Change]) -> Ranges:
    """Return the exact ranges when from -1 to 1 times each change is added to the middle flow."""
    flows = dict(middle)
    totals = [(x, x) for x in _totals(part, {pair: f for pair, (f, _) in middle.items()})]
    for change in changes:
        net: dict[Pair, Fraction] = defaultdict(Fraction)
        for cycle, amount in change:
            for pair, sign in cycle.items():
                net[pair] += sign * amount
        flows |= {pair: _widened(flows[pair], amount) for pair, amount in net.items()}
        totals = [_widened(*both) for both in zip(totals, _totals(part, net), strict=True)]
    return flows, totals


def _totals(part: Part, flows: dict[Pair, Fraction]) -> list[Fraction]:
    return [sum((flows.get((i, e), _ZERO) for i in own), _ZERO) for e, own in enumerate(part.users)]


def _widened(bounds: Interval, amount: Fraction) -> Interval:
    return bounds[0] - abs(amount), bounds[1] + abs(amount)


def _marginal_costs(part: Part, ranges: Ranges, *, right: bool = False) -> Bounds:
    """Bound the marginal costs at the left or the right slope. They grow with flow and total."""
    (flows, totals), result = ranges, {}
    for (i, e), own in flows.items():
        prices = [part.cost(i, e).at(x, right=right) for x in totals[e]]
        low, high = (marginal_cost(*prices[n], own[n], part.legs[i].nu) for n in (0, 1))
        result[i, e] = low, high
    return result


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
