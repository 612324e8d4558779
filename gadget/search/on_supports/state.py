"""What the tactics on supports share during one visit."""

from __future__ import annotations

from flint import fmpq

from gadget.equilibria.supports import Support
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Pair
from gadget.search.on_supports import choices
from gadget.search.on_supports.linear_relaxation import LinearRelaxation
from gadget.search.visits import Visit


class SupportsVisit(Visit):
    """Each round has its linear `relaxation`, and a `support` if every flow was then decided."""

    relaxation: LinearRelaxation
    support: Support | None

    def rough_flow(self, pair: Pair) -> fmpq:
        """Return a pair's flow at a central solution of the relaxation."""
        return choices.point_at(self.case, flow(pair), self.relaxation.position(flow(pair)))
