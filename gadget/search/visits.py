"""One visit to a node, and the loop that tries a list of tactics on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import TypeVar

from asrg.workers.deadline import Deadline
from gadget.kkt.conditions import Step
from gadget.search.nodes import Cut, Node
from gadget.search.outcome import Outcome
from gadget.search.settings import Settings


class Next(Enum):
    """What a tactic wants to happen after it."""

    TACTIC = auto()  # Go on down the list.
    ROUND = auto()  # The case is narrower: start the list again.
    DONE = auto()  # The case is closed, split or given up.
    STAGE = auto()  # This list of tactics cannot help.


class Visit:
    """The work on one node. Its steps go to the `outcome`, and a split leaves `children`."""

    def __init__(
        self, node: Node, outcome: Outcome, deadline: Deadline, settings: Settings
    ) -> None:
        self.node, self.case, self.hints, self.part = node, node.case, node.hints, node.case.part
        self.outcome, self.deadline, self.settings = outcome, deadline, settings
        self.children: list[Node] = []
        self.is_last_round = False

    def close(self, *steps: Step | None) -> Next:
        """Write down steps that close the case, unless they are missing."""
        found = [step for step in steps if step]
        self.outcome.steps += found
        return Next.DONE if found else Next.TACTIC

    def split(self, cut: Cut, *later: Cut) -> Next:
        """Split the case, and leave the later cuts to the half that the first leads to."""
        step, *cases = self.case.split(cut.variable, cut.point, cut.tie)
        self.outcome.steps.append(step)
        self.children = [Node(case, replace(self.hints, plan=())) for case in cases]
        self.children[cut.upwards].hints.plan = later
        return Next.DONE

    def give_up(self, reason: str) -> Next:
        """Leave the case open for good."""
        self.outcome.stuck.append(reason)
        return Next.DONE


SomeVisit = TypeVar("SomeVisit", bound=Visit)


def run(
    tactics: Sequence[Callable[[SomeVisit], Next]], visit: SomeVisit, rounds: int
) -> list[Node] | None:
    """Try the tactics in order, and return the open subcases; None if no tactic settles the case.

    The list starts again at most `rounds` times. A continuum of equilibria or the deadline ends the
    visit at once, with the case still open. A new equilibrium does so at the end of its round.
    """
    known = len(visit.outcome.points)
    for rounds_left in reversed(range(rounds + 1)):
        if len(visit.outcome.points) > known:
            return [visit.node]
        visit.is_last_round = not rounds_left
        for tactic in tactics:
            wanted = tactic(visit)
            if wanted is Next.DONE:
                return visit.children
            if visit.outcome.continuum or visit.deadline.passed:
                return [visit.node]
            if wanted is Next.STAGE:
                return None
            if wanted is Next.ROUND and rounds_left:
                break
        else:
            break
    return None


def close_if_empty(visit: Visit) -> Next:
    """Close a case in which a range is empty."""
    return visit.close(visit.case.clash())
