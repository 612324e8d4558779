"""Steps that close a case by showing that a known equilibrium is the only one in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.roots import round_down
from gadget.equilibria.held import enclose_held, held_fields
from gadget.equilibria.jacobians import plain_regularity, rates_over, regularity
from gadget.equilibria.points import ExactPoint, Point, is_same
from gadget.equilibria.supports import Support, support_near, totals_of
from gadget.kkt.conditions import Case, Ranges, Step, number_text, total_ranges
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import holds_a_cycle
from gadget.kkt.piecewise import ZERO, Curve, Interval, is_nonnegative

_Modulus = tuple[fmpq, fmpq]
_FRACTIONS = (fmpq(1, 2), fmpq(1, 10), fmpq(1, 1000))


def by_costs(case: Case, known: Point) -> Step | None:
    """Return a `parallel` or `monotone` step, if the shapes of the open edges' costs allow one."""
    part, (flows, totals) = case.part, case.hull(_loosely(known))
    moving, flats = _moving(part, flows), flat_pairs(known)
    flat = [(i, e) for e, legs in moving.items() for i in legs if (i, e) in flats]
    at_known = total_ranges(part, _loosely(known))
    kinks = (part.cost((i, e)).has_kink(*at_known[e]) for e, legs in moving.items() for i in legs)
    smooth = not any(kinks)
    crowds = sum(leg.nonatomic for leg in part.legs)
    if len(set(part.ends)) == 1 and smooth and len({e for _, e in flat}) <= 1 and crowds <= 1:
        return {"rule": "parallel", "equilibrium": known}
    used = {e for _, e in known.used}
    gentle = all(is_gentle(part, e, moving[e], totals[e]) for e in used)
    if gentle and not holds_a_cycle(part, {*flat, *_traded(part, moving, used)}):
        return {"rule": "monotone", "equilibrium": known}
    return None


def by_moduli(case: Case, known: Point, weights: Sequence[fmpq]) -> Step | None:
    """Return a `monotone` step that uses the present ranges of the flows, and these weights."""
    part, (flows, totals) = case.part, case.hull(_loosely(known))
    moving, flats = _moving(part, flows), flat_pairs(known)
    used = {e for _, e in known.used}
    flats |= _traded(part, moving, used)
    gentle = {
        e
        for e, legs in moving.items()
        if e not in used
        or (len({weights[i] for i in legs}) == 1 and is_gentle(part, e, legs, totals[e]))
    }
    moduli: dict[int, _Modulus | None] = {}
    for edges in (moving.keys() - gentle, gentle):  # Gentle edges join in only if they must.
        for e in edges:
            moduli[e] = _modulus(part, e, {i: weights[i] for i in moving[e]}, flows, totals[e])
        if any(modulus is None and e not in gentle for e, modulus in moduli.items()):
            return None
        found = {e: m for e, m in moduli.items() if m and (m[0] > 0 or e not in gentle)}
        loss = -sum((m for m, _ in found.values() if m < 0), ZERO)
        # A modulus that is too small to make up for anything is better taken as none.
        found |= {e: (ZERO, u) for e, (m, u) in found.items() if 0 < m < 100 * loss}
        if _is_strict(part, moving, flats, {e: m for e, (m, _) in found.items()}):
            entries = [
                [*map(number_text, found[e])] if e in found else None for e in range(len(totals))
            ]
            step = {"rule": "monotone", "equilibrium": known, "moduli": entries}
            return step | {"weights": [number_text(weight) for weight in weights]}
    return None


def flat_pairs(known: Point) -> set[Pair]:
    """Return the pairs whose cost is constant from 0 up to the total at the point, or nearly."""
    part, flat = known.part, set()
    for k, (cost, e) in enumerate(zip(part.costs, part.carriers, strict=True)):
        if end := cost.flat_end(part.reach[e]):
            total = sum((known.ranges[i, e][0] for i in part.users[e]), ZERO)
            flat |= {k} if total <= end * (1 + fmpq(1, 10**30)) else set()
    return {pair for pair, k in part.curve.items() if k in flat} if flat else set()


def by_box(case: Case, support: Support, known: Point) -> Step | None:
    """Return the `box` step if no Jacobian between the point and the case's flows is singular."""
    step = {"rule": "box", "equilibrium": known, "support": support.edges}
    if not support.cycles:
        return step | {"inverse": [], "radii": []}
    part, (flows, totals) = case.part, case.hull(_loosely(known))
    crossed = (pair for cycle in support.cycles for pair in cycle)
    if any(part.cost(pair).has_kink(*totals[pair[1]]) for pair in crossed):
        return None
    if (rates := rates_over(support, flows, totals)) is None:
        return None
    with working_precision(256):
        found = regularity(support, rates)
    return found and step | found


def by_pins(case: Case, known: Point) -> Step | None:
    """Return a `pinned` step, for a case with the point's support and its totals on kinks."""
    part, pins = case.part, case.pins()
    rough = {pair: known.ranges[pair][0] for pair in case.open_pairs()}
    if case.undecided_pairs() or set(known.used) != rough.keys() or not all(rough.values()):
        return None
    if (support := support_near(part, rough, pins)) is None:
        return None
    flows, totals = case.hull(_loosely(known))
    crossed = [pair for cycle in support.cycles for pair in cycle]
    if any(part.cost(pair).has_kink(*totals[pair[1]]) for pair in crossed):
        return None
    held = [e for cycle, _ in support.held.values() for _, e in cycle]
    if any(held.count(e) > 1 for _, e in support.held):
        return None
    if (rates := rates_over(support, flows, totals)) is None:
        return None
    with working_precision(256):
        found = plain_regularity(support, rates) if support.cycles else {"inverse": [], "radii": []}
    point = found and _on_kinks(known, support, {e: pins[e] for _, e in support.held})
    if not (found and point):
        return None
    return {"rule": "pinned", "equilibrium": point} | held_fields(support, {}) | found


