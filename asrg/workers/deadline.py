"""A time limit that began before the function that it is passed to."""

import time

from asrg.errors import InputError


class RunningLimit(float):
    """A number of seconds, counted from the moment it is made, wherever it is passed on."""

    def __init__(self, seconds: float) -> None:
        if not seconds > 0:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        self.start = time.monotonic()

    @property
    def seconds_left(self) -> float:
        """The time until the deadline."""
        return self.start + self - time.monotonic()

    @property
    def reached(self) -> str:
        """The reason to give when the time is up."""
        return f"the time limit of {self:g} s was reached"


def running(time_limit: float) -> RunningLimit:
    """Start the clock for a limit, unless it runs already."""
    return time_limit if isinstance(time_limit, RunningLimit) else RunningLimit(time_limit)
