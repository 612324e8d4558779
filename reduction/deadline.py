"""A time limit for searches that run in this process."""

from __future__ import annotations

from asrg.errors import UndecidedError
from asrg.workers.deadline import running

_GRACE_SECONDS = 2.5


class Deadline:
    """A number of seconds, counted from now unless they are running already, and a grace after."""

    def __init__(self, seconds: float, grace: float = 0) -> None:
        self.limit, self.grace = running(seconds), grace

    @property
    def seconds_left(self) -> float:
        """The time until the deadline."""
        return self.limit.seconds_left + self.grace

    def with_grace(self) -> Deadline:
        """Return a slightly later deadline, for drawing conclusions from what was found."""
        return Deadline(self.limit, _GRACE_SECONDS)

    def check(self) -> None:
        """Raise UndecidedError if the time is up."""
        if self.seconds_left <= 0:
            raise UndecidedError(self.limit.reached)


NEVER = Deadline(float("inf"))


def why(stop: UndecidedError | KeyboardInterrupt) -> str:
    """Return the reason for which work was cut short."""
    return str(stop) or "the work was interrupted"
