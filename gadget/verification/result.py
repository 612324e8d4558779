"""The record that `verify` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from html import escape
from typing import Any

from asrg.assignment.display import decimal_text, texts
from asrg.assignment.solution import PricedFlow
from asrg.errors import UndecidedError
from asrg.numbers.rationals import fraction_text
from gadget.verification.moves import Move


@dataclass(frozen=True, repr=False)
class Verification:
    """The verdict on a flow: `equilibrium` is True, False, or None for undecided.

    `reason` gives the grounds and names the place. `player` is the first who is at fault, and
    `move` lowers its cost; there is no move if the fault is that the flow is not feasible, nor if
    the player has several trips, or at a kink must change several paths at once.

    At the numbers as given, no player pays more than its `regret` above its best reply, and
    `relative_gap` bounds the sum of the regrets as a share of what all pay at their marginal costs.
    Both are None if the numbers are far from feasible. If the flow passed for its small gap, then
    `allowed_gap` is the limit, and an exactly feasible flow lies within the `tolerance`.
    Where the bounds had to be computed, `flow` has the totals and the costs that they are for.
    """

    equilibrium: bool | None
    tolerance: Fraction
    reason: str
    player: str | None = None
    move: Move | None = None
    regret: Mapping[str, Decimal] | None = field(default=None, hash=False)
    relative_gap: Decimal | None = None
    allowed_gap: Fraction | None = None
    flow: PricedFlow | None = field(default=None, compare=False)

    @property
    def approximate(self) -> bool:
        """Whether the flow passed within a tolerance or a gap only, so may be no equilibrium."""
        return bool(self.equilibrium and (self.tolerance or self.allowed_gap))

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg verify --json` prints."""
        return {
            "equilibrium": self.equilibrium,
            "approximate": self.approximate,
            "tolerance": fraction_text(self.tolerance),
            "reason": self.reason,
            "player": self.player,
            "move": self.move.to_dict(digits=digits) if self.move else None,
            "regret": None if self.regret is None else texts(self.regret),
            "relative_gap": None if self.relative_gap is None else decimal_text(self.relative_gap),
        }

    def __bool__(self) -> bool:
        if self.equilibrium is None:
            raise UndecidedError(self.reason)
        return self.equilibrium

    def __str__(self) -> str:
        passed = "an approximate equilibrium" if self.approximate else "an equilibrium"
        verdicts = {True: passed, False: "not an equilibrium", None: "undecided"}
        return f"{verdicts[self.equilibrium]}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Verification: {self}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self))}</p>"
