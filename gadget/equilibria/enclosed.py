"""An equilibrium of too high a degree for algebra: the only stationary flow in a small box."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from flint import arb, arb_mat, fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.roots import round_down
from gadget.equilibria.bounded import DIGITS, BoundedPoint
from gadget.equilibria.jacobians import jacobian, precondition, rates_over
from gadget.equilibria.newton import newton
from gadget.equilibria.supports import Support, Walk, corners, marginal_costs
from gadget.kkt.conditions import Ranges, number_text, total_ranges
from gadget.kkt.parts import Pair
from gadget.kkt.paths import distances, in_units, runs_in_a_circle
from gadget.kkt.piecewise import exponent_of


def enclose(support: Support, start: Sequence[fmpq], digits: int = DIGITS) -> BoundedPoint | None:
    """Return an equilibrium near start, in a box of those digits that passes Krawczyk's test."""
    part, least = support.part, support.clearance(start)
    if least <= 0 or not support.cycles or support.held:
        return None
    lost = (max(leg.demand for leg in part.legs) / least).ceil().bit_length() // 3 + 1
    centre = newton(support, start, digits + lost + 8) if lost < 400 else None
    if centre is None:
        return None
    radius = round_down(unit := least / fmpq(10) ** digits, unit)
    ranges, size = support.ranges(centre, radius), len(centre)
    with working_precision(512):
        sums = support.cycle_sums(marginal_costs(part, support.flows_in_use(centre)))
        rates = rates_over(support, ranges, total_ranges(part, ranges))
        if rates is None or not _is_an_equilibrium(support, ranges):
            return None
        matrix = jacobian(support, rates)
        for places in (6, 20, 60):
            if found := precondition(matrix, places):
                shifts = (arb_mat(found.inverse) * arb_mat(size, 1, sums)).entries()
                spreads = (found.error * arb_mat(size, 1, [radius] * size)).entries()
                if all(abs(a) + b < arb(radius) for a, b in zip(shifts, spreads, strict=True)):
                    proof = {"support": support.edges, "centre": list(map(number_text, centre))}
                    narrower = partial(_narrower, support, centre)
                    data = proof | found.data([radius] * size)
                    return BoundedPoint(part, ranges, data, narrower, support)
    return None


def _narrower(support: Support, centre: list[fmpq], digits: int) -> Ranges | None:
    inner = enclose(support, centre, digits)
    return inner.ranges if inner else None


def _is_an_equilibrium(support: Support, ranges: Ranges) -> bool:
    """Return whether the KKT inequalities hold throughout the box."""
    part, (lows, highs) = support.part, corners(ranges)
    if not all(lows[i, e] > 0 and highs[i, e] <= part.legs[i].demand for i, e in support.pairs):
        return False
    least, most = marginal_costs(part, lows), marginal_costs(part, highs, right=True)
    exponent = exponent_of(max(most[pair] for pair in support.pairs) or part.size) - 30
    below = {pair: in_units(length, exponent) for pair, length in least.items()}
    above = {pair: in_units(most[pair], exponent) + 1 for pair in support.pairs}
    for i, (leg, routes) in enumerate(zip(part.legs, support.routes, strict=True)):
        unused = {e: least[i, e] for e in leg.edges if not highs[i, e]}
        rounded = {e: below[i, e] for e in unused}
        deepest = {node: _length(walk, above, below) for node, walk in routes.items()}
        for start, walk in routes.items():
            # Rounded lengths are quick, and leave only the near ties to exact ones.
            depth, rough = _length(walk, below, above), distances(part, rounded, start)
            ends = [
                v for v in routes.keys() & rough if v != start and rough[v] < deepest[v] - depth
            ]
            detours = distances(part, unused, start) if ends else {}
            if any(detours[v] < _length(support.between(i, start, v), most, least) for v in ends):
                return False
    return not runs_in_a_circle(part, support.pairs)


def _length(walk: Walk, forward: Mapping[Pair, Any], backward: Mapping[Pair, Any]) -> Any:
    return sum(forward[p] if sign > 0 else -backward[p] for p, sign in walk.items())
