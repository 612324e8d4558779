"""What a no can rest on in each part, when some part's equilibria cannot be listed.

docs/decisions.md defines the three grounds. The checker's own code says which of them holds.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from asrg.numbers.reals import Real
from certificates import RejectedError
from certificates.core.checker import verify
from certificates.core.conclusions.decisions import require_costs_alike
from certificates.core.conclusions.payments import Payments
from reduction.choosing.choices import Slots
from reduction.knowledge import Auditor, Knowledge

Ground = Literal["listed", "alike", "least"]


@dataclass(frozen=True)
class Shapes:
    """For each part: whether its equilibria cost `alike`, and the `least` paid in each copy."""

    alike: list[bool]
    least: list[list[dict[str, Fraction]]]

    def grounds(self, known: Knowledge) -> list[Ground]:
        """Return the strongest ground that each part has."""
        return [
            "listed" if "proof" in entry else "alike" if entry and alike else "least"
            for entry, alike in zip(known.entries, self.alike, strict=True)
        ]

    def options(self, known: Knowledge, paid: Slots) -> Slots:
        """Return what is paid in each slot, with the least payments where that is the ground."""
        index = {player.id: j for j, player in enumerate(known.product.split.game.players)}
        grounds, floors = self.grounds(known), (floor for own in self.least for floor in own)
        return [
            [{index[name]: Real(amount) for name, amount in floor.items()}]
            if grounds[part] == "least"
            else options
            for (part, _), floor, options in zip(known.product.slots, floors, paid, strict=True)
        ]


def shapes_of(known: Knowledge, auditor: Auditor) -> Shapes:
    """Return what follows for each part from its costs alone."""
    bare = Knowledge(known.product, ({},) * len(known.entries))
    shapes: Shapes = auditor.call(_shapes, bare.certificate())
    return shapes


def _shapes(certificate: dict[str, Any]) -> Shapes:
    paid = Payments(verify(certificate), 0)
    parts = range(len(paid.proved.parts))
    least = [
        [{player: low for player, (low, _) in option.items()} for [option] in paid.least(k)]
        for k in parts
    ]
    return Shapes([_is_alike(paid, k) for k in parts], least)


def _is_alike(paid: Payments, part: int) -> bool:
    try:
        require_costs_alike(paid, part)
    except RejectedError:
        return False
    return True
