"""Tactics that close a case with one support by exact algebra. They settle exact ties."""

from __future__ import annotations

from collections.abc import Container

from asrg.errors import UndecidedError
from gadget.algebra.derivations import Notebook
from gadget.algebra.elimination import empty_system, with_case
from gadget.equilibria.locating import degree_bound
from gadget.equilibria.supports import Support
from gadget.kkt.conditions import Case, flow
from gadget.kkt.paths import holds_a_cycle
from gadget.kkt.piecewise import ZERO
from gadget.proofs import by_algebra
from gadget.proofs.certificate import points_in
from gadget.search.on_supports import choices
from gadget.search.on_supports.state import SupportsVisit
from gadget.search.visits import Next


def close_by_simple_costs(visit: SupportsVisit) -> Next:
    """Leave out the costs that make algebra dear. Most ties lie among the others.

    What stays is affine, or a polynomial on an edge that may be empty, as x^4 ties at 0.
    """
    case, support, degree = visit.case, visit.support, visit.settings.algebra_degrees[-1][1]
    if not support or visit.hints.has_tried_simple_costs or not _may_tie(case):
        return Next.TACTIC
    pieces = _pieces(case)
    dear = _with_quotients(case) | {
        e
        for cost, piece, e in zip(case.part.costs, pieces, case.part.carriers, strict=True)
        if cost.degree(piece) > 1 and case.low[f"x{e}"]
    }
    visit.hints.has_tried_simple_costs = True
    return Next.DONE if dear and _solve(visit, degree, dear) is None else Next.ROUND


def close_by_algebra(visit: SupportsVisit) -> Next:
    """Solve the support's equations, if their degree is low or nothing else is left."""
    case, support, limits = visit.case, visit.support, visit.settings.algebra_degrees
    if not support:
        return Next.TACTIC
    width = ZERO if _has_flat_cycle(case, support) else choices.widest(case)
    degree = next(most for digits, most in limits if width * 10**digits <= 1)
    bound, quotients = degree_bound(support, _pieces(case)), _with_quotients(case)
    # A tie often factors the equations, but those of a high degree are dear even to write down.
    may_factor = _may_tie(case) and (bound <= limits[0][1] or degree > limits[-1][1])
    last_resort = degree == limits[0][1]
    promising = last_resort or (not quotients and (may_factor or bound <= degree))
    if not promising or (visit.hints.degree_tried >= degree and not last_resort):
        return Next.TACTIC
    visit.hints.degree_tried = degree
    if (reason := _solve(visit, degree, quotients)) is None:
        return Next.DONE
    if quotients:
        reason = "a degenerate case has costs with denominators, too hard for exact algebra"
    return visit.give_up(reason) if last_resort else Next.TACTIC


def _solve(visit: SupportsVisit, degree: int, ignored: Container[int]) -> str | None:
    """Close the case without the costs of these edges, or return why that failed."""
    case, outcome = visit.case, visit.outcome
    notebook, reason = Notebook(case, [], visit.deadline), None
    try:
        system = with_case(notebook, empty_system(case), case, ignored=ignored)
        by_algebra.close(notebook, system, case, degree)
        outcome.steps += notebook.steps
    except UndecidedError as error:
        reason = str(error)
        if isinstance(error, by_algebra.UnboundedStateError) and error.segment:
            outcome.points.append(error.segment.start)
            outcome.continuum = error.segment
    for point in points_in(notebook.steps):
        outcome.record(point)
    return reason


def _pieces(case: Case) -> list[int]:
    return [case.pieces(k)[0][2] for k in range(len(case.part.costs))]


def _with_quotients(case: Case) -> set[int]:
    return {e for cost, e in zip(case.part.costs, case.part.carriers, strict=True) if cost.divisors}


def _may_tie(case: Case) -> bool:
    """Return whether a flow of the support may be as small as one likes."""
    return any(not case.low[flow(pair)] for pair in case.open_pairs())


def _has_flat_cycle(case: Case, support: Support) -> bool:
    """Return whether a leg can move flow at no cost, so that no bisection isolates a point."""
    part, pieces = case.part, _pieces(case)
    flat = [pair for pair in support.pairs if not part.cost(pair).degree(pieces[part.curve[pair]])]
    return holds_a_cycle(part, flat)
