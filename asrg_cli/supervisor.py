"""Hold a whole command to its time limit, whatever it is busy with.

The command runs in a worker. This process loads no mathematics: it shows the progress, prints, and
writes files, so no output is ever cut off halfway. If it has to kill the worker, it says why.
"""

from __future__ import annotations

import inspect
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import Any

import click

from asrg.errors import UndecidedError
from asrg.workers.deadline import Deadline, why
from asrg.workers.pool import GRACE_SECONDS, Workers, conclude
from asrg.workers.reporting import setting
from asrg_cli import progress, terminal
from asrg_cli.commands import UNDECIDED_FIELDS, declared
from asrg_cli.exits import Exit
from asrg_cli.surroundings import Surroundings, surroundings

# A worker that has left an interim result, and ignores the limit for this long, is deep in FLINT.
_PATIENCE_SECONDS = 1.0
_INTERRUPTED = why(KeyboardInterrupt())


def run_command(name: str, options: dict[str, Any]) -> int:
    """Run a command of `asrg` with its parsed options, and return its exit code.

    If its function takes the `time_limit`, it gets a deadline, and three more seconds to report
    what it has found. Any other command is simply ended at the limit.
    """
    deadline = Deadline.after(options.pop("time_limit", None))
    concludes = "time_limit" in inspect.signature(_function_of(name)).parameters
    # Unlike a pickled deadline, its end does not move while the worker starts.
    work = partial(_call, name, options, (deadline.limit, deadline.end) if concludes else None)
    status = progress.Status()
    if options.get("json"):
        status.fields = {"status": "undecided", **UNDECIDED_FIELDS.get(name, {})}
        status.has_optimum = bool(options.get("optimum"))
    grace = _PATIENCE_SECONDS + GRACE_SECONDS if concludes else 0
    with surroundings(options) as where:
        return supervise(work, where, status, deadline, grace)


def supervise(
    work: Callable[[], int | None],
    where: Surroundings,
    status: progress.Status,
    deadline: Deadline,
    grace: float,
) -> int:
    """Do the work in a worker, and end it `grace` seconds after the deadline or after Ctrl-C."""
    first = _Supervisor(status, deadline, grace)
    with setting(progress.current, status), first.taking_ctrl_c():
        try:
            return first.perform(where, work)
        except (UndecidedError, KeyboardInterrupt) as stop:
            reason = _INTERRUPTED if first.interrupted else why(stop)
            if first.interim and isinstance(stop, UndecidedError):
                second = _Supervisor(status, Deadline.after(GRACE_SECONDS), 0)
                with suppress(UndecidedError, KeyboardInterrupt):
                    return second.perform(where, partial(conclude, first.interim, reason))
            status.give_up(reason, name_phase=reason in (_INTERRUPTED, deadline.reason))
            return Exit.UNDECIDED


class _Supervisor(Workers):
    """One worker, which is to `stop` at a deadline, and is killed up to `grace` seconds later."""

    shares_input = True

    def __init__(self, status: progress.Status, stop: Deadline, grace: float) -> None:
        super().__init__(stop)
        self.status, self.stop, self.grace = status, stop, grace
        self.heartbeat = self._look
        self.interrupted = self._has_told = False

    def perform(self, where: Surroundings, work: Callable[[], int | None]) -> int:
        try:
            with closing(self):
                ending = self.call(where.perform, work)
        finally:
            self.status.erase()
        if isinstance(ending, click.ClickException):
            raise ending
        return ending

    def run_errand(self, errand: partial[None]) -> None:
        if errand.func is not progress.update:
            self.status.erase()
        start = time.monotonic()
        errand()
        if errand.func is terminal.write:  # A slow reader is not the command's fault.
            self.stop = self.stop.extended(time.monotonic() - start)
            self.status.fields, self.status.activity = None, ""
            self.status.remark = ", after the result was printed"

    @contextmanager
    def taking_ctrl_c(self) -> Iterator[None]:
        """Make the first Ctrl-C act like the time limit, and the second end the command."""

        def on_ctrl_c(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        usual = signal.getsignal(signal.SIGINT)
        with ExitStack() as stack:
            if callable(usual) and threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGINT, on_ctrl_c)
                stack.callback(signal.signal, signal.SIGINT, usual)
            yield

    def _look(self) -> None:
        if self.interrupted and not self._has_told:
            self._has_told, self.stop = True, self.stop.share(1, at_most=0)
            self.interrupt()
        self.deadline = self.stop.extended(_PATIENCE_SECONDS if self.interim else self.grace)
        self.status.show()


def _call(name: str, options: dict[str, Any], deadline: tuple[float, float] | None) -> Any:
    limit = {"time_limit": Deadline(*deadline)} if deadline else {}
    return _function_of(name)(**options, **limit)


def _function_of(name: str) -> Any:
    return declared(name).callback
