"""The verdict for an equilibrium of a part, and for a choice of one in each part of a game."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from asrg.equilibrium import Equilibrium, judged
from asrg.numbers.precision import working_precision
from gadget.equilibria.points import Point
from gadget.equilibria.product import Product
from gadget.stability.linearised import by_jacobian
from gadget.stability.monotone import is_monotone
from gadget.stability.surroundings import Surroundings

_BITS = 256  # A point's ranges have about 140, and the rest is for cancellation within a cost.


def stability_of(point: Point, *, isolated: bool) -> bool | None:
    """Return True if the equilibrium is stable, False if it is unstable, and None if not known.

    Call it `isolated` only if the part is proved to have finitely many equilibria.
    """
    with working_precision(_BITS):
        near = Surroundings(point)
        return True if isolated and is_monotone(near) else by_jacobian(near)


@dataclass(frozen=True, eq=False)
class Verdicts:
    """Judges each of a product's points at most once, when an equilibrium that has it is asked."""

    product: Product
    isolated: bool
    _known: dict[tuple[int, int], bool | None] = field(default_factory=dict)

    def equilibrium(self, choice: Sequence[int]) -> Equilibrium:
        """Return the product's equilibrium for a choice, able to say whether it is stable."""
        return judged(self.product.equilibrium(choice), partial(self._verdict, choice))

    def _verdict(self, choice: Sequence[int]) -> bool | None:
        """The parts move independently, so one that is unstable decides."""
        verdict: bool | None = True
        for (part, _), position in zip(self.product.slots, choice, strict=True):
            if (part, position) not in self._known:
                point = self.product.points[part][position]
                self._known[part, position] = stability_of(point, isolated=self.isolated)
            if (own := self._known[part, position]) is False:
                return False
            verdict = verdict and own
        return verdict


def by_gentle_costs(equilibrium: Equilibrium, *, unique: bool) -> Equilibrium:
    """Judge an equilibrium of a game whose costs the checker found gentle, as for fleets.

    Every edge is then monotone, so a unique equilibrium is stable.
    """
    return judged(equilibrium, partial(_stable_if, unique))


def _stable_if(unique: bool) -> bool | None:
    return True if unique else None
