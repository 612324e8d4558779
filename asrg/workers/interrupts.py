"""Stop a call that runs in this process, as a kill stops one that runs in a worker."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from asrg.errors import UndecidedError
from asrg.workers.deadline import Deadline
from certificates.clock import TimeIsUp, time_limit


@contextmanager
def interruptible(deadline: Deadline) -> Iterator[None]:
    """End the block with UndecidedError at the deadline, and with KeyboardInterrupt at Ctrl-C.

    That holds even if the block catches the interruption, as an audit within a sweep does. It works
    in the main thread only, and has to wait for FLINT to return.
    """
    presses: list[KeyboardInterrupt] = []

    def on_ctrl_c(*arguments: Any) -> None:
        try:
            if callable(usual):
                usual(*arguments)
        except KeyboardInterrupt as press:
            presses.append(press)
            raise

    usual = signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        with time_limit(max(deadline.seconds_left, 1e-6)):
            yield
    except TimeIsUp:
        raise UndecidedError(deadline.reason) from None
    finally:
        signal.signal(signal.SIGINT, usual)
        if presses:
            raise presses[0]
        deadline.check()  # A library may have turned the interruption into an error of its own.
