"""The search on supports: linear programs, splits on whether an edge is used, and exact algebra.

It settles what the gap rule leaves: ties, kinks that players share, and continua.
"""

from __future__ import annotations

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.numbers.rationals import from_float
from asrg.numbers.roots import round_down
from asrg.workers.deadline import Deadline
from gadget.algebra.derivations import Notebook
from gadget.algebra.elimination import empty_system, with_case
from gadget.equilibria.locating import degree_bound, locate
from gadget.equilibria.points import Point
from gadget.equilibria.supports import Support, grow, support_near
from gadget.kkt.conditions import Case, Step, flow, slack
from gadget.kkt.parts import Pair
from gadget.kkt.paths import holds_a_cycle, usable_edges
from gadget.kkt.piecewise import ZERO
from gadget.proofs import by_algebra
from gadget.proofs.certificate import points_in
from gadget.proofs.uniqueness import by_box, by_costs, flat_pairs
from gadget.search.outcome import Outcome
from gadget.search.relaxation import Relaxation

_ROUNDS = 6
_Split = tuple[str, fmpq] | tuple[str, fmpq, str]


def visit(case: Case, outcome: Outcome, deadline: Deadline) -> list[Case]:
    """Close the case, or narrow and split it. Return the subcases."""
    for round_number in range(_ROUNDS + 1):
        outcome.steps += _idle_edges(case)
        if closing := case.clash() or _by_known_equilibrium(case, outcome):
            outcome.steps.append(closing)
            return []
        relaxation = Relaxation(case)
        if steps := relaxation.refute():
            outcome.steps += steps
            return []
        support = None if case.undecided_pairs() else grow(case.part, set(case.open_pairs()))
        if support and (closing := _by_newton(case, support, relaxation, outcome)):
            outcome.steps.append(closing)
            return []
        if outcome.segment:
            return [case]
        if round_number == _ROUNDS:
            break
        before = case.copy()
        outcome.steps += relaxation.tighten(_worth_tightening(case))
        if not _has_shrunk(before, case):
            break
    if closing := case.clash():
        outcome.steps.append(closing)
        return []
    case.has_tightened = True
    choice = _undecided_split(case, relaxation, outcome.points)
    if not (choice or case.basic) and support and _by_algebra(case, support, outcome, deadline):
        return []
    step, below, above = case.split(*(choice or _bisection(case)))
    outcome.steps.append(step)
    return [below, above]


def _idle_edges(case: Case) -> list[Step]:
    """Fix at zero the flows on edges that no simple path of open edges can use."""
    part, steps = case.part, []
    for i, leg in enumerate(part.legs):
        edges = [e for e in leg.edges if case.high[flow((i, e))] > 0]
        usable = usable_edges(part, i, edges)
        for e in (e for e in edges if e not in usable):
            steps.append({"rule": "idle", "leg": i, "edge": e})
            case.narrow(flow((i, e)), "<", ZERO)
    return steps


def _by_known_equilibrium(case: Case, outcome: Outcome) -> Step | None:
    if case.basic:
        return None
    return next(filter(None, (by_costs(case, point) for point in outcome.points)), None)


def _by_newton(
    case: Case, support: Support, relaxation: Relaxation, outcome: Outcome
) -> Step | None:
    """Close a case with one support by an equilibrium on it, known or found from the relaxation."""
    if pins := case.pins():  # Here a point can only be the start of a segment.
        rough = {p: _at(case, flow(p), relaxation.position(flow(p))) for p in support.pairs}
        held = support_near(case.part, rough, pins)
        if held and (point := locate(held, [rough[p] for p in held.chords], outcome.points)):
            outcome.record(point)
        return None
    inside = [p for p in outcome.points if _lies_in(case, p) and p.is_stationary(support)]
    if not inside:
        start = [_at(case, flow(pair), relaxation.position(flow(pair))) for pair in support.chords]
        if point := locate(support, start, outcome.points):
            outcome.record(point)
            inside = [point]
    return by_box(case, support, inside[0]) if inside else None


