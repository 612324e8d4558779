"""An executor whose processes belong to one caller, start when needed, and can be killed."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from asrg.errors import UndecidedError
from asrg.workers import starting
from asrg.workers.forking import TENDER, import_before_next_fork, wait_for_forks
from asrg.workers.serving import cause_of_death

Result = TypeVar("Result")
_CLOSING_SECONDS = 2.0
_SPARE_SECONDS = 2.0
_spares: dict[int, list[_Tender]] = {}  # By process id, since a fork of the caller has no tenders.


class LocalExecutor:
    """Up to `jobs` processes. `news` is the last thing that one of their calls reported."""

    def __init__(self, jobs: int) -> None:
        self.news: Any = None
        self.calls: SimpleQueue[tuple[Future[Any], bytes] | None] = SimpleQueue()
        self.closed = False
        self._jobs = jobs
        self._unfinished: list[Future[Any]] = []
        self._tenders: list[_Tender] = []

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Queue a call, and start a process if all are busy and another is allowed."""
        future: Future[Result] = Future()
        call = pickle.dumps((function, arguments))
        if len(self._tenders) < self._jobs:
            self._unfinished = [other for other in self._unfinished if not other.done()] + [future]
            if len(self._unfinished) > len(self._tenders):
                self._tenders.append(tender := _spare() or _Tender())
                tender.serve(self)
        self.calls.put((future, call))
        return future

    def close(self) -> None:
        """Kill the busy processes, dismiss the others, and wait until that is done."""
        self.closed = True
        leaving = [(tender, tender.dismissed()) for tender in self._tenders]
        for _ in self._tenders:
            self.calls.put(None)
        for tender, free in leaving:
            tender.wait_until_free(free)
        wait_for_forks()


class _Tender:
    """A thread that owns one process: it hands over calls and settles their futures.

    Where workers cannot be forked, an idle one is kept for two seconds, so that a loop of audits
    starts only one interpreter.
    """

    def __init__(self) -> None:
        self._executors: SimpleQueue[LocalExecutor] = SimpleQueue()
        self._started: Future[starting.Process] = Future()
        self._free, self._lock = threading.Event(), threading.Lock()
        self._busy = self._killed = False
        self._lingers = not starting.CAN_FORK
        self._thread = threading.Thread(
            target=self._run, args=(threading.get_ident(),), name=TENDER, daemon=True
        )

    def serve(self, executor: LocalExecutor) -> None:
        """Take calls from the executor. Return once the process is ready."""
        self._free = threading.Event()
        self._executors.put(executor)
        if self._thread.ident is None:
            self._thread.start()
        self._started.result()

    def dismissed(self) -> threading.Event:
        """Kill the process if it is making a call. Return the event of its coming free."""
        with self._lock:
            if self._busy:
                self._killed = True
                self._started.result().kill()
        return self._free

    def wait_until_free(self, free: threading.Event) -> None:
        """Return once the process has ended, or has become a spare."""
        if self._lingers:
            free.wait(_CLOSING_SECONDS)
        elif self._thread.ident is not None:
            self._thread.join(_CLOSING_SECONDS)

    def _run(self, caller: int) -> None:
        if sys.platform != "win32":  # The worker inherits this, so Ctrl-C cannot hit it early.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGPIPE})
        try:
            process = starting.start_process(caller)
        except Exception as error:
            self._started.set_exception(error)
            self._free.set()
            return
        self._started.set_result(process)
        lost = self._work(process, executor := self._executors.get())
        while not (lost or self._killed) and (following := self._next_executor()):
            lost = self._work(process, executor := following)
        process.kill()
        process.channel.close()
        crash = UndecidedError(f"a worker failed: {cause_of_death(process.wait())}")
        while lost:  # No call may wait for a process that is gone.
            with suppress(InvalidStateError):  # It was cancelled.
                lost.set_exception(crash)
            lost = (executor.calls.get() or (None,))[0]
        self._free.set()

    def _next_executor(self) -> LocalExecutor | None:
        if not self._lingers:
            return None
        spares = _spares.setdefault(os.getpid(), [])
        free = self._free
        spares.append(self)
        free.set()
        with suppress(Empty):
            return self._executors.get(timeout=_SPARE_SECONDS)
        with suppress(ValueError):  # Someone has just taken this spare.
            spares.remove(self)
            return None
        return self._executors.get()

    def _work(self, process: starting.Process, executor: LocalExecutor) -> Future[Any] | None:
        """Serve calls until the executor closes. If the process dies, return the call it had."""
        while task := executor.calls.get():
            future, call = task
            with self._lock:
                self._busy = not executor.closed and future.set_running_or_notify_cancel()
            if not self._busy:
                continue
            try:
                process.channel.send(call)
                kind, content = _ending(process, executor)
            except (EOFError, OSError):
                return future
            finally:
                with self._lock:
                    self._busy = False
            (future.set_result if kind == "returned" else future.set_exception)(content)
        return None


def _spare() -> _Tender | None:
    with suppress(LookupError):
        return None if starting.CAN_FORK else _spares[os.getpid()].pop()
    return None


def _ending(process: starting.Process, executor: LocalExecutor) -> tuple[str, Any]:
    """Read messages until one says that the call has "returned" or "raised" something."""
    while True:
        message = process.channel.receive()
        try:
            kind, content = pickle.loads(message)
        except Exception as error:
            return "raised", error
        if kind == "news":
            executor.news = content
        elif kind == "imported":
            import_before_next_fork(content)
        else:
            return kind, content
