"""Prove that an equilibrium lies next to a guess, with no inverse matrix, by the gap inequality."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy
from flint import fmpq

from asrg.numbers.rationals import to_fmpq
from asrg.numbers.roots import nearest, round_down
from asrg.workers.reporting import report
from certificates import RejectedError
from certificates.core.proofs import confined
from gadget.equilibria.bounded import DIGITS, BoundedPoint
from gadget.equilibria.newton import newton
from gadget.equilibria.supports import Support, totals_of
from gadget.gap.directions import Direction, power_of_ten, towards
from gadget.gap.frames import Frame
from gadget.gap.replies import narrow_flows
from gadget.gap.stretches import gap_step
from gadget.gap.weights import reweighted
from gadget.kkt.conditions import Ranges, first_case, flow, number_text
from gadget.kkt.for_checker import for_checker
from gadget.kkt.parts import Part
from gadget.kkt.paths import runs_in_a_circle
from gadget.kkt.piecewise import ZERO, Interval


def confine(support: Support, start: list[fmpq], digits: int = DIGITS) -> BoundedPoint | None:
    """Return an equilibrium near start, within bounds of about that many digits.

    This works where marginal costs are monotone near the point, ties and kinks included.
    """
    part, least = support.part, support.clearance(start)
    if least <= 0 or runs_in_a_circle(part, support.pairs):
        return None
    lost = (min(leg.demand for leg in part.legs) / least).ceil().bit_length() // 3
    radius = power_of_ten(least / fmpq(10) ** (digits + 8))
    # Where a cost is flat, what rounding leaves of a slack counts over the whole range.
    for extra in (8, digits + lost + 24):
        report("confining an equilibrium")
        centre = newton(support, start, digits + lost + extra + 12)
        if centre is None:
            return None
        grid = radius / fmpq(10) ** extra
        # Rounding the chords, not the paths, keeps totals exactly on their kinks.
        flows = support.flows_in_use([nearest(z, grid) for z in centre])
        direction = replace(towards(part, support.flows_in_use(centre), grid), flow=flows)
        try:
            tries = (_confined(part, each, radius) for each in reweighted(part, direction))
            found = next(filter(None, tries), None)
        except OverflowError:
            return None
        if found:
            return BoundedPoint(part, *found, partial(_narrower, support, centre))
    return None


def _confined(
    part: Part, direction: Direction, radius: fmpq
) -> tuple[Ranges, dict[str, object]] | None:
    totals, case = totals_of(part, direction.flow), first_case(part)
    slopes = sorted(part.cost(pair).at(totals[pair[1]], right=True)[1] for pair in direction.flow)
    slopes = [slope for slope in slopes if slope] or [part.size / max(part.reach)]
    tolerance = slopes[len(slopes) // 2] * radius * radius
    walls = [_wall(part, direction, e, totals[e], radius, tolerance) for e in range(len(totals))]
    for e, (low, high) in enumerate(walls):
        case.narrow(f"x{e}", ">", low)
        case.narrow(f"x{e}", "<", high)
    if not case.is_priced:
        return None
    with numpy.errstate(all="ignore"):
        frame = Frame(case, direction)
        scaled = float(tolerance / frame.unit / frame.price)
        verdict = gap_step(frame, scaled, hopeless=-100 * scaled, passes=120)
    if verdict is None or verdict.ranges is None:
        return None
    for e, ((low, high), (above, below)) in enumerate(zip(walls, verdict.ranges, strict=True)):
        if 0 < low == above or below == high < part.reach[e]:
            return None
        case.narrow(f"x{e}", ">", above)
        case.narrow(f"x{e}", "<", below)
    steps = narrow_flows(case, direction)
    for _ in range(3):
        if all(case.width(flow(pair)) < 10**7 * radius for pair in part.pairs):
            break
        steps += narrow_flows(case, direction)
    ranges = {pair: case.range(flow(pair)) for pair in part.pairs}
    if any(1000 * (high - low) > part.legs[i].demand for (i, _), (low, high) in ranges.items()):
        return None
    first = {name: value for name, value in verdict.step.items() if name != "rule"}
    return ranges, {"totals": [[*map(number_text, w)] for w in walls], "gap": first, "steps": steps}


def _wall(
    part: Part, direction: Direction, e: int, total: fmpq, radius: fmpq, tolerance: fmpq
) -> Interval:
    """Return a range round the total at whose ends the edge's share is far above the tolerance."""
    costs, reach = [part.costs[k] for k in part.curves_on[e]], part.reach[e]
    slack = ZERO
    if not total:
        pairs, prices = [(i, e) for i in part.users[e]], {id(c): c.at(ZERO)[0] for c in costs}
        slack = max(min(prices[id(part.cost(p))] - direction.rise(part, p) for p in pairs), ZERO)
    players = sum(part.legs[i].count for i in part.users[e] if (i, e) in direction.flow)
    ends = []
    for sign, limit in ((-1, ZERO), (1, reach)):
        distance = radius
        while 0 < (x := total + sign * distance) < reach:
            slope = min(cost.at(total + sign * distance / 2)[1] for cost in costs)
            if (slope * distance + slack) * distance > 400 * tolerance * (
                players > 1
            ) + 100 * tolerance:
                break
            distance *= 4
        ends.append(round_down(x, distance / 10) if 0 < x < reach else limit)
    return ends[0], ends[1]


def _narrower(support: Support, centre: list[fmpq], digits: int) -> Ranges | None:
    """Return bounds with more digits. Floats found their proof, so the checker must follow it."""
    if (point := confine(support, centre, digits)) is None:
        return None
    try:
        flows = confined.read_confined(for_checker(support.part), point.proof).flows
    except RejectedError:
        return None
    return {pair: (to_fmpq(low), to_fmpq(high)) for pair, (low, high) in flows.items()}
