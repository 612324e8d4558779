"""Steps that narrow the flows once the totals are narrow, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from flint import arb, fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.roots import ends, round_down
from gadget.gap.directions import Direction
from gadget.kkt.conditions import Case, Polynomial, Step, flow, linear_equations, number_text
from gadget.kkt.parts import Pair
from gadget.kkt.paths import distances, in_units
from gadget.kkt.piecewise import ZERO, Interval, exponent_of

_MARGIN = fmpq(101, 100)
_Bounds = Iterator[tuple[str, str, fmpq, int]]
"""A variable, a side, its bound there, and the sign with which an equation gives that."""


def narrow_flows(case: Case, direction: Direction) -> list[Step]:
    """Narrow each leg's flows towards the direction's, and return the steps that do so."""
    steps = _unused(case, direction)
    for i in range(len(case.part.legs)):
        steps += _reply(case, direction, i)
    steps += _by_conservation(case, _widest)
    closed = _unused(case, direction)
    return steps + closed + (_by_conservation(case, _widest) if closed else [])


def positive_by_conservation(case: Case) -> list[Step]:
    """Give a positive lower bound to each flow that has none, if the linear equations do."""
    return _by_conservation(case, _newly_positive)


def _price(case: Case, pair: Pair, side: int) -> Interval:
    ends, k = (case.low, case.high)[side], case.part.curve[pair]
    return ends[f"c{k}"], ends[f"d{k}"] * case.part.legs[pair[0]].nu


def _unused(case: Case, direction: Direction) -> list[Step]:
    """Close the edges that cannot be on a cheapest path, by lengths that are rounded outwards."""
    part, low, high, steps = case.part, case.low, case.high, list[Step]()
    curves, largest = range(len(part.costs)), max(leg.demand for leg in part.legs)
    level = min(filter(None, (high[f"c{k}"] for k in curves)), default=part.size)
    exponent = exponent_of(level * direction.grid / largest) - 6
    bare = [[in_units(ends[f"c{k}"], exponent) for k in curves] for ends in (low, high)]
    for i, leg in enumerate(part.legs):
        least, most, undecided = {}, {}, []
        for e, k in zip(leg.edges, leg.curves or leg.edges, strict=True):
            name, most[e] = flow((i, e)), bare[1][k] + 2
            if high[name]:
                least[e] = bare[0][k] + (
                    (low[name] and in_units(low[f"d{k}"] * low[name] * leg.nu, exponent)) or 0
                )
                most[e] += in_units(high[f"d{k}"] * high[name] * leg.nu, exponent)
                undecided += [] if low[name] else [e]
        if not undecided:
            continue
        before = distances(part, least, leg.source)
        after = distances(part, least, leg.target, backward=True)
        limit = distances(part, most, leg.source)[leg.target]
        edges = [
            e
            for e, (tail, head) in ((e, part.ends[e]) for e in undecided)
            if tail not in before
            or head not in after
            or before[tail] + least[e] + after[head] > limit
        ]
        for e in edges:
            high[flow((i, e))] = ZERO
        steps += [{"rule": "unused", "leg": i, "edges": edges}] if edges else []
    return steps


def _reply(case: Case, direction: Direction, i: int) -> list[Step]:
    pairs = ((i, e) for e in case.part.legs[i].edges)
    data = direction.data(
        case.part, (p for p in pairs if case.high[flow(p)] or direction.flow.get(p))
    )
    bounds = reply_bounds(case, direction, i)
    for (name, side), point in bounds.items():
        case.narrow(name, side, point)
    listed = {name + side: number_text(point) for (name, side), point in bounds.items()}
    return [{"rule": "reply", "leg": i, **data, "bounds": listed}] if bounds else []


def reply_bounds(case: Case, direction: Direction, i: int) -> dict[tuple[str, str], fmpq]:
    """Bound each flow by where its term of the leg's own gap would outweigh all the others."""
    part, terms, floors = case.part, {}, {}
    for pair in ((i, e) for e in part.legs[i].edges):
        k, (low, high) = direction.flow.get(pair, ZERO), case.range(flow(pair))
        if high or k:
            if not low <= k <= high:
                return {}
            rise, prices = direction.rise(part, pair), [_price(case, pair, side) for side in (0, 1)]
            # Above k and below it, the term is at least a z² + b z in the distance z from k.
            sides = zip(prices, (1, -1), (high - k, k - low), strict=True)
            terms[pair] = [(d, sign * (c + d * k - rise), room) for (c, d), sign, room in sides]
            least = min(_lowest(*term) for term in terms[pair])
            floors[pair] = least and round_down(least, -least / 10**6)  # Keeps the sum short.
    total, bounds = sum(floors.values(), ZERO), dict[tuple[str, str], fmpq]()
    for pair, own in terms.items():
        for (a, b, room), side, sign in zip(own, "<>", (1, -1), strict=True):
            if (z := _beyond(a, b, floors[pair] - total)) is not None:
                z = z * _MARGIN + direction.grid / 10**6
                point = -sign * round_down(-sign * direction.flow.get(pair, ZERO) - z, z / 50)
                bounds |= {(flow(pair), side): point} if 3 * z < 2 * room else {}
    return bounds


def _lowest(a: fmpq, b: fmpq, room: fmpq) -> fmpq:
    if b >= 0:
        return ZERO
    return -b * b / (4 * a) if 2 * a * room + b > 0 else (a * room + b) * room


def _beyond(a: fmpq, b: fmpq, level: fmpq) -> fmpq | None:
    """Return about the z >= 0 past which a z² + b z exceeds the level, which is not negative."""
    if b <= 0 and not a:
        return None
    with working_precision(64):
        square, linear, constant = map(arb, (a, b, level))
        root = (linear * linear + 4 * square * constant).mid().sqrt()
        z = 2 * constant / (linear + root) if b > 0 else (root - linear) / (2 * square)
    return ends(z.mid())[1]


def _by_conservation(case: Case, bounds_by: Callable[[Case, Polynomial], _Bounds]) -> list[Step]:
    """Take these bounds from each linear equation, round after round."""
    steps, equations = list[Step](), linear_equations(case.part, case.open_pairs())
    changed: set[tuple[str, ...]] | None = None
    while True:
        bounds: dict[tuple[str, str], tuple[fmpq, str, int]] = {}
        for name, polynomial in equations.items():
            if changed is None or not changed.isdisjoint(polynomial):
                for variable, side, point, sign in bounds_by(case, polynomial):
                    bounds.setdefault((variable, side), (point, name, sign))
        if not bounds:
            return steps
        entries, changed = [], {(variable,) for variable, _ in bounds}
        for (variable, side), (point, name, sign) in bounds.items():
            case.narrow(variable, side, point)
            entries.append([variable + side, number_text(point), [[str(sign), name]]])
        steps.append({"rule": "tighten", "bounds": entries})
        if case.clash():
            return steps


def _widest(case: Case, polynomial: Polynomial) -> _Bounds:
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
        yield widest, ">", ends[0], sign
    if ends[1] < case.high[widest]:
        yield widest, "<", ends[1], -sign


def _newly_positive(case: Case, polynomial: Polynomial) -> _Bounds:
    """Bound each variable that may be 0 from below, if the others cannot do without it."""
    signs = {monomial[0]: int(c) for monomial, c in polynomial.items() if monomial}
    for side in (1, -1):
        terms = (side * c * case.range(v)[side * c > 0] for v, c in signs.items())
        room = sum(terms, side * polynomial.get((), ZERO))
        for v, c in signs.items():
            if c == side and not case.low[v] and (low := case.high[v] - room) > 0:
                yield v, ">", round_down(low, low / 50), side
