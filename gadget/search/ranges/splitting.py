"""Where to split a case of a family that no step narrows.

Its equations change at breakpoints, and where an ear is empty. Such a place is *shaved*: cut just
beside it. What lies to either side is smooth, so Newton's method contracts it, and it is regular
even where a branch turns back at the place. The thin slice between has a total or a flow all but
fixed, so it is empty for all but a short range of t.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from asrg.numbers.rationals import from_float, from_fmpq, to_fmpq
from asrg.numbers.roots import nearest, round_down
from certificates.core.arithmetic.graphs import reachable
from certificates.core.families.cycles import Cycle
from gadget.gap.directions import power_of_ten
from gadget.gap.lagrangian import RelaxedSolution
from gadget.kkt.conditions import Case, flow
from gadget.kkt.parts import Pair
from gadget.kkt.paths import holds_a_cycle
from gadget.search.on_totals import cuts
from gadget.search.ranges.corners import Corners
from gadget.search.settings import DEFAULTS

Cut = tuple[str, fmpq]
"""A variable, and where to split its range."""

MOST_EARS = 48  # With more paths in doubt, Newton's method narrows next to nothing.
FEW_EARS = 14  # With more, splitting totals rules them out faster than splitting each ear.
SLIGHT_BEND = 0.5  # If slopes vary by less, gap steps add nothing to Newton's method.
MOST_BEND = 0.9  # If they vary by more, it needs too many splits.
_DRIFTS = 10  # A range is split only if it is this many times what t can move it; else both stay.
_LOCAL_DRIFTS = 0.1  # Newton's method narrows t with a total, so hardly any split is wasted.
_SOME_DRIFTS = 3  # The same, if Newton's method helps, but many ears keep it from narrowing t.
_THINNESS = 10**5  # A slice is this much thinner than what t can move a total.
_THIN_ENOUGH = 100  # A slice is shaved again only once it is no longer this much thinner.


class Limits(NamedTuple):
    """No total is split within the share `finest` of its reach, or for a `shortest` range of t."""

    finest: float
    shortest: Fraction


def global_cut(corners: Corners, solution: RelaxedSolution | None, limits: Limits) -> Cut | None:
    """Return a cut on an edge with a large relaxation gap, unless t should be split instead."""
    middle, wide = corners.middle, _wide(corners, limits, _DRIFTS)
    if not wide:
        return None
    edges = cuts.candidates(middle, solution, DEFAULTS) if solution and middle.is_priced else []
    aims = {e: solution.totals[e] for e in edges if e in wide and solution}
    aims = aims or _most_uncertain(middle, wide)
    return _shaving(corners, _breakpoints(middle, aims), limits) or _near(middle, aims)


def local_cut(corners: Corners, cycles: list[Cycle], limits: Limits) -> Cut | None:
    """Return a cut that helps Newton's method, unless the range of t should be split instead.

    Many ears are split one by one only when no total is left to split.
    """
    middle, case = corners.middle, corners.case
    if not has_few_ears(cycles):
        if wide := _wide(corners, limits, _SOME_DRIFTS):
            return _near(middle, _most_uncertain(middle, wide))
        if _wide(corners, limits, 0):
            return None
    places = _breakpoints(middle, sorted({e for cycle in cycles for e in cycle.signs}))
    ears = [flow((cycle.leg, cycle.first)) for cycle in cycles if cycle.is_ear]
    places += [(name, fmpq(0)) for name in sorted(ears, key=lambda name: -middle.high[name])]
    if cut := _shaving(corners, places, limits):
        return cut
    drifts = _DRIFTS if may_stay_singular(middle) else _LOCAL_DRIFTS
    if 0 < case.end - case.start <= limits.shortest or not (wide := _wide(corners, limits, drifts)):
        return None
    return _near(middle, _most_uncertain(middle, wide))


def path_cut(corners: Corners, limits: Limits) -> Cut | None:
    """Return a cut towards a path that is surely in use, if Newton's method may then take over."""
    middle, part, pairs = corners.middle, corners.middle.part, corners.middle.open_pairs()
    nodes = {(i, node) for i, e in pairs for node in part.ends[e]}
    if len(pairs) - len(nodes) + len(part.legs) > MOST_EARS or bend_of(middle, pairs) > SLIGHT_BEND:
        return None
    leaving = []
    for i, leg in enumerate(part.legs):
        used = [part.ends[e] for e in leg.edges if middle.low[flow((i, e))]]
        sure = reachable([*used, *(arc[::-1] for arc in used)], leg.source)
        edges = (e for e in leg.edges if part.ends[e][0] in sure and part.ends[e][1] not in sure)
        leaving += [] if leg.target in sure else [flow((i, e)) for e in edges]
    leaving.sort(key=lambda name: -middle.high[name])
    return _shaving(corners, [(name, fmpq(0)) for name in leaving], limits)


