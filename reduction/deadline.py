"""A time limit for searches that run in this process."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from asrg.errors import UndecidedError


@dataclass(frozen=True)
class Deadline:
    """A number of seconds, counted from the moment it is made."""

    seconds: float
    _start: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        """The time until the deadline."""
        return self._start + self.seconds - time.monotonic()

    def check(self) -> None:
        """Raise UndecidedError if the time is up."""
        if self.seconds_left <= 0:
            raise UndecidedError(f"the time limit of {self.seconds:g} s was reached")


NEVER = Deadline(float("inf"))


def why(stop: UndecidedError | KeyboardInterrupt) -> str:
    """Return the reason for which work was cut short."""
    return str(stop) or "the work was interrupted"
