"""The proof steps, equilibria and open subcases from one call of the search."""

from __future__ import annotations

from dataclasses import dataclass, field

from gadget.equilibria.lines import find_line
from gadget.equilibria.points import ExactPoint, Point, is_same
from gadget.equilibria.segments import Segment, find_segment
from gadget.kkt.conditions import Step
from gadget.search.nodes import Node

CURVE = "there seems to be a curve of equilibria, along which players trade flow on a kink"


@dataclass
class Outcome:
    """Steps of a proof, depth first, and the cases whose proofs must follow them in order.

    `stuck` gives a reason for each case that could be neither closed nor split. `has_curve` says
    that equilibria were seen to form a curve, which no rule can certify.
    """

    steps: list[Step] = field(default_factory=list)
    open_nodes: list[Node] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    segment: Segment | None = None
    stuck: list[str] = field(default_factory=list)
    has_curve: bool = False
    visited: int = 0

    def record(self, point: Point) -> None:
        """Keep an equilibrium, and look for a segment from it."""
        if not any(is_same(point, known) for known in self.points):
            self.points.append(point)
            self.segment = self.segment or find_segment(point)
            if not self.segment and isinstance(point, ExactPoint):
                self.segment = find_line(point)
