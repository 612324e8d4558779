"""The search: branch on supports, cost pieces and ranges until every case is closed.

A call explores a fixed number of cases and hands back the rest. Its outcome depends on its
arguments alone, so the proof is the same however the calls are spread over workers.
"""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.numbers.roots import round_down
from gadget.algebra.derivations import Notebook
from gadget.algebra.elimination import empty_system, with_case
from gadget.equilibria.first_guess import rough_equilibria
from gadget.equilibria.locating import degree_bound, locate, settle
from gadget.equilibria.points import Point, is_same
from gadget.equilibria.segments import Segment, find_segment
from gadget.equilibria.supports import Support, grow
from gadget.kkt.conditions import Case, Step, flow, slack
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import (
    holds_a_cycle,
    usable_edges,
)
from gadget.kkt.piecewise import ZERO
from gadget.proofs import by_algebra
from gadget.proofs.certificate import points_in
from gadget.proofs.uniqueness import by_box, by_costs, flat_edges
from gadget.search.relaxation import Relaxation

_CASES_PER_CALL = 24
_ROUNDS = 6


@dataclass
class Outcome:
    """Steps of a proof, depth first, and the cases whose proofs must follow them in order.

    `stuck` gives a reason for each case that could be neither closed nor split.
    """

    steps: list[Step] = field(default_factory=list)
    open_cases: list[Case] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    segment: Segment | None = None
    stuck: list[str] = field(default_factory=list)
    visited: int = 0

    def record(self, point: Point) -> None:
        """Keep an equilibrium, and look for a segment from it."""
        if not any(is_same(point, known) for known in self.points):
            self.points.append(point)
            self.segment = self.segment or find_segment(point)


def first_equilibrium(part: Part) -> Outcome:
    """Return an outcome without steps that holds one equilibrium, if a guess leads to one."""
    outcome, guesses = Outcome(), (settle(part, rough) for rough in rough_equilibria(part))
    if point := next(filter(None, guesses), None):
        outcome.record(point)
    return outcome


def explore(case: Case, known: list[Point], seconds: float) -> Outcome:
    """Work on a case and its subcases, helped by known equilibria, for at most about that long."""
    outcome, deadline = Outcome(points=list(known)), time.monotonic() + seconds
    stack = [case.copy()]
    while stack and outcome.visited < _CASES_PER_CALL and not outcome.segment:
        if time.monotonic() > deadline:
            break
        outcome.visited += 1
        stack += reversed(_visit(stack.pop(), outcome, deadline))
    outcome.open_cases = stack[::-1]
    return outcome


def _visit(case: Case, outcome: Outcome, deadline: float) -> list[Case]:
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
        if round_number == _ROUNDS:
            break
        before = case.copy()
        outcome.steps += relaxation.tighten(_worth_tightening(case))
        if not _has_shrunk(before, case):
            break
    if closing := case.clash():
        outcome.steps.append(closing)
        return []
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
    inside = [p for p in outcome.points if _lies_in(case, p) and p.is_stationary(support)]
    if not inside:
        start = [_at(case, flow(pair), relaxation.position(flow(pair))) for pair in support.chords]
        if point := locate(support, start, outcome.points):
            outcome.record(point)
            inside = [point]
    return by_box(case, support, inside[0]) if inside else None


def _by_algebra(case: Case, support: Support, outcome: Outcome, deadline: float) -> bool:
    """Try algebra on a state; return False if bisection should go on instead."""
    part = case.part
    pieces = [case.pieces(e)[0][2] for e in range(len(part.ends))]
    flat = [(i, e) for i, e in support.pairs if len(part.costs[e].coefficients[pieces[e]]) <= 1]
    hopeless = _widest(case) < fmpq(1, 10**45) or holds_a_cycle(part, flat)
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
        if not hopeless:
            return False
        outcome.stuck.append(str(error))
    for point in points_in(notebook.steps):
        outcome.record(point)
    return True


def _undecided_split(
    case: Case, relaxation: Relaxation, known: list[Point]
) -> tuple[str, fmpq] | None:
    """Choose an unused flat edge, else a breakpoint, else what most violates complementarity.

    Flat edges come first because they alone may keep `by_costs` from closing the case.
    """
    pairs = case.undecided_pairs()
    for point in known[:1]:
        flats = flat_edges(point)
        for pair in (pair for pair in pairs if pair[1] in flats and pair not in point.used):
            return flow(pair), ZERO
    for e in range(len(case.part.ends)):
        if len(pieces := case.pieces(e)) > 1:
            return f"x{e}", pieces[len(pieces) // 2][0]

    slacks = relaxation.slacks()

    def violation(pair: Pair) -> tuple[float, float]:
        both = relaxation.position(flow(pair)), slacks.get(slack(pair), 0.0)
        return max(min(both), 1e-9), both[0]

    return (flow(max(pairs, key=violation)), ZERO) if pairs else None


def _bisection(case: Case) -> tuple[str, fmpq]:
    """Choose the total or flow that leaves marginal costs least certain, and its middle."""

    def doubt(e: int) -> fmpq:
        return case.width(f"d{e}") * max(case.width(flow((i, e))) for i in case.part.users[e])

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
    point = case.low[variable] + width * fmpq(*position.as_integer_ratio())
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
    steep = any(len(own) > 3 for cost in part.costs for own in cost.coefficients)
    if not case.depth:  # Potentials start far too wide, which blinds the relaxation.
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
