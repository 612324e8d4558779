"""The proof steps, equilibria and open subcases from one call of the search."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from flint import fmpq

from gadget.equilibria.curves import find_curve
from gadget.equilibria.lines import find_line
from gadget.equilibria.points import ExactPoint, Point, is_same
from gadget.equilibria.segments import Continuum, find_segment
from gadget.kkt.conditions import Step
from gadget.kkt.parts import Pair, Part
from gadget.search.nodes import Node


@dataclass
class Outcome:
    """Steps of a proof, depth first, and the cases whose proofs must follow them in order.

    `stuck` gives a reason for each case that could be neither closed nor split. A `continuum` makes
    the rest of the search needless.
    """

    steps: list[Step] = field(default_factory=list)
    open_nodes: list[Node] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    continuum: Continuum | None = None
    stuck: list[str] = field(default_factory=list)
    visited: int = 0

    def record(self, point: Point) -> None:
        """Keep an equilibrium, and look for a segment from it or else a curve near it."""
        if any(is_same(point, known) for known in self.points):
            return
        self.points.append(point)
        self.continuum = self.continuum or find_segment(point)
        if not self.continuum and isinstance(point, ExactPoint):
            self.continuum = find_line(point)
        flows = {pair: low for pair in point.used if (low := point.ranges[pair][0])}
        self.look_for_curve(point.part, flows)

    def look_for_curve(self, part: Part, flows: Mapping[Pair, fmpq]) -> None:
        """Keep a curve of equilibria near these flows in use, unless a continuum is known."""
        if not self.continuum and (curve := find_curve(part, flows)):
            self.continuum = curve
            self.points.append(curve.start)
