"""From one number, the sum S of all marginal costs, to every marginal cost and every load.

At equilibrium, with G(μ) = Σ_i (M_i - μ)⁺ and W(μ) = Σ_e (μ - l_e)⁺ / l′_e, each link in use has
x·l′(x) = G(l(x)) and each player has W(M_i) = v_i. Now G(μ) needs only S and the marginal costs
below μ, and W(μ) only the links that cost less than μ. So one pass, from cheap to dear, finds
each link and each player in turn. It ends where G reaches zero: the players still unplaced share
that marginal cost, the top, and route what they can. The flow routed grows with S, and the
equilibrium is at the S that routes the total demand.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.arithmetic import Arithmetic, Number
from solver.curves import Curve
from solver.roots import solve_increasing

# A link's cost in the sweep before is trusted to about this many bits.
_TRUSTED_BITS = 36


class Load(NamedTuple):
    """A link in use: its load beyond the flat part, and l, l′ and l″ there."""

    beyond: Number
    level: Number
    slope: Number
    curvature: Number


@dataclass(frozen=True)
class Sweep:
    """The outcome of a pass. `placed` has the marginal costs of the groups below the top.

    `top_rate` and `routed_rate` are the derivatives of `top` and `routed` with respect to `total`.
    """

    total: Number
    placed: list[Number]
    top: Number
    top_rate: Number
    routed: Number
    routed_rate: Number
    loads: dict[int, Load]


def sweep(
    curves: dict[int, Curve],
    groups: Sequence[tuple[Number, int]],
    total: Number,
    arithmetic: Arithmetic,
    previous: Sweep | None = None,
) -> Sweep:
    """Run the pass for S = `total`, given the groups' demands and sizes, smallest demand first.

    Links wait in a heap under a lower bound on their cost. G is convex, so solving a link against
    G's current tangent gives a better bound, and the exact cost if no player lies below it. That
    is Newton's method on G: a few solves per link, and one if a `previous` pass was close.
    """
    hints = previous.loads if previous else {}
    bounds = _bounds(previous, total, arithmetic) if previous else {}
    heap = [(max(curve.threshold, bounds.get(e, 0)), e, -1) for e, curve in curves.items()]
    heapq.heapify(heap)
    trials: dict[int, Load] = {}
    loads: dict[int, Load] = {}
    placed: list[Number] = []

    # G(μ) = rest - count·μ and W(μ) = weight·μ - moment; each rate is a derivative in S.
    rest, rest_rate, count = total, arithmetic.convert(1), sum(size for _, size in groups)
    weight = weight_rate = moment = moment_rate = routed = routed_rate = arithmetic.convert(0)
    top, marginal = rest / count, None
    while True:
        if marginal is not None and marginal < top and (not heap or marginal <= heap[0][0]):
            size = groups[len(placed)][1]
            placed.append(marginal)
            rest -= size * marginal
            rest_rate -= size * (moment_rate - marginal * weight_rate) / weight
            count -= size
            top = rest / count
        elif heap and heap[0][0] < top:
            bound, e, solved_at = heapq.heappop(heap)
            curve = curves[e]
            if solved_at != len(placed):
                load = link_load(curve, count, rest, arithmetic, trials.get(e) or hints.get(e))
                if load is None:
                    continue
                if e not in trials and e in bounds and load.level < bound > curve.threshold:
                    return sweep(curves, groups, total, arithmetic)
                trials[e] = load
                heapq.heappush(heap, (load.level, e, len(placed)))
                continue
            beyond, level, slope, curvature = loads[e] = trials[e]
            flow, inverse = curve.flat + beyond, 1 / slope
            flow_rate = rest_rate / ((count + 1) * slope + flow * curvature)
            inverse_rate = -inverse * (inverse * curvature) * flow_rate
            weight, weight_rate = weight + inverse, weight_rate + inverse_rate
            moment += inverse * level
            moment_rate += inverse_rate * level + flow_rate
            routed, routed_rate = routed + flow, routed_rate + flow_rate
        else:
            break
        waiting = len(placed) < len(groups) - 1
        marginal = (groups[len(placed)][0] + moment) / weight if waiting else None

    if bounds and any(e not in trials and curves[e].threshold < top for _, e, _ in heap):
        return sweep(curves, groups, total, arithmetic)  # A bound was wrong, and hid a link.
    return Sweep(total, placed, top, rest_rate / count, routed, routed_rate, loads)


def link_load(
    curve: Curve, count: int, target: Number, arithmetic: Arithmetic, hint: Load | None = None
) -> Load | None:
    """Solve count·l(x) + x·l′(x) = target; return None if rounding leaves the link unused.

    Before a pole the unknown is the load over the room left, in which the equation is close to
    a power at both ends.
    """
    flat, span, threshold, has_pole = curve.flat, curve.span, curve.threshold, curve.link.has_pole
    excess = target - count * threshold
    if not excess > 0:
        return None

    def equation(point: Number) -> tuple[Number, Number, Load]:
        beyond = span * point / (1 + point) if has_pole else point
        level, slope, curvature = curve(beyond)
        flow = flat + beyond
        rate = (count + 1) * slope + flow * curvature
        if has_pole:
            rate *= beyond / (point * (1 + point))
        value = count * (level - threshold) + flow * slope
        return value, rate, Load(beyond, level, slope, curvature)

    start = arithmetic.convert(hint.beyond) if hint else span / 8
    high = arithmetic.two ** (arithmetic.bits // 2) if has_pole else None
    if has_pole:
        start = start / max(span - start, span / high)
    load = solve_increasing(
        equation, excess, arithmetic, start=start, tolerance=target * arithmetic.unit, high=high
    )
    return load if load.slope > 0 else None


def _bounds(previous: Sweep, total: Number, arithmetic: Arithmetic) -> dict[int, Number]:
    """Guess lower bounds on the links' costs, which rise with S but never faster than S."""
    convert = arithmetic.convert
    fall = max(convert(previous.total) - total, 0)
    shrink = 1 - arithmetic.two**-_TRUSTED_BITS
    return {e: convert(load.level) * shrink - fall for e, load in previous.loads.items()}
