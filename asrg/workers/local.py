"""An executor whose processes belong to one caller, start when needed, and can be killed."""

from __future__ import annotations

import pickle
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from asrg.errors import UndecidedError
from asrg.workers.forking import TENDER, import_before_next_fork, wait_for_forks
from asrg.workers.serving import cause_of_death
from asrg.workers.starting import Process, start_process

Result = TypeVar("Result")
_CLOSING_SECONDS = 2.0


class LocalExecutor:
    """Up to `jobs` processes. A thread tends each: it hands over calls and settles futures."""

    def __init__(self, jobs: int) -> None:
        self.news: Any = None
        self._jobs = jobs
        self._calls: SimpleQueue[tuple[Future[Any], bytes] | None] = SimpleQueue()
        self._unfinished: list[Future[Any]] = []
        self._tenders: list[threading.Thread] = []
        self._alive: list[Process] = []
        self._closed = False
        self._lock = threading.Lock()

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Queue a call, and start a process if all are busy and another is allowed."""
        future: Future[Result] = Future()
        call = pickle.dumps((function, arguments))
        if len(self._tenders) < self._jobs:
            self._unfinished = [other for other in self._unfinished if not other.done()] + [future]
            if len(self._unfinished) > len(self._tenders):
                self._add_process()
        self._calls.put((future, call))
        return future

    def close(self) -> None:
        """Kill the processes, busy or not, and wait until they are gone."""
        with self._lock:
            self._closed = True
            for process in self._alive:
                process.kill()
        for _ in self._tenders:
            self._calls.put(None)
        for tender in self._tenders:
            tender.join(_CLOSING_SECONDS)
        wait_for_forks()

    def _add_process(self) -> None:
        started: Future[None] = Future()
        tender = threading.Thread(
            target=self._tend, args=(threading.get_ident(), started), name=TENDER, daemon=True
        )
        tender.start()
        self._tenders.append(tender)
        started.result()

    def _tend(self, caller: int, started: Future[None]) -> None:
        if sys.platform != "win32":  # The worker inherits this, so Ctrl-C cannot hit it early.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGPIPE})
        try:
            process = start_process(caller)
        except Exception as error:
            started.set_exception(error)
            return
        with self._lock:
            self._alive.append(process)
        started.set_result(None)
        lost = self._work(process)
        with self._lock:  # Once it is reaped, its number may be another process's.
            self._alive.remove(process)
            process.kill()
        process.channel.close()
        crash = UndecidedError(f"a worker failed: {cause_of_death(process.wait())}")
        while lost:  # No call may wait for a process that is gone.
            with suppress(InvalidStateError):  # It was cancelled.
                lost.set_exception(crash)
            lost = (self._calls.get() or (None,))[0]

    def _work(self, process: Process) -> Future[Any] | None:
        """Serve calls until the executor closes. If the process dies, return the call it had."""
        while not self._closed and (task := self._calls.get()):
            future, call = task
            if not future.set_running_or_notify_cancel():
                continue
            try:
                process.channel.send(call)
                while not future.done():
                    self._take(process.channel.receive(), future)
            except (EOFError, OSError):
                return future
        return None

    def _take(self, message: bytes, future: Future[Any]) -> None:
        try:
            kind, content = pickle.loads(message)
        except Exception as error:
            kind, content = "raised", error
        match kind:
            case "news":
                self.news = content
            case "imported":
                import_before_next_fork(content)
            case "returned":
                future.set_result(content)
            case "raised":
                future.set_exception(content)
