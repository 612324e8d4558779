"""The search: narrow and split cases until every one is closed.

A call explores a fixed number of cases and hands back the rest. Its outcome depends on its
arguments alone, so the proof is the same however the calls are spread over workers.
"""

from __future__ import annotations

from asrg.workers.deadline import Deadline
from gadget.equilibria.points import Point
from gadget.kkt.conditions import Case
from gadget.search import on_totals
from gadget.search.outcome import Outcome

_CASES_PER_CALL, _PAIRS_PER_CALL = 12, 600


def explore(case: Case, known: list[Point], deadline: Deadline) -> Outcome:
    """Work on a case and its subcases, helped by known equilibria, until about the deadline."""
    outcome = Outcome(points=list(known))
    stack = [case.copy()]
    most = max(1, min(_CASES_PER_CALL, _PAIRS_PER_CALL // len(case.part.pairs)))
    while stack and outcome.visited < most and not outcome.segment:
        if deadline.passed:
            break
        outcome.visited += 1
        stack += reversed(_visit(stack.pop(), outcome, deadline))
    outcome.open_cases = stack[::-1]
    return outcome


def _visit(case: Case, outcome: Outcome, deadline: Deadline) -> list[Case]:
    if not (case.basic or case.on_supports):
        if (cases := on_totals.visit(case, outcome)) is not None:
            return cases
        case.on_supports = True
    if not case.is_priced:
        outcome.stuck.append("the flow could not be kept away from an edge's capacity")
        return []
    from gadget.search import on_supports  # Most audits never need its modules.

    return on_supports.visit(case, outcome, deadline)
