"""The inequalities of a state, and how to say that a root breaks one."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import fmpq_mpoly

from asrg.numbers.reals import Real

Kind = Literal["path flow", "cost piece", "cheaper path"]

_DIGITS = 5


@dataclass(frozen=True)
class Breach:
    """An inequality that a root breaks: its kind, what it demands, and what the root has."""

    kind: Kind
    condition: str
    evidence: str


@dataclass(frozen=True)
class UsedPath:
    """A path that the state uses has a positive flow, which is the `slack`."""

    player: str
    path: str
    slack: fmpq_mpoly

    def breach(self, slack: Real) -> Breach | None:
        """Return the breach, if the slack has this value at a root."""
        if slack > 0:
            return None
        evidence = f"{self.player} has {_text(slack)} on {self.path}, a path in use"
        return Breach("path flow", f"{self.player} has flow on {self.path}", evidence)


@dataclass(frozen=True)
class PieceEnd:
    """An edge's total flow stays on its side of the `end` of a cost piece, by the `slack`."""

    edge: str
    piece: int
    side: Literal["above", "below"]
    end: Fraction
    slack: fmpq_mpoly

    def breach(self, slack: Real) -> Breach | None:
        """Return the breach, if the slack has this value at a root."""
        if slack >= 0:
            return None
        end, digits = Real(self.end), _DIGITS
        flow, which = (end - slack, "end") if self.side == "above" else (end + slack, "start")
        while _text(flow, digits) == _text(end, digits):
            digits += 2
        return Breach(
            "cost piece",
            f"the flow on {self.edge} is not {self.side} piece {self.piece}",
            f"{self.edge} carries {_text(flow, digits)}, "
            f"{self.side} its piece's {which} at {_text(end, digits)}",
        )


@dataclass(frozen=True)
class UnusedPath:
    """The marginal cost of an unused path exceeds that of P4 by a `slack` of at least zero."""

    player: str
    path: str
    slack: fmpq_mpoly

    def breach(self, slack: Real) -> Breach | None:
        """Return the breach, if the slack has this value at a root."""
        if slack >= 0:
            return None
        return Breach(
            "cheaper path",
            f"{self.path} is no cheaper than P4 for {self.player}",
            f"{self.player}'s marginal cost is {_text(-slack)} less on the unused {self.path}",
        )


Inequality = UsedPath | PieceEnd | UnusedPath


def _text(number: Real, digits: int = _DIGITS) -> str:
    mantissa, e, exponent = number.decimal(digits).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
