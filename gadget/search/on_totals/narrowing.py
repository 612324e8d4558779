"""Tactics that narrow the totals by gap steps, and so add no cases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import nearest
from asrg.workers.reporting import report
from gadget.gap.directions import Direction, power_of_ten
from gadget.gap.frames import Frame
from gadget.gap.lagrangian import extreme_total
from gadget.gap.stretches import gap_step, tolerance_for_narrowing
from gadget.gap.verdicts import Verdict
from gadget.search.on_totals import relaxing
from gadget.search.on_totals.cuts import candidates, has_breakpoint, is_steep, uncertainties
from gadget.search.on_totals.state import TotalsVisit, totals_at
from gadget.search.visits import Next


def narrow_round_equilibrium(visit: TotalsVisit) -> Next:
    """Compare with the known equilibrium. Where costs are monotone, no direction is better."""
    visit.minima, visit.is_contracting = [], False
    if not visit.known or not relaxing.is_within_reach(visit):
        return Next.TACTIC
    for direction in visit.weighted_directions(visit.known):
        if (verdict := _narrowing(visit, direction)) is None:
            continue
        visit.minima = visit.minima or verdict.minima
        if _is_useful(visit, verdict):
            visit.is_contracting = _mean_left(visit, verdict) < visit.settings.contraction
            least = min(visit.fractions_left(verdict).values(), default=0)
            visit.is_worth_closing |= visit.is_large or least < visit.settings.worth_closing
            return Next.DONE if visit.take(verdict) else Next.TACTIC
    return Next.TACTIC


def repeat_if_contracting(visit: TotalsVisit) -> Next:
    """Start again while the equilibrium's own direction narrows the case quickly."""
    return Next.ROUND if visit.is_contracting else Next.TACTIC


def narrow_by_relaxation(visit: TotalsVisit) -> Next:
    """Take a gap step in the relaxation's direction, if that promises to narrow many ranges."""
    solution, rising = visit.solution, visit.part.rising
    if not solution or not rising or visit.is_last_round:
        return Next.TACTIC
    exact = solution.value > 0 or not candidates(visit.case, solution, visit.settings)
    promising = solution.kept[rising].mean() < visit.settings.promising_narrowing
    if visit.case.is_priced and not (exact or promising):
        return Next.TACTIC
    verdict = _narrowing(visit, solution.direction, solution.totals)
    # With no gap to split on, a step that halves one range is the best that is left.
    halves = verdict and exact and min(visit.fractions_left(verdict).values(), default=1) < 1 / 2
    if verdict and (halves or _is_useful(visit, verdict)):
        return Next.DONE if visit.take(verdict) else Next.ROUND
    return Next.TACTIC


def tighten_round_equilibrium(visit: TotalsVisit) -> Next:
    """Tighten the bounds towards which the shares fall, in the equilibrium's own direction."""
    if not visit.known:
        return Next.TACTIC
    totals = totals_at(visit.known)
    return _tighten(visit, ((e, x > totals[e]) for e, x in visit.minima), totals)


def tighten_round_solution(visit: TotalsVisit) -> Next:
    """On the edges with the largest gaps, tighten the bound that is further from the solution."""
    case, solution = visit.case, visit.solution
    if not solution or visit.inside or solution.value > 0:
        return Next.TACTIC
    totals = solution.totals
    edges = candidates(case, solution, visit.settings, visit.hints.last_split)
    return _tighten(visit, ((e, 2 * totals[e] < sum(case.range(f"x{e}"))) for e in edges), totals)


def _tighten(visit: TotalsVisit, bounds: Iterable[tuple[int, bool]], totals: list[fmpq]) -> Next:
    """Tighten these bounds towards the totals, until one fails.

    A bound is an edge, and whether it is the upper one. This is optimisation-based bound
    tightening. Unlike splits, its steps add up and do not multiply.
    """
    if visit.is_stalled or visit.is_last_round or not visit.case.is_priced:
        return Next.TACTIC
    done, before = 0, {f"x{e}": visit.case.width(f"x{e}") for e in visit.part.rising}
    for e, upper in bounds:
        if done >= visit.settings.bounds_per_round or visit.deadline.passed:
            break
        if not is_steep(visit.case, e):
            continue
        if has_breakpoint(visit.case, e):  # A split there gains more.
            break
        if (verdict := tighter_bound(visit, e, upper, totals, visit.settings.useful_bound)) is None:
            visit.is_stalled = not done
            break
        if visit.take(verdict):
            return Next.DONE
        done += 1
    little = from_float(visit.settings.worth_closing)
    visit.is_worth_closing |= any(visit.case.width(v) < little * w for v, w in before.items())
    return Next.ROUND if done else Next.TACTIC


def tighter_bound(
    visit: TotalsVisit, e: int, upper: bool, totals: list[fmpq], most: float
) -> Verdict | None:
    """Return a step that moves a bound towards the total, leaving at `most` about that fraction."""
    report("tightening a bound")
    case = visit.case
    low, high = case.range(f"x{e}")
    start, end = nearest(totals[e], power_of_ten((high - low) / 10**4)), high if upper else low
    if not low < start < high:
        start = low if upper else high
    side = case.copy()
    side.narrow(f"x{e}", ">" if upper else "<", start)
    samples = relaxing.samples_of(visit, side, totals)
    if not (found := samples and extreme_total(samples, e, upper=upper)):
        return None
    solution, left = found
    if left > most:
        relaxing.locate_once(visit, solution)  # Often another equilibrium is in the way.
        return None
    frame = Frame(case, solution.direction, (e, start))
    ignored = [
        n
        for n, span in enumerate(frame.spans)
        if span.edge == e and (span.left < start if upper else span.right > start)
    ]
    near = [*solution.totals]
    near[e] = start + (end - start) * from_float(1.25 * max(left, 0) + 0.01)
    tolerance = float(2 * solution.precision / frame.unit / frame.price)
    verdict = gap_step(frame, tolerance, edges=[e], near=near, ignored=ignored)
    if verdict is None or verdict.ranges is None:
        return verdict
    left = float((verdict.ranges[e][upper] - start) / (end - start))
    return verdict if left < (1 + most) / 2 else None  # Exact bounds lose a little.


def _narrowing(
    visit: TotalsVisit, direction: Direction, near: Sequence[fmpq] | None = None
) -> Verdict | None:
    report("narrowing the totals")
    frame = Frame(visit.case, direction)
    return gap_step(frame, tolerance_for_narrowing(frame), edges=visit.part.rising, near=near)


def _mean_left(visit: TotalsVisit, verdict: Verdict) -> float:
    """Return the mean fraction that a step leaves of the ranges, half of it by their uncertainty.

    By the plain mean, steps could go on narrowing what is narrow, and never touch the rest.
    """
    if not (fractions := visit.fractions_left(verdict)):
        return 1
    mean = sum(fractions.values()) / len(fractions)
    if not visit.case.is_priced:
        return mean
    sizes = uncertainties(visit.case)
    if not (total := sum(sizes[e] for e in fractions)):
        return mean
    return (mean + sum(float(sizes[e] / total) * left for e, left in fractions.items())) / 2


def _is_useful(visit: TotalsVisit, verdict: Verdict) -> bool:
    """Return whether a step closes the case, narrows it well, or moves a total off a capacity."""
    if verdict.ranges is None or _mean_left(visit, verdict) < visit.settings.useful_narrowing:
        return True
    costs, case = visit.part.costs, visit.case
    return any(
        costs[e].is_finite(high) and not costs[e].is_finite(case.high[f"x{e}"])
        for e, (_, high) in enumerate(verdict.ranges)
    )