def _on_kinks(known: Point, support: Support, pins: dict[int, fmpq]) -> Point | None:
    """Return the point in a form that shows these totals to be exact, if they are."""
    if isinstance(known, ExactPoint):
        totals = totals_of(known.part, known.flows)
        return known if all(totals[e] == b for e, b in pins.items()) else None
    held = enclose_held(support, [known.ranges[pair][0] for pair in support.chords], {})
    return held if held and is_same(held, known) else None


def _loosely(known: Point) -> Ranges:
    """Return bounds on the flows that hold the checker's, which are coarser for an exact point."""
    if not isinstance(known, ExactPoint) or not known.form:
        return known.ranges
    legs, room = known.part.legs, fmpq(1, 10**36)
    return {
        (i, e): (low * (1 - room), min(high * (1 + room), legs[i].demand))
        if low < high
        else (low, high)
        for (i, e), (low, high) in known.ranges.items()
    }


def _moving(part: Part, flows: Ranges) -> dict[int, list[int]]:
    moving = defaultdict(list)
    for (i, e), (_, high) in flows.items():
        if high:
            moving[e].append(i)
    return moving


def _traded(part: Part, moving: dict[int, list[int]], used: set[int]) -> set[Pair]:
    """Return the pairs where nonatomic legs meet: they can trade flow there, and no cost tells."""
    crowds = ([(i, e) for i in moving.get(e, ()) if part.legs[i].nonatomic] for e in used)
    return {pair for own in crowds if len(own) > 1 for pair in own}


def _is_strict(
    part: Part, moving: dict[int, list[int]], flats: set[Pair], moduli: dict[int, fmpq]
) -> bool:
    """Return whether each leg's weak edges are a forest, whose losses the others make up for."""
    by_leg: dict[int, dict[int, fmpq | None]] = defaultdict(dict)
    for e, legs in moving.items():
        for i in legs:
            by_leg[i][e] = moduli.get(e, ZERO if (i, e) in flats else None)
    for i, own in by_leg.items():
        loss = -sum((m for m in own.values() if m is not None and m < 0), ZERO)
        weak = [(i, e) for e, m in own.items() if (loss if m is None else m <= 0)]
        gains = (m for m in own.values() if m is not None and m > 0)
        if holds_a_cycle(part, weak) or (loss and loss * sum(1 / m for m in gains) >= 1):
            return False
    return True


def _modulus(
    part: Part, e: int, weights: dict[int, fmpq], flows: Ranges, totals: Interval
) -> _Modulus | None:
    """Return a modulus that the edge's Jacobians have, perhaps a negative one, with its proof."""
    ranges = {}
    for k in {part.curve[i, e] for i in weights}:
        cost = part.costs[k]
        if not cost.is_finite(totals[1]) or cost.has_kink(*totals):
            return None
        if (bends := cost.bends(*totals)) is None:
            return None
        ranges[k] = [cost.at(x)[1] for x in totals], bends
    rows = []
    for i, weight in weights.items():
        (slopes, bends), nu = ranges[part.curve[i, e]], part.legs[i].nu
        low, high = (weight * (slopes[n] + flows[i, e][n] * nu * bends[n]) for n in (0, 1))
        rows.append((weight * slopes[0] * nu, low, high))
    if not (largest := max(high for *_, high in rows)):
        return None
    least = min(diagonal for diagonal, *_ in rows)
    positive = [least * fraction for fraction in _FRACTIONS if least]
    for wanted in (
        *positive,
        *(-largest * len(rows) * fraction for fraction in reversed(_FRACTIONS)),
        -largest * len(rows),
    ):
        modulus = round_down(wanted, abs(wanted) / 100)
        eases = [1 / round_down(own := a - modulus, own / 10**6) for a, *_ in rows]
        pull = sum(
            (ease * (low + high) / 2 for ease, (_, low, high) in zip(eases, rows, strict=True)),
            fmpq(2),
        )
        middle = round_down(middle := pull / sum(eases), middle / 10**6)
        spreads = (max(abs(low - middle), abs(high - middle)) ** 2 for _, low, high in rows)
        if sum(a * b for a, b in zip(eases, spreads, strict=True)) <= middle * fmpq(399, 100):
            return modulus, middle
    return None


def is_gentle(part: Part, e: int, legs: list[int], totals: Interval) -> bool:
    """Return whether these legs' marginal costs are monotone there, however they share a total."""
    if len(legs) == 1:
        return True
    cost, *others = (part.costs[k] for k in {part.curve[i, e] for i in legs})
    if any(other != cost for other in others) or cost.has_kink(*totals):
        return False
    n = sum(part.legs[i].count for i in legs if not part.legs[i].nonatomic)
    has_crowd = any(part.legs[i].nonatomic for i in legs)
    return _bends_little(cost, *totals, fmpq(min(n, 1)) if has_crowd else fmpq(n - 1, n + 1))


@lru_cache(maxsize=4096)
def _bends_little(cost: Curve, low: fmpq, high: fmpq, steepness: fmpq) -> bool:
    """Return whether 2 l' >= steepness x l''."""
    for left, right, k in cost.over(low, high):
        _, (top, bottom), (bend, _) = cost.ratios[k]
        margin = 2 * top * bottom - steepness * bend.left_shift(1)
        if not is_nonnegative(margin, left, right):
            return False
    return True
