"""An equilibrium of too high a degree for algebra: the only stationary flow in a small box."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from flint import arb, arb_mat, fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.roots import round_down
from gadget.equilibria.bounded import DIGITS, BoundedPoint
from gadget.equilibria.jacobians import jacobian, precondition, rates_over
from gadget.equilibria.newton import newton
from gadget.equilibria.supports import Support, Walk, corners, marginal_costs
from gadget.kkt.conditions import Ranges, number_text, total_ranges
from gadget.kkt.parts import Pair
from gadget.kkt.paths import distances, runs_in_a_circle


def enclose(support: Support, start: Sequence[fmpq], digits: int = DIGITS) -> BoundedPoint | None:
    """Return an equilibrium near start, in a box of those digits that passes Krawczyk's test."""
    part, least = support.part, min(support.flows_in_use(start).values())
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
    for i, leg in enumerate(part.legs):
        unused = {e: least[i, e] for e in leg.edges if not highs[i, e]}
        routes = support.routes[i]
        depth = {
            node: (_length(walk, most, least), _length(walk, least, most))
            for node, walk in routes.items()
        }
        for start in routes:
            detours = distances(part, unused, start)
            for end in routes.keys() & detours:
                doubtful = detours[end] < depth[end][0] - depth[start][1]
                if doubtful and detours[end] < _length(support.between(i, start, end), most, least):
                    return False
    return not runs_in_a_circle(part, support.pairs)


def _length(walk: Walk, forward: dict[Pair, fmpq], backward: dict[Pair, fmpq]) -> fmpq:
    return sum((forward[p] if sign > 0 else -backward[p] for p, sign in walk.items()), fmpq(0))
