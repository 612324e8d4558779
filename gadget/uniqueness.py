"""Steps that close a case by showing that a known equilibrium is the only one in it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from flint import ctx, fmpq, fmpq_poly
from networkx.utils import UnionFind

from asrg.roots import real_roots
from gadget.conditions import Case, Step, flow
from gadget.curves import ZERO, Curve, Interval
from gadget.parts import Pair, Part
from gadget.points import Point
from gadget.supports import Support, jacobian, precondition, total_ranges


def by_monotonicity(case: Case, known: Point) -> Step | None:
    """Return the `monotone` step if the costs are gentle enough for the legs that may use them."""
    part, moving = case.part, set(case.open_pairs()) | set(known.used)
    weak = []
    for e, users in enumerate(part.users):
        own = [(i, e) for i in users if (i, e) in moving]
        strict = _monotonicity(part.costs[e], part.reach[e], len(own)) if own else True
        if strict is None:
            return None
        weak += [] if strict else own
    return None if holds_a_cycle(part, weak) else {"rule": "monotone", "equilibrium": known}


def by_box(case: Case, support: Support, known: Point) -> Step | None:
    """Return the `box` step if no Jacobian between the point and the case's flows is singular."""
    step = {"rule": "box", "equilibrium": known, "support": support.edges}
    if not support.cycles:
        return step | {"inverse": [], "radii": []}

    def hull(variable: str, other: Interval) -> Interval:
        return min(case.low[variable], other[0]), max(case.high[variable], other[1])

    part, near = case.part, known.ranges()
    flows = {pair: hull(flow(pair), own) for pair, own in near.items()}
    totals = [hull(f"x{e}", own) for e, own in enumerate(total_ranges(part, near))]
    totals = [(low, min(high, most)) for (low, high), most in zip(totals, part.reach, strict=True)]
    with ctx.workprec(256):
        matrix = jacobian(support, flows, totals)
        for digits in (5, 40):
            if (found := precondition(matrix, digits)) and (weights := found.weights()):
                return step | found.data(weights)
    return None


def holds_a_cycle(part: Part, pairs: Iterable[Pair]) -> bool:
    """Return whether some leg's edges among the pairs hold a cycle, directions aside."""
    joined = UnionFind()
    for i, e in pairs:
        tail, head = ((i, node) for node in part.ends[e])
        if joined[tail] == joined[head]:
            return True
        joined.union(tail, head)
    return False


@lru_cache(maxsize=4096)
def _monotonicity(curve: Curve, reach: fmpq, users: int) -> bool | None:
    """Return None unless 2(n + 1) l' >= (n - 1) x l''; else whether no piece has equality."""
    strict = True
    for low, high, piece in curve.over(ZERO, reach):
        _, slope, bend = curve.pieces[piece]
        margin = (2 * users + 2) * slope - (users - 1) * bend.left_shift(1)
        if not _is_nonnegative(margin, low, high):
            return None
        strict = strict and bool(margin)
    return strict


def _is_nonnegative(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> bool:
    """Return True only if the polynomial is >= 0 on [low, high]; it errs on the safe side."""
    if all(c >= 0 for c in polynomial.coeffs()):
        return True
    roots = [root for root in real_roots(polynomial) if root.high > low and root.low < high]
    marks = [low, *(end for root in roots for end in (root.low, root.high)), high]
    return all(
        polynomial(x) >= 0
        for a, b in pairwise(marks)
        for x in (a, (a + b) / 2, b)
        if not any(r.low < x < r.high for r in roots)
    )
