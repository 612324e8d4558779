"""A time limit for the checker's entry point, with the standard library alone."""

import _thread
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_SECONDS = 1e6


class TimeIsUp(BaseException):
    """Like Ctrl-C, this passes every handler for errors, so it cannot turn into a verdict."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise TimeIsUp in the main thread after that long. Arithmetic on long integers heeds it."""

    def stop(*_: object) -> None:
        raise TimeIsUp(f"the time limit of {seconds:g} s was reached")

    if seconds is None or seconds > _LONGEST_SECONDS:
        yield
    elif hasattr(signal, "setitimer"):
        before = signal.signal(signal.SIGALRM, stop)
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)
    else:  # Windows has no alarm, so a thread stands in for it.
        before = signal.signal(signal.SIGTERM, stop)
        timer = threading.Timer(seconds, _thread.interrupt_main, [signal.SIGTERM])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            signal.signal(signal.SIGTERM, before)