def has_few_ears(cycles: list[Cycle] | None) -> bool:
    """Tell whether there are cycles, with so few ears that each may be split in turn."""
    return cycles is not None and sum(cycle.is_ear for cycle in cycles) <= FEW_EARS


def bend_of(middle: Case, pairs: Iterable[Pair]) -> float:
    """Return the share by which these slopes vary on the whole, but for breakpoints."""
    smooth = {(middle.part.curve[i, e], e) for i, e in pairs if not cuts.has_breakpoint(middle, e)}
    varying, whole = (
        sum((size(f"d{k}") * middle.width(f"x{e}") for k, e in smooth), fmpq(0))
        for size in (middle.width, middle.high.__getitem__)
    )
    return float(varying / whole) if whole else 0


def may_stay_singular(middle: Case) -> bool:
    """Tell whether the case has what makes equilibria singular for a whole range of t.

    That is a kink, a cycle of constant costs, or two nonatomic legs.
    """
    part, pairs = middle.part, middle.open_pairs()
    flat = [p for p in pairs if not part.cost(p).degree(middle.pieces(part.curve[p])[0][2])]
    has_kink = any(middle.kinks(k) for k in range(len(part.costs)))
    return has_kink or holds_a_cycle(part, flat) or sum(leg.nonatomic for leg in part.legs) > 1


def _wide(corners: Corners, limits: Limits, drifts: float) -> list[int]:
    """Return the edges that may be split, if one of them is wide for the range of t."""
    middle, part = corners.middle, corners.middle.part
    widths = {e: middle.width(f"x{e}") for e in part.rising}
    wide = [e for e, width in widths.items() if float(width / part.reach[e]) > limits.finest]
    return wide if any(widths[e] >= from_float(drifts) * corners.drift for e in wide) else []


def _most_uncertain(middle: Case, edges: list[int]) -> dict[int, fmpq]:
    """Return one of the edges, with the middle of its range. A slice at a kink stays uncertain."""
    sizes = cuts.uncertainties(middle) if middle.is_priced else None
    shares = {e: middle.width(f"x{e}") / middle.part.reach[e] for e in edges}
    edges = [e for e in edges if shares[e] * _THIN_ENOUGH >= max(shares.values())]
    e = max(edges, key=lambda e: (sizes[e] if sizes else 0, shares[e]))
    return {e: sum(middle.range(f"x{e}"), fmpq(0)) / 2}


def _near(middle: Case, aims: dict[int, fmpq]) -> Cut:
    e, aim = next(iter(aims.items()))
    low, high = middle.range(f"x{e}")
    margin = (high - low) * from_float(DEFAULTS.end_margin)
    return f"x{e}", round_down(min(max(aim, low + margin), high - margin), margin / 20)


def _breakpoints(middle: Case, edges: Iterable[int]) -> list[Cut]:
    return [(f"x{e}", point) for e in edges for point in middle.part.marks[e]]


def _shaving(corners: Corners, places: list[Cut], limits: Limits) -> Cut | None:
    """Return a cut just beside one of the places, if one is in a range that is not thin."""
    middle, length = corners.middle, corners.case.end - corners.case.start
    drift = (
        corners.drift * to_fmpq(max(limits.shortest / length, Fraction(1))) if length else fmpq(0)
    )
    drift = drift or from_float(limits.finest) * _THIN_ENOUGH * min(middle.part.reach)
    for name, place in places:
        low, high = middle.range(name)
        if low <= place <= high and (high - low) * _THIN_ENOUGH > drift:
            margin = power_of_ten(min(drift / _THINNESS, _least_flow(middle, name) / 30))
            sign = 1 if place - low > high - place else -1
            return name, sign * round_down(sign * place - margin, margin)
    return None


def _least_flow(middle: Case, name: str) -> fmpq:
    """Return the least that the flow's leg surely has on some edge. Slices must be thinner."""
    lows = (low for other, low in middle.low.items() if other.split(".")[0] == name.split(".")[0])
    return min(filter(None, lows), default=middle.width(name))


def short_value(start: Fraction, end: Fraction, share: Fraction) -> Fraction:
    """Return a short decimal about that share of the way from start to end."""
    unit = power_of_ten(to_fmpq((end - start) * min(share, 1 - share) / 10))
    return from_fmpq(nearest(to_fmpq(start + share * (end - start)), unit))
