"""The tactics on supports: linear programs, splits on whether an edge is used, and algebra."""

from __future__ import annotations

from statistics import fmean

from asrg.workers.deadline import Deadline
from gadget.equilibria.locating import locate, stationary
from gadget.equilibria.points import Point
from gadget.equilibria.supports import grow, support_near
from gadget.kkt.conditions import Case, flow
from gadget.kkt.paths import usable_edges
from gadget.kkt.piecewise import ZERO
from gadget.proofs.uniqueness import by_box, by_costs, by_pins
from gadget.search.nodes import Node
from gadget.search.on_supports import choices, solving
from gadget.search.on_supports.linear_relaxation import LinearRelaxation
from gadget.search.on_supports.state import SupportsVisit
from gadget.search.outcome import Outcome
from gadget.search.settings import Settings
from gadget.search.visits import Next, close_if_empty, run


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


def locate_at_kinks(visit: SupportsVisit) -> Next:
    """Look for an equilibrium with totals fixed at kinks. It may start a segment or a curve."""
    pins, outcome = visit.case.pins(), visit.outcome
    if not (visit.support and pins):
        return Next.TACTIC
    rough = {pair: visit.rough_flow(pair) for pair in visit.support.pairs}
    if (support := support_near(visit.part, rough, pins)) is None:
        return Next.TACTIC
    if (centre := stationary(support, [rough[pair] for pair in support.chords])) is None:
        return Next.TACTIC
    if point := locate(support, centre, outcome.points):
        outcome.record(point)
    elif min((flows := support.flows_in_use(centre)).values()) > 0:
        outcome.look_for_curve(visit.part, flows)
    return Next.TACTIC


def close_at_kinks(visit: SupportsVisit) -> Next:
    """Close a case with one support, and totals fixed at kinks, by a known equilibrium in it."""
    case = visit.case
    if not (visit.support and case.pins()):
        return Next.TACTIC
    tries = (by_pins(case, point) for point in visit.outcome.points if _lies_in(case, point))
    return visit.close(next(filter(None, tries), None))


def close_by_newton(visit: SupportsVisit) -> Next:
    """Close a case with one support by an equilibrium on it, known or found from the relaxation."""
    case, support, outcome = visit.case, visit.support, visit.outcome
    if not support or case.pins():
        return Next.TACTIC
    known = [p for p in outcome.points if _lies_in(case, p) and p.is_stationary(support)]
    if known and (box := by_box(case, support, known[0])):
        return visit.close(box)
    # A known point with fewer edges in use may be the end of a segment, which shows from inside.
    if not any(len(point.used) == len(support.pairs) for point in known):
        start = [*map(visit.rough_flow, support.chords)]
        again = visit.hints.has_tried_simple_costs  # They settle most ties at far less cost.
        if point := locate(support, start, outcome.points, again=again):
            outcome.record(point)
            return visit.close(None if known else by_box(case, support, point))
    return Next.TACTIC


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


def bisect(visit: SupportsVisit) -> Next:
    """Halve the range that leaves marginal costs least certain."""
    return visit.split(choices.bisection(visit.case))


TACTICS = (
    give_up_at_capacity,
    fix_idle_edges,
    close_if_empty,
    close_by_gentle_costs,
    refute_by_linear_program,
    locate_at_kinks,
    close_at_kinks,
    close_by_newton,
    tighten_by_linear_programs,
    close_if_empty,
    branch_on_support,
    solving.close_by_simple_costs,
    solving.close_by_algebra,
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
