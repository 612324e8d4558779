"""Tactics for full queues and wild numbers, where floats fail: cut off what prices refute."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.gap.affording import propagate
from gadget.kkt.conditions import Case
from gadget.search.nodes import Cut
from gadget.search.on_totals.state import TotalsVisit
from gadget.search.visits import Next

_FINEST = 512  # As a power of 1/2, of a range: no cut lies nearer to one of its ends.
_LEAST_TOTAL = 64  # Likewise, of a reach. At a tie, probes would push a total towards 0 for ever.


def start_probing(visit: TotalsVisit) -> Next:
    """Turn to exact probes if gap steps have left a total at its capacity."""
    if visit.case.is_priced or visit.hints.next_probe is not None:
        return Next.TACTIC
    visit.hints.next_probe = 0
    return Next.ROUND


def start_probing_if_wild(visit: TotalsVisit) -> Next:
    """Turn to exact probes before any split, if a small part's numbers lie very far apart."""
    part = visit.part
    if not _may_start(visit):
        return Next.TACTIC
    sizes = [cost.size(part.reach[e]) for cost, e in zip(part.costs, part.carriers, strict=True)]
    if max(sizes) <= visit.settings.wild_costs * min(filter(None, sizes), default=0):
        return Next.TACTIC
    visit.hints.next_probe = 0
    return Next.ROUND


def break_ties_by_prices(visit: TotalsVisit) -> Next:
    """Let prices decide the last few flows, with no probes: they see a tie between constants."""
    left = len(visit.attempt.case.undecided_pairs()) if visit.attempt else 0
    if not (0 < left <= visit.settings.few_undecided and _may_start(visit)):
        return Next.TACTIC
    visit.hints.next_probe, visit.is_worth_closing = _last_turn(visit), True
    return Next.ROUND


def refute_by_prices(visit: TotalsVisit) -> Next:
    """Narrow a probed case by what its legs can afford, and close it if nothing is left."""
    if visit.hints.next_probe is None:
        return Next.TACTIC
    if steps := propagate(visit.case):
        visit.outcome.steps += steps
        visit.forget_ranges()
    return visit.close(visit.case.clash())


def probe(visit: TotalsVisit) -> Next:
    """Split off a large part of some total's range that prices refute. The bounds take turns."""
    first, count = visit.hints.next_probe, 2 * len(visit.part.ends)
    if first is None or first >= _last_turn(visit):
        return Next.TACTIC
    for turn in range(first, first + count):
        if cut := _cut(visit.case, turn // 2 % len(visit.part.ends), upper=not turn % 2):
            visit.hints.next_probe = turn + 1
            return visit.split(cut)
    return Next.TACTIC


def _may_start(visit: TotalsVisit) -> bool:
    """Smooth polynomials that all players share are left alone: Coq takes those, but no probes."""
    part = visit.part
    smooth = not (part.others or any(cost.kinks or cost.divisors for cost in part.costs))
    return not (smooth or visit.is_large) and visit.hints.next_probe is None


def _last_turn(visit: TotalsVisit) -> int:
    return 2 * len(visit.part.ends) * visit.settings.probes_per_bound


def _cut(case: Case, e: int, *, upper: bool) -> Cut | None:
    """Return a cut beyond which the case is refuted, however near to an end of the range."""
    (low, high), name, capacity = case.range(f"x{e}"), f"x{e}", case.part.costs[e].capacity
    width = high - low

    def at(distance: fmpq, *, from_outer: bool) -> Cut:
        point = high - distance if upper == from_outer else low + distance
        return Cut(name, round_down(point, distance / 20))

    def refutes(cut: Cut) -> bool:
        _, below, above = case.split(cut.variable, cut.point)
        half = above if upper else below
        propagate(half)
        return half.clash() is not None

    if not width or not case.part.degrees[e] or high * 2**_LEAST_TOTAL < case.part.reach[e]:
        return None
    if refutes(at(width / 2, from_outer=True)):
        inner = partial(at, from_outer=False)
        most = _FINEST if low or not upper else _LEAST_TOTAL
        return inner(width / 2 ** _last(lambda n: n <= most and refutes(inner(width / 2**n))))
    if not upper or capacity is None:
        return None
    outer = partial(at, from_outer=True)
    least = 2 * (capacity - high)  # A smaller cut gains little room.

    def resists(n: int) -> bool:
        return width / 2**n > least and not refutes(outer(width / 2**n))

    if 2 * least >= width or not refutes(outer(max(least, width / 2**_FINEST))):
        return None
    distance = width / 2 ** (_last(resists) + 1)
    return outer(max(distance, least))


def _last(holds: Callable[[int], bool]) -> int:
    """Return the last n up to the finest for which a test holds, given that it does for 1."""
    low, high = 1, 2
    while high <= _FINEST and holds(high):
        low, high = high, 2 * high
    while high - low > 1 and low < _FINEST:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