def _by_algebra(case: Case, support: Support, outcome: Outcome, deadline: Deadline) -> bool:
    """Try algebra on a state; return False if bisection should go on instead."""
    part = case.part
    pieces = [case.pieces(k)[0][2] for k in range(len(part.costs))]
    flat = [p for p in support.pairs if not part.cost(p).degree(pieces[part.curve[p]])]
    hopeless = _widest(case) < fmpq(1, 10**45) or holds_a_cycle(part, flat)
    if any(cost.divisors for cost in part.costs):
        outcome.stuck += ["a degenerate state has costs that are no polynomials"] * hopeless
        return hopeless
    # The narrower a case has become without closing, the higher the degree that is worth trying.
    degree = 256 if hopeless else 36 if _widest(case) < fmpq(1, 10**6) else 16
    may_tie = any(not case.low[flow(pair)] for pair in support.pairs)
    if not (hopeless or may_tie or degree_bound(support, pieces) <= degree):
        return False
    if case.degree_tried >= degree:
        return False
    case.degree_tried, notebook = degree, Notebook(case, [], deadline)
    try:
        system = with_case(notebook, empty_system(case), case)
        by_algebra.close(notebook, system, case, degree)
        outcome.steps += notebook.steps
    except UndecidedError as error:
        if isinstance(error, by_algebra.UnboundedStateError) and error.segment:
            outcome.points.append(error.segment.start)
            outcome.segment = error.segment
        if not hopeless:
            return False
        outcome.stuck.append(str(error))
    for point in points_in(notebook.steps):
        outcome.record(point)
    return True


def _undecided_split(case: Case, relaxation: Relaxation, known: list[Point]) -> _Split | None:
    """Choose an unused flat edge, else a breakpoint, else what most violates complementarity.

    Flat edges come first because they alone may keep `by_costs` from closing the case.
    """
    pairs = case.undecided_pairs()
    for point in known[:1]:
        flats = flat_pairs(point)
        for pair in (pair for pair in pairs if pair in flats and pair not in point.used):
            return flow(pair), ZERO
    for e in range(len(case.part.ends)):
        if split := case.break_split(e):
            return split

    slacks = relaxation.slacks()

    def violation(pair: Pair) -> tuple[float, float]:
        both = relaxation.position(flow(pair)), slacks.get(slack(pair), 0.0)
        return max(min(both), 1e-9), both[0]

    return (flow(max(pairs, key=violation)), ZERO) if pairs else None


def _bisection(case: Case) -> tuple[str, fmpq]:
    """Choose the total or flow that leaves marginal costs least certain, and its middle."""

    def doubt(e: int) -> fmpq:
        pairs = [(i, e) for i in case.part.users[e]]
        return max(case.width(f"d{case.part.curve[p]}") * case.width(flow(p)) for p in pairs)

    e = max(range(len(case.part.ends)), key=doubt)
    flows = (
        [flow((i, e)) for i in case.part.users[e]] if doubt(e) else list(map(flow, case.part.pairs))
    )
    variable = max(flows, key=case.width)
    if doubt(e) and 4 * case.width(f"x{e}") > case.width(variable):
        variable = f"x{e}"
    return variable, _at(case, variable, 0.5)


def _at(case: Case, variable: str, position: float) -> fmpq:
    width = case.width(variable)
    point = case.low[variable] + width * from_float(position)
    return round_down(point, width / 1000) if width else point


def _lies_in(case: Case, point: Point) -> bool:
    return all(
        case.low[flow(pair)] <= high and low <= case.high[flow(pair)]
        for pair, (low, high) in point.ranges.items()
    )


def _widest(case: Case) -> fmpq:
    return max(case.width(flow((i, e))) / case.part.legs[i].demand for i, e in case.part.pairs)


def _worth_tightening(case: Case) -> list[str]:
    """List the variables whose bounds repay two linear programs each.

    While supports are open, branching is cheaper than tightening unless a cost is steep. A range
    that is far narrower than the rest would only gain digits.
    """
    part, least = case.part, _widest(case) / 10**4
    totals = [f"x{e}" for e, reach in enumerate(part.reach) if case.width(f"x{e}") > least * reach]
    potentials = [
        v for v in case.low if v[0] == "p" and case.width(v) > least * case.high[v] / 1000
    ]
    if not case.undecided_pairs():
        wide = (p for p in part.pairs if case.width(flow(p)) > least * part.legs[p[0]].demand)
        return [*totals, *map(flow, wide), *potentials]
    steep = any(cost.divisors or max(map(len, cost.coefficients)) > 3 for cost in part.costs)
    if not case.has_tightened:  # Potentials start far too wide, which blinds the relaxation.
        return totals + potentials if steep else potentials
    targets = {f"p{i}.{leg.target}" for i, leg in enumerate(part.legs)}
    return totals + [v for v in potentials if v in targets] if steep else []


def _has_shrunk(before: Case, after: Case) -> bool:
    """Return whether a round of tightening did enough to be worth another."""
    if len(after.undecided_pairs()) < len(before.undecided_pairs()):
        return True
    ratios = [
        float(after.width(v) / w) for v in before.low if v[0] in "xfp" and (w := before.width(v))
    ]
    return bool(ratios) and sum(ratios) / len(ratios) < 0.85
