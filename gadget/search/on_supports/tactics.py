"""The tactics on supports: linear programs, splits on whether an edge is used, and algebra."""

from __future__ import annotations

from statistics import fmean

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.workers.deadline import Deadline
from gadget.algebra.derivations import Notebook
from gadget.algebra.elimination import empty_system, with_case
from gadget.equilibria.locating import degree_bound, locate
from gadget.equilibria.points import Point
from gadget.equilibria.supports import Support, grow, support_near
from gadget.kkt.conditions import Case, flow
from gadget.kkt.parts import Pair
from gadget.kkt.paths import holds_a_cycle, usable_edges
from gadget.kkt.piecewise import ZERO
from gadget.proofs import by_algebra
from gadget.proofs.certificate import points_in
from gadget.proofs.uniqueness import by_box, by_costs
from gadget.search.nodes import Node
from gadget.search.on_supports import choices
from gadget.search.on_supports.linear_relaxation import LinearRelaxation
from gadget.search.outcome import Outcome
from gadget.search.settings import Settings
from gadget.search.visits import Next, Visit, close_if_empty, run


class SupportsVisit(Visit):
    """Each round has its linear `relaxation`, and a `support` if every flow was then decided."""

    relaxation: LinearRelaxation
    support: Support | None

    def rough_flow(self, pair: Pair) -> fmpq:
        """Return a pair's flow at a central solution of the relaxation."""
        return choices.point_at(self.case, flow(pair), self.relaxation.position(flow(pair)))


def give_up_at_capacity(visit: SupportsVisit) -> Next:
    """Give up while a cost has no upper bound, which the linear programs need."""
    if visit.case.is_priced:
        return Next.TACTIC
    return visit.give_up("the flow could not be kept away from an edge's capacity")


def fix_idle_edges(visit: SupportsVisit) -> Next:
    """Fix at zero the flows on edges that no simple path of open edges can use."""
    case = visit.case
    for i, leg in enumerate(visit.part.legs):
        edges = [e for e in leg.edges if case.high[flow((i, e))] > 0]
        usable = usable_edges(visit.part, i, edges)
        for e in (e for e in edges if e not in usable):
            visit.outcome.steps.append({"rule": "idle", "leg": i, "edge": e})
            case.narrow(flow((i, e)), "<", ZERO)
    return Next.TACTIC


def close_by_gentle_costs(visit: SupportsVisit) -> Next:
    """Close the case if the costs of its open edges leave room for a known equilibrium only."""
    tries = (by_costs(visit.case, point) for point in visit.outcome.points)
    return visit.close(next(filter(None, tries), None))


def refute_by_linear_program(visit: SupportsVisit) -> Next:
    """Set up this round's relaxation, and close the case if it has no solution."""
    case = visit.case
    visit.relaxation = LinearRelaxation(case)
    if steps := visit.relaxation.refute():
        return visit.close(*steps)
    visit.support = None if case.undecided_pairs() else grow(case.part, set(case.open_pairs()))
    return Next.TACTIC


def close_by_newton(visit: SupportsVisit) -> Next:
    """Close a case with one support by an equilibrium on it, known or found from the relaxation."""
    case, support, outcome = visit.case, visit.support, visit.outcome
    if not support:
        return Next.TACTIC
    if pins := case.pins():  # Here a point can only be the start of a segment.
        rough = {pair: visit.rough_flow(pair) for pair in support.pairs}
        held = support_near(case.part, rough, pins)
        if held and (point := locate(held, [rough[p] for p in held.chords], outcome.points)):
            outcome.record(point)
        return Next.TACTIC
    point = next(
        (p for p in outcome.points if _lies_in(case, p) and p.is_stationary(support)), None
    )
    point = point or locate(support, [*map(visit.rough_flow, support.chords)], outcome.points)
    if point:
        outcome.record(point)
    return visit.close(by_box(case, support, point) if point else None)


def tighten_by_linear_programs(visit: SupportsVisit) -> Next:
    """Tighten bounds over the relaxation, and start again if that decides a flow or gains much."""
    if visit.is_last_round:
        return Next.TACTIC
    case, before = visit.case, visit.case.copy()
    variables = choices.worth_tightening(case, first=not visit.hints.has_tightened)
    visit.outcome.steps += visit.relaxation.tighten(variables)
    widths = ((v, before.width(v)) for v in before.low if v[0] in "xfp")
    left = fmean([float(case.width(v) / width) for v, width in widths if width] or [1])
    decided = len(case.undecided_pairs()) < len(before.undecided_pairs())
    return Next.ROUND if decided or left < visit.settings.useful_tightening else Next.TACTIC


def branch_on_support(visit: SupportsVisit) -> Next:
    """Split on whether a flow is zero, or at a breakpoint, while any such question is open."""
    visit.hints.has_tightened = True
    cut = choices.undecided_cut(visit.case, visit.relaxation, visit.outcome.points)
    return visit.split(cut) if cut else Next.TACTIC


def solve_by_algebra(visit: SupportsVisit) -> Next:
    """Solve the support's equations exactly, if their degree is low or nothing else is left."""
    case, part, support, outcome = visit.case, visit.part, visit.support, visit.outcome
    if not support:
        return Next.TACTIC
    pieces = [case.pieces(k)[0][2] for k in range(len(part.costs))]
    flat = [p for p in support.pairs if not part.cost(p).degree(pieces[part.curve[p]])]
    limits, widest = visit.settings.algebra_degrees, choices.widest(case)
    width = ZERO if holds_a_cycle(part, flat) else widest  # No bisection isolates a point there.
    degree = next(most for digits, most in limits if width * 10**digits <= 1)
    last_resort = degree == limits[0][1]
    if any(cost.divisors for cost in part.costs):
        reason = "a degenerate state has costs that are no polynomials"
        return visit.give_up(reason) if last_resort else Next.TACTIC
    may_tie = any(not case.low[flow(pair)] for pair in support.pairs)
    promising = last_resort or may_tie or degree_bound(support, pieces) <= degree
    if not promising or visit.hints.degree_tried >= degree:
        return Next.TACTIC
    visit.hints.degree_tried, notebook = degree, Notebook(case, [], visit.deadline)
    try:
        by_algebra.close(notebook, with_case(notebook, empty_system(case), case), case, degree)
        outcome.steps += notebook.steps
    except UndecidedError as error:
        if isinstance(error, by_algebra.UnboundedStateError) and error.segment:
            outcome.points.append(error.segment.start)
            outcome.segment = error.segment
        if not last_resort:
            return Next.TACTIC
        visit.give_up(str(error))
    for point in points_in(notebook.steps):
        outcome.record(point)
    return Next.DONE


def bisect(visit: SupportsVisit) -> Next:
    """Halve the range that leaves marginal costs least certain."""
    return visit.split(choices.bisection(visit.case))


TACTICS = (
    give_up_at_capacity,
    fix_idle_edges,
    close_if_empty,
    close_by_gentle_costs,
    refute_by_linear_program,
    close_by_newton,
    tighten_by_linear_programs,
    close_if_empty,
    branch_on_support,
    solve_by_algebra,
    bisect,
)


def visit(node: Node, outcome: Outcome, deadline: Deadline, settings: Settings) -> list[Node]:
    """Close the case, give it up, or narrow and split it. Return the subcases."""
    state = SupportsVisit(node, outcome, deadline, settings)
    children = run(TACTICS, state, settings.rounds_on_supports)
    return [node] if children is None else children


def _lies_in(case: Case, point: Point) -> bool:
    return all(
        case.low[flow(pair)] <= high and low <= case.high[flow(pair)]
        for pair, (low, high) in point.ranges.items()
    )
