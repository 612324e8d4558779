"""Prove that given marginal costs lie below, or above, those of the equilibrium.

GraphFlow maps marginal costs M to demands w(M), and is monotone. So w(M) ≤ v in every coordinate
gives M ≤ M*, and w(M) ≥ v gives M ≥ M*; the loads compare as the marginal costs do. This module
encloses w(M) in balls at FLINT's current precision, in time (n + m)·log(n + m). It takes the
search's numbers as mere suggestions.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from asrg.rationals import to_fmpq
from solver.curves import Curve
from solver.hinges import Hinges
from solver.links import ParallelLinks
from solver.search import Estimate

_IN_DOUBT = "the balls do not bear the estimate out"


@dataclass(frozen=True)
class Side:
    """Bounds, all from below or all from above, on the equilibrium.

    `loads` has the load, l and l′ of each link in use. The others carry nothing, except that
    flat links whose threshold is the top marginal cost may carry anything they can.
    """

    marginal_costs: list[arb]
    loads: dict[int, tuple[arb, arb, arb]]


def prove_side(
    network: ParallelLinks, curves: Sequence[Curve], estimate: Estimate, *, above: bool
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
        # At a trial load, the players' flows (M_i - l)⁺/l′ add up to `implied`. Each of them falls
        # as the load rises, so the true load is between the two, and no flow is off by more than
        # their distance.
        beyond = arb(found.loads[e].beyond)
        level, slope = _rising(curve, beyond)
        implied = surplus(-level) / slope - curve.flat
        if curve.link.has_pole and not implied < curve.span:
            raise FloatingPointError(_IN_DOUBT)
        error += abs(implied - beyond)
        terms.append((level, 1 / slope))
        hull = beyond.union(implied)
        bound = hull.upper() if above else hull.lower()
        loads[e] = (curve.flat + bound, *_rising(curve, bound))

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
    return Side(marginal_costs, loads)


def _rising(curve: Curve, beyond: arb) -> tuple[arb, arb]:
    """Return l and l′, both finite and l′ positive, at a load beyond the flat part."""
    if beyond > 0:
        level, slope, _ = curve(beyond)
        if level.is_finite() and slope.is_finite() and slope > 0:
            return level, slope
    raise FloatingPointError(_IN_DOUBT)
