"""Steps that narrow the flows once the totals are narrow, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.gap.directions import Direction
from gadget.kkt.conditions import Case, Step, flow, linear_equations, number_text
from gadget.kkt.parts import Pair
from gadget.kkt.paths import distances
from gadget.kkt.piecewise import ZERO, Interval

_MARGIN = fmpq(101, 100)


def narrow_flows(case: Case, direction: Direction) -> list[Step]:
    """Narrow each leg's flows towards the direction's, and return the steps that do so."""
    steps: list[Step] = []
    for i in range(len(case.part.legs)):
        steps += _unused(case, i) + _reply(case, direction, i)
    steps += _by_conservation(case)
    for i in range(len(case.part.legs)):
        steps += _unused(case, i)
    return steps + _by_conservation(case)


def _price(case: Case, pair: Pair, side: int) -> Interval:
    ends, k = (case.low, case.high)[side], case.part.curve[pair]
    return ends[f"c{k}"], ends[f"d{k}"] / case.part.legs[pair[0]].count


def _unused(case: Case, i: int) -> list[Step]:
    """Close the edges that cannot be on a cheapest path of the leg."""
    part, leg = case.part, case.part.legs[i]
    undecided = [e for e in leg.edges if case.low[flow((i, e))] == 0 < case.high[flow((i, e))]]
    if not undecided:
        return []

    def marginal(e: int, side: int) -> fmpq:
        cost, slope = _price(case, (i, e), side)
        return cost + slope * (case.low, case.high)[side][flow((i, e))]

    least = {e: marginal(e, 0) for e in leg.edges if case.high[flow((i, e))] > 0}
    before, after = (
        distances(part, least, leg.source),
        distances(part, least, leg.target, backward=True),
    )
    most = distances(part, {e: marginal(e, 1) for e in leg.edges}, leg.source)[leg.target]
    edges = [
        e
        for e, (tail, head) in ((e, part.ends[e]) for e in undecided)
        if tail not in before or head not in after or before[tail] + least[e] + after[head] > most
    ]
    for e in edges:
        case.narrow(flow((i, e)), "<", ZERO)
    return [{"rule": "unused", "leg": i, "edges": edges}] if edges else []


def _reply(case: Case, direction: Direction, i: int) -> list[Step]:
    """Bound each flow by where its term of the leg's own gap would outweigh all the others."""
    part, terms, floors = case.part, {}, {}
    for pair in ((i, e) for e in part.legs[i].edges):
        k, (low, high) = direction.flow.get(pair, ZERO), case.range(flow(pair))
        if not low <= k <= high:
            return []
        if high > 0:
            rise, prices = direction.rise(part, pair), [_price(case, pair, side) for side in (0, 1)]
            # Above k and below it, the term is at least a z² + b z in the distance z from k.
            sides = zip(prices, (1, -1), (high - k, k - low), strict=True)
            terms[pair] = [(d, sign * (c + d * k - rise), room) for (c, d), sign, room in sides]
            floors[pair] = min(_lowest(*term) for term in terms[pair])
    total, bounds = sum(floors.values(), ZERO), dict[tuple[str, str], fmpq]()
    for pair, own in terms.items():
        for (a, b, room), side, sign in zip(own, "<>", (1, -1), strict=True):
            if (z := _beyond(a, b, floors[pair] - total)) is not None:
                z = z * _MARGIN + direction.grid / 10**6
                point = -sign * round_down(-sign * direction.flow.get(pair, ZERO) - z, z / 50)
                bounds |= {(flow(pair), side): point} if 3 * z < 2 * room else {}
    for (name, side), point in bounds.items():
        case.narrow(name, side, point)
    listed = {name + side: number_text(point) for (name, side), point in bounds.items()}
    return [{"rule": "reply", "leg": i, **direction.data(part, terms), "bounds": listed}] * bool(
        bounds
    )


def _lowest(a: fmpq, b: fmpq, room: fmpq) -> fmpq:
    if b >= 0:
        return ZERO
    return -b * b / (4 * a) if 2 * a * room + b > 0 else (a * room + b) * room


def _beyond(a: fmpq, b: fmpq, level: fmpq) -> fmpq | None:
    """Return about the z >= 0 past which a z² + b z exceeds the level, which is not negative."""
    square = b * b + 4 * a * level
    shift = 80 - (square.p.bit_length() - square.q.bit_length()) // 2
    root = isqrt(int((square * fmpq(4) ** shift).floor())) / fmpq(2) ** shift
    if b > 0:
        return 2 * level / (b + root)
    return (root - b) / (2 * a) if a else None


def _by_conservation(case: Case) -> list[Step]:
    """Narrow what the linear equations hold far tighter than its range, round after round."""
    steps, equations = list[Step](), linear_equations(case.part, case.open_pairs())
    while True:
        bounds: dict[tuple[str, str], tuple[fmpq, str, int]] = {}
        for name, polynomial in equations.items():
            _note_bounds(case, name, polynomial, bounds.setdefault)
        if not bounds:
            return steps
        entries = []
        for (variable, side), (point, name, sign) in bounds.items():
            case.narrow(variable, side, point)
            entries.append([variable + side, number_text(point), [[str(sign), name]]])
        steps.append({"rule": "tighten", "bounds": entries})
        if case.clash():
            return steps


def _note_bounds(
    case: Case,
    name: str,
    polynomial: dict[tuple[str, ...], fmpq],
    note: Callable[[tuple[str, str], tuple[fmpq, str, int]], object],
) -> None:
    """Bound the equation's widest variable by the others, if they are much narrower together."""
    widths = {monomial[0]: case.width(monomial[0]) for monomial in polynomial if monomial}
    widest = max(widths, key=widths.__getitem__)
    if not (rest := sum(widths.values(), ZERO) - widths[widest]) * 3 < widths[widest]:
        return
    sign = int(polynomial[widest,])
    low = -sign * polynomial.get((), ZERO)
    for other in (other for other in widths if other != widest):
        low += case.low[other] if polynomial[other,] != sign else -case.high[other]
    ends = (round_down(low, rest / 50), -round_down(-low - rest, rest / 50)) if rest else (low, low)
    if ends[0] > case.low[widest]:
        note((widest, ">"), (ends[0], name, sign))
    if ends[1] < case.high[widest]:
        note((widest, "<"), (ends[1], name, -sign))
