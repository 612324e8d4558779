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

from solver.arithmetic import Arithmetic, Number
from solver.link_costs import CurvePosition, LinkCurve
from solver.root_finder import solve_increasing

# A link's cost in the sweep before is trusted to about this many bits.
_TRUSTED_BITS = 36


@dataclass(frozen=True)
class LevelPass:
    """The outcome of a pass. `placed` has the marginal costs of the groups below the top.

    Each rate is a derivative with respect to `total`.
    """

    total: Number
    placed: list[Number]
    top: Number
    top_rate: Number
    routed: Number
    routed_rate: Number
    loads: dict[int, CurvePosition]
    load_rates: dict[int, Number]


def sweep(
    curves: dict[int, LinkCurve],
    groups: Sequence[tuple[Number, int]],
    total: Number,
    arithmetic: Arithmetic,
    previous: LevelPass | None = None,
) -> LevelPass:
    """Run the pass for S = `total`, given the groups' demands and sizes, smallest demand first.

    Links wait in a heap under a lower bound on their cost. G is convex, so solving a link against
    G's current tangent gives a better bound, and the exact cost if no player lies below it. That
    is Newton's method on G: a few solves per link, and one if a `previous` pass was close.
    """
    starts, bounds = _predict(previous, total, arithmetic) if previous else ({}, {})
    heap = [(max(curve.threshold, bounds.get(e, 0)), e, -1) for e, curve in curves.items()]
    heapq.heapify(heap)
    trials: dict[int, CurvePosition] = {}
    loads: dict[int, CurvePosition] = {}
    load_rates: dict[int, Number] = {}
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
                load = link_load(curve, count, rest, arithmetic, starts.get(e, 0))
                if load is None:
                    continue
                if e not in trials and e in bounds and load.level < bound > curve.threshold:
                    return sweep(curves, groups, total, arithmetic)
                trials[e], starts[e] = load, load.position
                heapq.heappush(heap, (load.level, e, len(placed)))
                continue
            _, flow, _, level, slope, curvature = loads[e] = trials[e]
            inverse = 1 / slope
            flow_rate = load_rates[e] = rest_rate / ((count + 1) * slope + flow * curvature)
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
    return LevelPass(total, placed, top, rest_rate / count, routed, routed_rate, loads, load_rates)


def link_load(
    curve: LinkCurve, count: int, target: Number, arithmetic: Arithmetic, start: Number
) -> CurvePosition | None:
    """Solve count·l(x) + x·l′(x) = target; return None if rounding leaves the link unused.

    The unknown is measured from the start of its piece, however sharply the cost bends there.
    The search begins at the position `start` if that lies in the same piece.
    """
    origin, level, term, high = 0, curve.threshold, 0, None
    excess = target - count * level
    if not excess > 0:
        return None
    for corner in curve.corners:
        beyond = target - count * corner.level - corner.load * corner.slope
        if not beyond > 0:
            high = corner.position - origin
            break
        origin, level, term = corner.position, corner.level, corner.load * corner.slope
        excess = beyond

    def equation(distance: Number) -> tuple[Number, Number, CurvePosition]:
        point = curve(origin + distance if origin else distance)
        value = count * (point.level - level) + point.load * point.slope
        rate = (count + 1) * point.slope + point.load * point.curvature
        return value - term if origin else value, rate * point.speed, point

    start -= origin
    if not (start > 0 and (high is None or start <= high)):
        start = (high or origin or arithmetic.two) / 2
    tolerance = target * arithmetic.unit
    point = solve_increasing(
        equation, excess, arithmetic, start=start, tolerance=tolerance, high=high, offset=origin
    )
    return point if point.slope > 0 else None


def _predict(
    previous: LevelPass, total: Number, arithmetic: Arithmetic
) -> tuple[dict[int, Number], dict[int, Number]]:
    """Guess the links' positions, and lower bounds on their costs, from an earlier pass.

    A link's cost rises with S, but never faster than S.
    """
    convert = arithmetic.convert
    change = total - convert(previous.total)
    fall, shrink = max(-change, 0), 1 - arithmetic.two**-_TRUSTED_BITS
    starts, bounds = {}, {}
    for e, point in previous.loads.items():
        position = convert(point.position)
        step = change * convert(previous.load_rates[e]) / convert(point.speed)
        starts[e] = position + step if 4 * abs(step) < position else position
        bounds[e] = convert(point.level) * shrink - fall
    return starts, bounds
