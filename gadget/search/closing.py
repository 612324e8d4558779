"""Close a case of the search on totals round the one known equilibrium that lies in it."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from asrg.workers.reporting import report
from gadget.equilibria.bounded import BoundedPoint
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.locating import equilibrium_at
from gadget.equilibria.points import Point
from gadget.equilibria.supports import Support, grow
from gadget.gap.confining import confine
from gadget.gap.directions import Direction, power_of_ten, reweighted, towards
from gadget.gap.replies import narrow_flows
from gadget.kkt.conditions import Case, Step, flow, total_ranges
from gadget.proofs.uniqueness import by_box, by_moduli

_MOST_DENSE_CYCLES = 600
_FEW_CYCLES, _FEW_UNDECIDED = 8, 4


@dataclass(frozen=True)
class Attempt:
    """The `case` with its flows narrowed by `steps`, and the step that then closes it, if any.

    It is `nearly` closed if all that is missing is whether a few edges are used.
    """

    case: Case
    steps: list[Step]
    closing: Step | None
    nearly: bool


def proved_point(support: Support, centre: list[fmpq]) -> Point | None:
    """Return the equilibrium next to a sharp guess, in the strongest form that is affordable."""
    point = equilibrium_at(support, centre)
    # An inverse matrix is slow to check when every cost has its own denominator.
    quotients = len(centre) > _FEW_CYCLES and any(cost.divisors for cost in support.part.costs)
    if point is None or (quotients and isinstance(point, BoundedPoint)):
        point = confine(support, centre) or point
    return point or (enclose(support, centre) if len(centre) <= _MOST_DENSE_CYCLES else None)


def attempt(case: Case, known: Point) -> Attempt:
    """Narrow the flows of a copy of the case, and try the rules that need narrow ranges."""
    report("narrowing the flows")
    case, steps, direction = case.copy(), list[Step](), direction_of(case, known)
    for _ in range(3):
        before = len(case.undecided_pairs())
        steps += narrow_flows(case, direction)
        tries = (by_moduli(case, known, each.weights) for each in reweighted(case.part, direction))
        if closing := next(filter(None, tries), None):
            return Attempt(case, steps, closing, nearly=False)
        if 4 * len(undecided := case.undecided_pairs()) >= 3 * before:
            break
    box = _by_box(case, known) if len(undecided) <= _FEW_UNDECIDED else None
    return Attempt(case, steps, None if undecided else box, nearly=bool(undecided and box))


def lies_in(case: Case, point: Point) -> bool:
    """Return whether the point's totals may lie within the case's ranges."""
    totals = enumerate(total_ranges(case.part, point.ranges))
    return all(case.low[f"x{e}"] <= high and low <= case.high[f"x{e}"] for e, (low, high) in totals)


def direction_of(case: Case, point: Point) -> Direction:
    """Return the direction of an equilibrium, with as many digits as the case needs."""
    flows = {pair: low for pair in point.used if (low := point.ranges[pair][0])}
    return towards(case.part, flows, grid_of(case))


def grid_of(case: Case) -> fmpq:
    """Return a power of ten far below the demands and the typical range."""
    widths = sorted(filter(None, (case.width(f"x{e}") for e in range(len(case.part.ends)))))
    smallest = min(leg.demand for leg in case.part.legs)
    return power_of_ten(min([smallest, *widths[len(widths) // 2 :]]) / 10**6)


def _by_box(case: Case, known: Point) -> Step | None:
    """Return the `box` step that would hold if the case had the equilibrium's support."""
    used = {*known.used, *(pair for pair in case.open_pairs() if case.low[flow(pair)])}
    support = grow(case.part, used)
    if not support or len(support.cycles) > _MOST_DENSE_CYCLES or not known.is_stationary(support):
        return None
    return by_box(case, support, known)
