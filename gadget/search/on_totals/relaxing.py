"""Tactics that solve the Lagrangian relaxation, refute a case by it, or find an equilibrium."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.workers.reporting import report
from gadget.gap.directions import Direction, exact_flow, natural_weights
from gadget.gap.frames import Frame
from gadget.gap.lagrangian import RelaxedSolution, relax
from gadget.gap.samples import Samples
from gadget.gap.stretches import gap_step
from gadget.kkt.conditions import Case
from gadget.search.discovery import discover
from gadget.search.on_totals.cuts import candidates, has_breakpoint, scores, uncertainties
from gadget.search.on_totals.state import TotalsVisit, grid_of, lies_in, totals_at
from gadget.search.visits import Next


def solve_relaxation(visit: TotalsVisit) -> Next:
    """Solve the relaxation, with free weights unless these lose sight of the widest ranges."""
    case, hints = visit.case, visit.hints
    if visit.solution or not is_within_reach(visit):
        return Next.TACTIC
    report("solving the relaxation")
    focus = totals_at(visit.known) if visit.known else hints.focus
    if (samples := samples_of(visit, case, focus)) is None:
        return Next.TACTIC
    # A case that holds an equilibrium cannot be refuted, whatever the weights.
    solution = None if visit.inside and case.is_priced else relax(samples, free_weights=True)
    if solution is None or (solution.value <= 0 and not _is_in_focus(visit, solution)):
        solution = relax(samples, free_weights=False) or solution
    if solution:
        visit.solution, hints.focus = solution, solution.totals
    if solution and solution.value <= 0:
        hints.start = replace(solution.direction, weights=natural_weights(visit.part))
    return Next.TACTIC


def refute_by_relaxation(visit: TotalsVisit) -> Next:
    """Close the case if the relaxation has no solution, and exact bounds confirm that."""
    solution = visit.solution
    if not solution or solution.value <= 0 or visit.inside:
        return Next.TACTIC
    report("refuting a case")
    frame = Frame(visit.case, solution.direction)
    verdict = gap_step(frame, 0, near=solution.totals, hopeless=0)
    return visit.close(verdict.step if verdict and verdict.ranges is None else None)


def locate_equilibrium(visit: TotalsVisit) -> Next:
    """Start Newton's method at the relaxation's solution, in a case with no known equilibrium."""
    case, solution = visit.case, visit.solution
    if not solution or visit.inside or visit.refinements:  # Finer samples give the same start.
        return Next.TACTIC
    edges = candidates(case, solution, visit.settings)
    if solution.value > 0 or not edges:  # The relaxation is about exact, so the start is good.
        found = _locate(visit, solution)
    else:
        found = (
            case.is_priced and not has_breakpoint(case, edges[0]) and locate_once(visit, solution)
        )
    return Next.ROUND if found else Next.TACTIC


def refine_samples(visit: TotalsVisit) -> Next:
    """Solve again with finer samples, if they promised a refutation that exact bounds denied."""
    solution, again = visit.solution, visit.refinements < visit.settings.refinements
    if visit.case.pins():  # There the fault is that all legs' samples take the same side's slope.
        return Next.TACTIC
    if not (solution and solution.value > 0 and not visit.inside and again):
        return Next.TACTIC
    visit.solution, visit.refinements = None, visit.refinements + 1
    return Next.ROUND


def locate_once(visit: TotalsVisit, solution: RelaxedSolution) -> bool:
    """Look for an equilibrium near a solution, unless that failed at about this scale already."""
    hints, size = visit.hints, max(uncertainties(visit.case))
    if hints.located_at and size > from_float(visit.settings.locate_again) * hints.located_at:
        return False
    found = _locate(visit, solution)
    hints.located_at = None if found else size
    return found


def _locate(visit: TotalsVisit, solution: RelaxedSolution) -> bool:
    """Look for a new equilibrium near a solution. Return whether one is found within the case."""
    case, legs, flows = visit.case, visit.part.legs, solution.flows()
    # On constant edges the means are poor, so a flow counts only as far as paths can carry it.
    rough = {
        (i, e): flows.get((i, e), f)
        for (i, e), f in exact_flow(visit.part, flows, grid_of(case)).items()
        if 1000 * f > legs[i].demand or 10 * f > case.width(f"x{e}") > 0
    }
    if point := discover(visit.outcome, visit.part, rough, case.pins()):
        visit.inside += [point] if lies_in(case, point) else []
    return point in visit.inside


def is_within_reach(visit: TotalsVisit) -> bool:
    """Return whether floats can bound the shares of this part's costs."""
    return max(visit.part.degrees) <= visit.settings.highest_degree


def samples_of(visit: TotalsVisit, case: Case, focus: list[fmpq] | None) -> Samples | None:
    """Return samples for the relaxation of this case; None if its matrix would be too large."""
    part, start = visit.part, visit.hints.start
    if visit.inside and case is visit.case:
        start = next(visit.weighted_directions(visit.inside[0]))
    elif visit.known or (visit.inside and not start):  # A bound's relaxation finds its own weights.
        start = visit.direction_of(visit.inside[0])
    elif not start:
        grid = grid_of(case)
        start = Direction(exact_flow(part, {}, grid), {}, natural_weights(part), grid)
    frame = Frame(case, start)
    if 16 * len(frame.leg) * frame.leg.size > visit.settings.most_block_entries:
        return None
    halvings = len(part.ends).bit_length() + 2 * visit.refinements  # Errors add up over the edges.
    return Samples(frame, focus or frame.centres, halvings)


def _is_in_focus(visit: TotalsVisit, solution: RelaxedSolution) -> bool:
    case, settings = visit.case, visit.settings
    if not case.is_priced:
        return True
    edges = candidates(case, solution, settings, visit.hints.last_split)
    weighted = scores(case, uncertainties(case), settings, visit.hints.last_split)
    return bool(edges) and weighted[edges[0]] >= settings.out_of_focus * max(weighted)
