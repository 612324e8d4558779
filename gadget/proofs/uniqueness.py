"""Steps that close a case by showing that a known equilibrium is the only one in it."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from flint import ctx, fmpq, fmpq_poly

from asrg.numbers.reals import at_root
from asrg.numbers.roots import real_roots
from gadget.equilibria.points import Point
from gadget.equilibria.supports import Support, jacobian, precondition, total_ranges
from gadget.kkt.conditions import Case, Step, flow
from gadget.kkt.paths import (
    holds_a_cycle,
)
from gadget.kkt.piecewise import ZERO, Curve, Interval


def by_costs(case: Case, known: Point) -> Step | None:
    """Return a `parallel` or `monotone` step, if the costs of the open edges allow one."""
    part, moving = case.part, sorted({*case.open_pairs(), *known.used})
    flats = flat_edges(known)
    flat = [(i, e) for i, e in moving if e in flats]
    if len(set(part.ends)) == 1 and len({e for _, e in flat}) <= 1:
        return {"rule": "parallel", "equilibrium": known}
    users = Counter(e for _, e in moving)
    gentle = all(_is_gentle(part.costs[e], part.reach[e], count) for e, count in users.items())
    if gentle and not holds_a_cycle(part, flat):
        return {"rule": "monotone", "equilibrium": known}
    return None


def flat_edges(known: Point) -> set[int]:
    """Return the edges whose cost is constant from 0 up to their total at the point, or nearly."""
    part = known.part
    totals = total_ranges(part, known.ranges)
    ends = [cost.flat_end(reach) for cost, reach in zip(part.costs, part.reach, strict=True)]
    return {e for e, end in enumerate(ends) if end and totals[e][0] <= end * (1 + fmpq(1, 10**30))}


def by_box(case: Case, support: Support, known: Point) -> Step | None:
    """Return the `box` step if no Jacobian between the point and the case's flows is singular."""
    step = {"rule": "box", "equilibrium": known, "support": support.edges}
    if not support.cycles:
        return step | {"inverse": [], "radii": []}

    def hull(variable: str, other: Interval) -> Interval:
        return min(case.low[variable], other[0]), max(case.high[variable], other[1])

    part, near = case.part, known.ranges
    flows = {pair: hull(flow(pair), own) for pair, own in near.items()}
    totals = [hull(f"x{e}", own) for e, own in enumerate(total_ranges(part, near))]
    totals = [(low, min(high, most)) for (low, high), most in zip(totals, part.reach, strict=True)]
    with ctx.workprec(256):
        matrix = jacobian(support, flows, totals)
        for digits in (5, 40):
            if (found := precondition(matrix, digits)) and (weights := found.weights()):
                return step | found.data(weights)
    return None


@lru_cache(maxsize=4096)
def _is_gentle(curve: Curve, reach: fmpq, users: int) -> bool:
    """Return whether 2(n + 1) l' >= (n - 1) x l'' for n users."""
    margins = [(2 * users + 2) * d1 - (users - 1) * d2.left_shift(1) for _, d1, d2 in curve.pieces]
    return all(_is_nonnegative(margins[k], low, high) for low, high, k in curve.over(ZERO, reach))


def _is_nonnegative(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> bool:
    """Return whether the polynomial is >= 0 on [low, high]: at its ends and its critical points."""
    if all(c >= 0 for c in polynomial.coeffs()):
        return True
    critical = real_roots(polynomial.derivative()) if polynomial.degree() > 1 else []
    x = fmpq_poly([0, 1])
    inside = (root for root in critical if at_root((x - low) * (high - x), root) > 0)
    return min(polynomial(low), polynomial(high)) >= 0 and all(
        at_root(polynomial, root) >= 0 for root in inside
    )
