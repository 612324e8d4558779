"""What the tactics on totals share during one visit, and the gap steps that they all take."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from asrg.workers.deadline import Deadline
from gadget.equilibria.points import Point
from gadget.gap.directions import Direction, power_of_ten, towards
from gadget.gap.lagrangian import RelaxedSolution
from gadget.gap.verdicts import Verdict
from gadget.gap.weights import for_wide_ranges, reweighted
from gadget.kkt.conditions import Case, Step, total_ranges
from gadget.search.nodes import Node
from gadget.search.on_totals.cuts import is_steep
from gadget.search.outcome import Outcome
from gadget.search.settings import Settings
from gadget.search.visits import Visit


@dataclass(frozen=True)
class Attempt:
    """The `case` with its flows narrowed by `steps`, and the step that then closes it, if any.

    It is `nearly` closed if all that is missing is whether a few edges are used. It
    `lacks_only_signs` if all that is missing is that the equilibrium's own flows are positive.
    """

    case: Case
    steps: list[Step]
    closing: Step | None
    nearly: bool = False
    lacks_only_signs: bool = False


class TotalsVisit(Visit):
    """`inside` lists the known equilibria that may lie in the case.

    These belong to the present ranges, and are dropped when a step narrows them: the relaxation's
    `solution`, and the last `attempt` to close the case.
    """

    def __init__(
        self, node: Node, outcome: Outcome, deadline: Deadline, settings: Settings
    ) -> None:
        super().__init__(node, outcome, deadline, settings)
        self.inside = [point for point in outcome.points if lies_in(self.case, point)]
        self.is_large = len(self.part.pairs) > settings.large_part
        self.solution: RelaxedSolution | None = None
        self.attempt: Attempt | None = None
        self.minima: list[tuple[int, fmpq]] = []  # Of the shares in the equilibrium's direction.
        self.is_contracting = False  # Whether that direction has just narrowed the case greatly.
        self.is_worth_closing = False  # Whether it has narrowed much since the last attempt.
        self.is_stalled = False  # Whether a bound could not be tightened.
        self.refinements = 0
        self._directions: dict[tuple[int, str], Direction] = {}

    @property
    def known(self) -> Point | None:
        """The equilibrium in the case, if exactly one is known."""
        return self.inside[0] if len(self.inside) == 1 else None

    def direction_of(self, point: Point) -> Direction:
        """Return the direction of an equilibrium, with as many digits as the case needs."""
        grid = grid_of(self.case)
        if (key := (id(point), str(grid))) not in self._directions:
            flows = {pair: low for pair in point.used if (low := point.ranges[pair][0])}
            self._directions[key] = towards(self.part, flows, grid)
        return self._directions[key]

    def weighted_directions(self, point: Point) -> Iterator[Direction]:
        """Yield the direction of an equilibrium with weights that suit the case, the best first.

        In a large part, weights for the few widest ranges lose more on all the other edges.
        """
        direction = self.direction_of(point)
        if self.is_large:
            yield from reweighted(self.part, direction)
        else:
            yield for_wide_ranges(self.case, direction, partial(is_steep, self.case))

    def fractions_left(self, verdict: Verdict) -> dict[int, float]:
        """Return what a gap step would leave of each range whose cost varies."""
        ranges, widths = verdict.ranges, {e: self.case.width(f"x{e}") for e in self.part.rising}
        if ranges is None:
            return dict.fromkeys(widths, 0.0)
        return {e: float((ranges[e][1] - ranges[e][0]) / w) for e, w in widths.items() if w}

    def take(self, verdict: Verdict) -> bool:
        """Write down a gap step and narrow the case by it. Return whether it closes the case."""
        self.outcome.steps.append(verdict.step)
        for e, (low, high) in enumerate(verdict.ranges or ()):
            if (low, high) != self.case.range(f"x{e}"):
                self.case.narrow(f"x{e}", ">", low)
                self.case.narrow(f"x{e}", "<", high)
        self.forget_ranges()
        return verdict.ranges is None

    def forget_ranges(self) -> None:
        """Drop what belongs to the ranges as they were before a step narrowed them."""
        self.solution = self.attempt = None
        self.inside = [point for point in self.inside if lies_in(self.case, point)]


def lies_in(case: Case, point: Point) -> bool:
    """Return whether the point's totals may lie within the case's ranges."""
    totals = enumerate(total_ranges(case.part, point.ranges))
    return all(case.low[f"x{e}"] <= high and low <= case.high[f"x{e}"] for e, (low, high) in totals)


def totals_at(point: Point) -> list[fmpq]:
    """Return about each edge's total at an equilibrium."""
    return [low for low, _ in total_ranges(point.part, point.ranges)]


def grid_of(case: Case) -> fmpq:
    """Return a power of ten far below the demands, the typical range and any queue's room."""
    widths = sorted(filter(None, (case.width(f"x{e}") for e in case.part.rising)))
    smallest = min(leg.demand for leg in case.part.legs)
    capacities = enumerate(cost.capacity for cost in case.part.costs[: len(case.part.ends)])
    rooms = [c - case.high[f"x{e}"] for e, c in capacities if c and c > case.high[f"x{e}"]]
    return power_of_ten(min([smallest, *widths[len(widths) // 2 :], *rooms]) / 10**6)
