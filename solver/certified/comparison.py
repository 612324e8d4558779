"""Prove that given marginal costs lie below, or above, those of the equilibrium.

GraphFlow maps marginal costs M to demands w(M), and is monotone. So w(M) ≤ v in every coordinate
gives M ≤ M*, and w(M) ≥ v gives M ≥ M*; the loads compare as the marginal costs do. This module
encloses w(M) in balls at FLINT's current precision, in time (n + m)·log(n + m). It takes the
search's numbers as mere suggestions.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, ctx

from asrg.numbers.rationals import to_fmpq
from solver.certified.hinges import Hinges
from solver.certified.sum_search import Estimate
from solver.link_costs import CurvePosition, LinkCurve
from solver.links import ParallelLinks

_IN_DOUBT = "the balls do not bear the estimate out"


@dataclass(frozen=True)
class Side:
    """Bounds, all from below or all from above, on the equilibrium.

    `loads` has a point on the curve of each link in use. The others carry nothing, except that
    flat links whose threshold is the top marginal cost may carry anything they can.
    """

    marginal_costs: list[arb]
    loads: dict[int, CurvePosition]
    unresolved: bool = False


def prove_side(
    network: ParallelLinks, curves: Sequence[LinkCurve], estimate: Estimate, *, above: bool
) -> Side:
    """Return the bounds that the estimate proves; raise FloatingPointError if it proves none."""
    found, cap = estimate.sweep, estimate.cap
    top = arb(found.top)
    if cap is not None:
        top = next(curve.threshold for curve in curves if curve.link.threshold == cap)
    placed = [arb(marginal) for marginal in found.placed]
    if not top.is_finite() or not all(marginal <= top for marginal in placed):
        raise FloatingPointError(_IN_DOUBT)
    marginal_costs = placed + [top] * (len(network.demands) - len(placed))
    surplus = Hinges(zip((-each for each in marginal_costs), network.counts, strict=True))

    loads, terms, error = {}, [], arb(0)
    for e, curve in enumerate(curves):
        if curve.threshold >= top or (cap is not None and curve.link.threshold == cap):
            continue
        if e not in found.loads or not curve.threshold < top:
            raise FloatingPointError(_IN_DOUBT)
        trial, misfit = _misfit(curve, arb(found.loads[e].position), surplus)
        error += abs(misfit)
        terms.append((trial.level, 1 / trial.slope))
        loads[e] = _bound_load(curve, trial, misfit, surplus, above=above)

    routed, margin = Hinges(terms), error.union(-error)
    gaps = [
        routed(marginal) + margin - to_fmpq(demand)
        for marginal, demand in zip(marginal_costs, network.demands, strict=True)
    ]
    if above and cap is not None and (room := network.rooms.get(cap)):
        # The players at the top may make up what they lack on the flat links.
        at_top = zip(gaps[len(placed) :], network.counts[len(placed) :], strict=True)
        lacking = sum((count * (-gap).max(arb(0)) for gap, count in at_top), arb(0))
        if room >= network.total or lacking <= to_fmpq(room):
            del gaps[len(placed) :]
    if not all(gap >= 0 if above else gap <= 0 for gap in gaps):
        raise FloatingPointError(_IN_DOUBT)
    return Side(marginal_costs, loads, estimate.unresolved)


def _misfit(curve: LinkCurve, position: arb, surplus: Hinges) -> tuple[CurvePosition, arb]:
    """Return a trial point, and its load less the sum of the flows (M_i - l)⁺ / l′ there.

    Each of those flows falls as the load rises. So the misfit has the sign of the load's error,
    and no flow is off by more than its size.
    """
    if position > 0:
        point = curve(position)
        if point.level.is_finite() and point.slope.is_finite() and point.slope > 0:
            return point, point.load - surplus(-point.level) / point.slope
    raise FloatingPointError(_IN_DOUBT)


def _bound_load(
    curve: LinkCurve, trial: CurvePosition, misfit: arb, surplus: Hinges, *, above: bool
) -> CurvePosition:
    """Step from the trial point until the load is certainly on the right side of the true one."""
    bend = trial.load * trial.curvature / trial.slope
    step = (misfit.abs_upper() / (trial.speed * (1 + bend if bend > 0 else 1))).mid()
    for doublings in range(1, ctx.prec.bit_length()):
        reach = step * (1 << (1 << doublings))
        position = trial.position + reach if above else trial.position - reach
        point, misfit = _misfit(curve, position.mid(), surplus)
        if misfit >= 0 if above else misfit <= 0:
            return point
    raise FloatingPointError(_IN_DOUBT)
