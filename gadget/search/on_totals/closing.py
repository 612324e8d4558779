"""Tactics that close a case round the one known equilibrium that lies in it."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.workers.reporting import report
from gadget.equilibria.bounded import BoundedPoint
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.points import Point, is_same
from gadget.equilibria.supports import grow, is_finite
from gadget.gap.directions import exact_flow, towards
from gadget.gap.lagrangian import RelaxedSolution
from gadget.gap.replies import narrow_flows
from gadget.gap.weights import reweighted
from gadget.kkt.conditions import Case, Step, flow, total_ranges
from gadget.proofs.uniqueness import by_box, by_costs, by_moduli, is_gentle
from gadget.search.discovery import MOST_DENSE_CYCLES
from gadget.search.on_totals.cuts import is_steep
from gadget.search.on_totals.state import Attempt, TotalsVisit, grid_of
from gadget.search.visits import Next


def close_by_gentle_costs(visit: TotalsVisit) -> Next:
    """Close the case if the shapes of its costs leave room for one equilibrium only."""
    return visit.close(by_costs(visit.case, visit.known) if visit.known else None)


def close_by_derivatives(visit: TotalsVisit) -> Next:
    """Narrow the flows, and close the case if the Jacobians are then monotone or regular."""
    case, known, settings = visit.case, visit.known, visit.settings
    due = visit.is_worth_closing or visit.hints.splits_since_attempt >= settings.splits_per_attempt
    if not (known and due and case.is_priced and is_smooth(case, known)):
        return Next.TACTIC
    visit.is_worth_closing, visit.hints.splits_since_attempt = False, 0
    visit.attempt = found = attempt(visit, known)
    visit.hints.near_misses += found.nearly
    fewer = len(case.open_pairs()) - len(found.case.open_pairs())
    # An edge with several costs is steep at any scale, until the other legs' flows are fixed at 0.
    calmer = any(is_steep(case, e) > is_steep(found.case, e) for e in set(visit.part.others))
    if found.closing or calmer or fewer > settings.large_part:  # Later steps have less to do.
        adopt(visit, found)
    return visit.close(found.closing)


def hand_over_ties(visit: TotalsVisit) -> Next:
    """Leave an equilibrium that narrowing does not isolate to the search on supports."""
    case, settings = visit.case, visit.settings
    if not (visit.known and visit.attempt):
        return Next.TACTIC
    patience = 1 + len(case.open_pairs()) // settings.flows_per_near_miss
    tied = visit.attempt.nearly and visit.hints.near_misses > patience
    finest: fmpq = from_float(settings.finest_range)
    tiny = all(case.width(f"x{e}") <= finest * visit.part.reach[e] for e in visit.part.rising)
    return Next.STAGE if tied or tiny else Next.TACTIC


def attempt(visit: TotalsVisit, known: Point) -> Attempt:
    """Narrow the flows of a copy of the case, and try the rules that need narrow ranges."""
    report("narrowing the flows")
    case, steps, direction = visit.case.copy(), list[Step](), visit.direction_of(known)
    for _ in range(3):
        before = len(case.undecided_pairs())
        steps += narrow_flows(case, direction)
        tries = (by_moduli(case, known, each.weights) for each in reweighted(case.part, direction))
        if closing := next(filter(None, tries), None) or by_costs(case, known):
            return Attempt(case, steps, closing)
        if 4 * len(undecided := case.undecided_pairs()) >= 3 * before:
            break
    few, all_used = len(undecided) <= visit.settings.few_undecided, {*undecided} <= {*known.used}
    box = box_step(case, known) if few or (all_used and not visit.is_large) else None
    if box and undecided:
        return Attempt(case, steps, None, nearly=few, lacks_only_signs=all_used)
    return Attempt(case, steps, box)


def narrow_round_solution(visit: TotalsVisit, solution: RelaxedSolution) -> None:
    """Narrow the flows of a case with no known equilibrium, towards those of its relaxation."""
    case, grid = visit.case, grid_of(visit.case)
    flows = exact_flow(visit.part, solution.flows(), grid)
    if is_finite(visit.part, flows):
        direction = towards(visit.part, flows, grid)
        for _ in range(3):
            visit.outcome.steps += [] if case.clash() else narrow_flows(case, direction)


def adopt(visit: TotalsVisit, found: Attempt) -> None:
    """Make an attempt's narrower flows those of the case."""
    case, narrower = visit.case, found.case
    case.low, case.high, case.crossed = narrower.low, narrower.high, narrower.crossed
    visit.outcome.steps += found.steps
    visit.attempt = replace(found, steps=[])


def is_smooth(case: Case, known: Point | None = None) -> bool:
    """Return whether no range holds a kink or a sharp bend, but for those at the point."""
    part = case.part
    totals = total_ranges(part, known.ranges) if known else None
    for e, marks in enumerate(part.marks):
        low, high = case.range(f"x{e}")
        inner = (b for b in marks if low < b < high)
        elsewhere = any(not (totals and totals[e][0] <= b <= totals[e][1]) for b in inner)
        if elsewhere and not is_gentle(part, e, part.users[e], (low, high)):
            return False
    return True


def box_step(case: Case, known: Point) -> Step | None:
    """Return the `box` step that would hold if the case had the equilibrium's support."""
    used = {*known.used, *(pair for pair in case.open_pairs() if case.low[flow(pair)])}
    support = grow(case.part, used)
    if not support or len(support.cycles) > MOST_DENSE_CYCLES:
        return None
    if not (box := by_box(case, support, known)) or known.is_stationary(support):
        return box
    # A confined equilibrium has no support. The rule needs it in Krawczyk's form.
    same = isinstance(known, BoundedPoint) and used == set(known.used)
    boxed = enclose(support, [known.ranges[pair][0] for pair in support.chords]) if same else None
    return by_box(case, support, boxed) if boxed and is_same(boxed, known) else None
