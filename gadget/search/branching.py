"""The search: narrow and split cases, depth first, until every one is closed.

A call explores a fixed number of cases and hands back the rest. Its outcome depends on its
arguments alone, so the proof is the same however the calls are spread over workers.
"""

from __future__ import annotations

from dataclasses import replace

from asrg.workers.deadline import Deadline
from gadget.equilibria.points import Point
from gadget.search.nodes import Node
from gadget.search.on_totals import tactics as on_totals
from gadget.search.outcome import Outcome
from gadget.search.settings import DEFAULTS, Settings


def explore(
    node: Node, known: list[Point], deadline: Deadline, settings: Settings = DEFAULTS
) -> Outcome:
    """Work on a case and its subcases, helped by known equilibria, until about the deadline."""
    outcome = Outcome(points=list(known))
    stack = [Node(node.case.copy(), replace(node.hints))]
    most = min(settings.cases_per_call, settings.pairs_per_call // len(node.case.part.pairs))
    while stack and outcome.visited < max(most, 1) and not (outcome.continuum or deadline.passed):
        outcome.visited += 1
        stack += reversed(_visit(stack.pop(), outcome, deadline, settings))
        if len(outcome.points) > len(known):  # Report it at once, before a time limit can lose it.
            break
    outcome.open_nodes = stack[::-1]
    return outcome


def _visit(node: Node, outcome: Outcome, deadline: Deadline, settings: Settings) -> list[Node]:
    if not node.hints.on_supports:
        if (children := on_totals.visit(node, outcome, deadline, settings)) is not None:
            return children
        node.hints.on_supports = True
    # Most audits never need the linear solver.
    from gadget.search.on_supports import tactics as on_supports

    return on_supports.visit(node, outcome, deadline, settings)
