"""The moment at which work must stop. Every time limit in asrg becomes one of these."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import Any, TypeAlias

from asrg.errors import InputError, UndecidedError
from asrg.messages import kind_of


@dataclass(frozen=True)
class Deadline:
    """The `end` of a time `limit` in seconds, on the monotonic clock. Make one with `after`."""

    limit: float
    end: float

    @staticmethod
    def after(time_limit: TimeLimit) -> Deadline:
        """Start the clock. None means no limit, and a deadline is passed on as it is."""
        if isinstance(time_limit, Deadline):
            return time_limit
        try:
            seconds = math.inf if time_limit is None else float(time_limit)
        except (TypeError, ValueError):
            raise InputError(
                f"the time limit must be a number, not {kind_of(time_limit)}"
            ) from None
        if not seconds > 0:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        return _ending_in(seconds, seconds)

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, which is negative after it."""
        return self.end - time.monotonic()

    @property
    def passed(self) -> bool:
        """Whether the time is up."""
        return self.seconds_left <= 0

    @property
    def reason(self) -> str:
        """What to say when the time is up."""
        return f"the time limit of {self.limit:g} s was reached"

    def check(self) -> None:
        """Raise UndecidedError if the time is up."""
        if self.passed:
            raise UndecidedError(self.reason)

    def extended(self, seconds: float) -> Deadline:
        """Return a later deadline for the same limit, to draw conclusions from what was found."""
        return Deadline(self.limit, self.end + seconds)

    def share(self, fraction: float, *, at_most: float = math.inf) -> Deadline:
        """Return an earlier deadline, for a step that may use a fraction of the time left."""
        return _ending_in(self.limit, min(fraction * self.seconds_left, at_most))

    def __reduce__(self) -> tuple[Any, ...]:
        # Another machine has another clock, so what travels is the time that is left.
        return _ending_in, (self.limit, self.seconds_left)


TimeLimit: TypeAlias = float | Deadline | None
"""Seconds from the call, a deadline that is already running, or None for no limit."""

NEVER = Deadline(math.inf, math.inf)


def why(stop: UndecidedError | KeyboardInterrupt) -> str:
    """Return the reason for which work was cut short."""
    return str(stop) or "the work was interrupted"


def _ending_in(limit: float, seconds: float) -> Deadline:
    return Deadline(limit, time.monotonic() + seconds)
