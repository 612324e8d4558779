"""The tactics on totals, in the order in which they are tried, and those that split a case.

No support is ever chosen, so gentle edges and further players add no cases.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import pairwise

import numpy
from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.workers.deadline import Deadline
from gadget.search.nodes import Cut, Node
from gadget.search.on_totals import closing, cuts, narrowing, probing, relaxing, small_flows
from gadget.search.on_totals.state import TotalsVisit, totals_at
from gadget.search.outcome import Outcome
from gadget.search.settings import Settings
from gadget.search.visits import Next, close_if_empty, run


def follow_plan(visit: TotalsVisit) -> Next:
    """Make the next of the splits that an ancestor chose."""
    return _split(visit, *visit.hints.plan) if visit.hints.plan else Next.TACTIC


def hand_over_shared_kinks(visit: TotalsVisit) -> Next:
    """Leave a total that is fixed at a kink to the search on supports, if several legs meet it."""
    return Next.STAGE if _shares_a_kink(visit) else Next.TACTIC


def give_up_at_capacity(visit: TotalsVisit) -> Next:
    """Give up if gap steps cannot move a total off its capacity, even after some splits."""
    if not visit.case.is_priced:
        visit.hints.splits_at_capacity += 1
        if visit.hints.splits_at_capacity > visit.settings.splits_at_capacity:
            return Next.STAGE
    return Next.TACTIC


def branch_at_known_kink(visit: TotalsVisit) -> Next:
    """Part a kink from its sides, if the known equilibrium is on it and other legs may be there."""
    cut = visit.known and visit.case.is_priced and cuts.at_kink_of(visit.case, visit.known)
    return _split(visit, cut) if cut else Next.TACTIC


def branch_round_equilibrium(visit: TotalsVisit) -> Next:
    """Part the known equilibrium from the lowest minimum of the shares in its own direction."""
    case, minima = visit.case, [(e, x) for e, x in visit.minima if cuts.is_steep(visit.case, e)]
    if not (visit.known and minima and case.is_priced) or _shares_a_kink(visit):
        return Next.TACTIC
    (e, lowest), totals = minima[0], totals_at(visit.known)
    # The half without the equilibrium needs a start: from none, the relaxation may not converge.
    visit.hints.start, visit.hints.focus = visit.direction_of(visit.known), totals
    if cuts.has_breakpoint(case, e):
        return _split(visit, *cuts.at_breakpoints(case, {e: totals[e] for e, _ in minima}))
    if case.width(f"x{e}") <= from_float(visit.settings.finest_branch) * totals[e]:
        return Next.STAGE
    cut = cuts.best_cut(case, {e: (2 * totals[e] + lowest) / 3}, visit.settings.end_margin / 3)
    return _split(visit, cut) if cut else Next.TACTIC


def branch_on_total(visit: TotalsVisit) -> Next:
    """Split the edge with the highest score, at a breakpoint or near the relaxation's total."""
    case, solution, settings = visit.case, visit.solution, visit.settings
    edges = cuts.candidates(case, solution, settings, visit.hints.last_split) if solution else []
    aims = {e: _aim(visit, e, solution.totals[e]) for e in edges} if solution else {}
    feasible = bool(aims and solution and solution.value <= 0)
    if not aims and case.is_priced and len(case.open_pairs()) > settings.large_part:
        aims = cuts.most_uncertain(case)  # Even that is better than supports in a large part.
    plan = cuts.plan_for(case, aims, settings.end_margin, feasible=feasible)
    return _split(visit, *plan) if plan else Next.TACTIC


TACTICS = (
    close_if_empty,
    closing.close_by_gentle_costs,
    probing.refute_by_prices,
    probing.probe,
    follow_plan,
    narrowing.narrow_round_equilibrium,
    closing.close_by_gentle_costs,
    closing.close_by_derivatives,
    small_flows.close_by_lifting,
    probing.break_ties_by_prices,
    narrowing.repeat_if_contracting,
    probing.start_probing_if_wild,
    closing.hand_over_ties,
    narrowing.tighten_round_equilibrium,
    branch_at_known_kink,
    branch_round_equilibrium,
    relaxing.solve_relaxation,
    relaxing.refute_by_relaxation,
    relaxing.locate_equilibrium,
    narrowing.narrow_by_relaxation,
    relaxing.refine_samples,
    narrowing.tighten_round_solution,
    probing.start_probing,
    hand_over_shared_kinks,
    give_up_at_capacity,
    branch_on_total,
)


def visit(
    node: Node, outcome: Outcome, deadline: Deadline, settings: Settings
) -> list[Node] | None:
    """Close the case, or narrow and split it, and return the subcases; None if neither helps.

    Then the flows are left as narrow as they can be made, for the search on supports.
    """
    state, children = TotalsVisit(node, outcome, deadline, settings), None
    with numpy.errstate(all="ignore"), suppress(OverflowError):  # Floats cannot span every scale.
        children = run(TACTICS, state, settings.rounds_on_totals)
    if children is None and state.known and node.case.is_priced:
        closing.adopt(state, state.attempt or closing.attempt(state, state.known))
        if state.attempt and state.close(state.attempt.closing) is Next.DONE:
            return []
    elif children is None and state.solution and node.case.is_priced:
        closing.narrow_round_solution(state, state.solution)
    return children


def _shares_a_kink(visit: TotalsVisit) -> bool:
    return any(len(visit.part.users[e]) > 1 for e in visit.case.pins())


def _aim(visit: TotalsVisit, e: int, total: fmpq) -> fmpq:
    """Return the middle of the widest gap between known equilibria, or else the total."""
    known = sorted(totals_at(point)[e] for point in visit.inside)
    low, high = max(pairwise(known), key=lambda ends: ends[1] - ends[0], default=(total, total))
    return (low + high) / 2 if 10 * (high - low) > visit.case.width(f"x{e}") else total


def _split(visit: TotalsVisit, cut: Cut, *later: Cut) -> Next:
    visit.hints.last_split = int(cut.variable[1:])
    visit.hints.splits_since_attempt += bool(visit.known)
    return visit.split(cut, *later)
