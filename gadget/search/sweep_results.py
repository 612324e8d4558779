"""What a sweep returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from itertools import pairwise
from typing import Any

from asrg.game import Game
from asrg.messages import counted
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import fraction_text
from gadget.search.results import Audit


@dataclass(frozen=True)
class Range:
    """For every value from `low` to `high`, both included, there are exactly `count` equilibria."""

    low: Fraction
    high: Fraction
    count: int


@dataclass(frozen=True)
class Gap:
    """Nothing is proved between `low` and `high`. If that is too wide, `reason` says why."""

    low: Fraction
    high: Fraction
    reason: str | None = None


@dataclass(frozen=True)
class Sample:
    """The audit of the game at one demand, or at one value of a parameter."""

    demand: Fraction
    audit: Audit

    @property
    def value(self) -> Fraction:
        """The number that varies: `demand`, under a name that suits a parameter too."""
        return self.demand

    @property
    def outcome(self) -> int | str:
        """The number of equilibria, or "infinite" or "undecided"."""
        return self.audit.status if self.audit.count is None else self.audit.count


@dataclass(frozen=True)
class Change:
    """Two demands with different proved outcomes, and no decided sample between them."""

    low: Fraction
    high: Fraction
    before: int | str
    after: int | str


@dataclass(frozen=True, repr=False)
class Sweep:
    """Audits in order of the player's demand. They prove nothing of the demands between them.

    A sweep that was asked to prove the count has `ranges`, in each of which the `certificate` shows
    it for every value, and `gaps` for the rest. Both are in order.

    In a sweep of a `parameter`, its values take the place of the demands, and `player` is None.

    `reason` is None if every audit was decided and every change is bracketed to the resolution.
    Otherwise it says what is missing. If the range goes past what the capacities can carry, the
    samples end there, and `overloaded_from` is the least demand that was proved too much.
    """

    game: Game
    player: str | None
    samples: tuple[Sample, ...]
    reason: str | None
    overloaded_from: Fraction | None = None
    parameter: str | None = None
    ranges: tuple[Range, ...] = ()
    gaps: tuple[Gap, ...] = ()
    certificate: str | None = None

    @property
    def noun(self) -> str:
        """What the samples are of."""
        return "demand" if self.parameter is None else "value"

    @property
    def caveat(self) -> str:
        """What a sweep does not prove."""
        if self.ranges:
            return f"The count is proved for every {self.noun} in each range, but not in the gaps."
        return (
            f"Only the sampled {self.noun}s are proved; "
            "the count may also change, unseen, between them."
        )

    @property
    def status(self) -> str:
        """Either "complete" or "undecided"."""
        return "undecided" if self.reason else "complete"

    @property
    def changes(self) -> tuple[Change, ...]:
        """The brackets in which the number of equilibria changes."""
        if self.ranges:
            pairs = ((a, b) for a, b in pairwise(self.ranges) if a.count != b.count)
            return tuple(Change(a.high, b.low, a.count, b.count) for a, b in pairs)
        return changes_among([sample for sample in self.samples if sample.outcome != "undecided"])

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg sweep --json` prints."""
        return {
            "status": self.status,
            "player": self.player,
            "parameter": self.parameter,
            "ranges": [_fields(own) for own in self.ranges],
            "gaps": [_fields(own) for own in self.gaps],
            "changes": [_fields(own) for own in self.changes],
            "samples": [
                dict.fromkeys(("demand", "value"), fraction_text(sample.demand))
                | sample.audit.to_dict(digits=digits)
                for sample in self.samples
            ],
            "overloaded_from": self.overloaded_from and fraction_text(self.overloaded_from),
            "reason": self.reason,
            "note": self.caveat,
        }

    def __str__(self) -> str:
        changes = [
            f"{c.before} to {c.after} between {amount_text(c.low)} and {amount_text(c.high)}"
            for c in self.changes
        ]
        status = f"undecided ({self.reason})" if self.reason else "complete"
        found = "the count goes from " + ", from ".join(changes) if changes else "no change seen"
        if self.ranges:
            counts = (
                f"{r.count} from {amount_text(r.low)} to {amount_text(r.high)}" for r in self.ranges
            )
            found = f"the count is {', '.join(counts)}"
        if self.overloaded_from is not None:
            found += f"; the capacities cannot carry {amount_text(self.overloaded_from)} or more"
        extent = (
            f"in {counted(len(self.ranges), 'range')}"
            if self.ranges
            else f"at {len(self.samples)} {self.noun}s"
        )
        return f"{status} {extent}: {found}"

    def __repr__(self) -> str:
        return f"<Sweep {self}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self))}</p><p>{self.caveat}</p>"


def _fields(own: Range | Gap | Change) -> dict[str, Any]:
    return vars(own) | {"low": fraction_text(own.low), "high": fraction_text(own.high)}


def changes_among(samples: Sequence[Sample]) -> tuple[Change, ...]:
    """Return the neighbours that differ in their outcome."""
    return tuple(
        Change(left.demand, right.demand, left.outcome, right.outcome)
        for left, right in pairwise(samples)
        if left.outcome != right.outcome
    )
