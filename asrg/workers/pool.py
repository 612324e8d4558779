"""Worker processes or a Dask cluster, behind one deadline.

FLINT cannot be interrupted and can abort its process, so even a single job runs in a worker.
"""

from __future__ import annotations

import json
import signal
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from typing import Any, TypeVar

import certificates
from asrg.errors import InputError, UndecidedError

Result = TypeVar("Result")
_PRECISION = threading.Lock()
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass
class Workers:
    """An executor with a deadline. Whatever stops the work is raised as UndecidedError."""

    executor: Executor
    jobs: int
    time_limit: float
    heartbeat: Callable[[], None] = lambda: None
    running: set[Future[Any]] = field(default_factory=set)
    _start: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        """The time until the deadline."""
        return self._start + self.time_limit - time.monotonic()

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Start a call."""
        with _honestly(), _ctrl_c_deferred():
            future = self.executor.submit(_alone, function, *arguments)
        self.running.add(future)
        return future

    def wait_for_one(self, futures: Collection[Future[Any]]) -> None:
        """Return once one of the calls has ended."""
        while self.seconds_left > 0:
            self.heartbeat()
            if wait(futures, min(0.2, self.seconds_left), FIRST_COMPLETED).done:
                return
        raise UndecidedError(f"the time limit of {self.time_limit:g} s was reached")

    def result(self, future: Future[Result]) -> Result:
        """Return the result of a call, waiting for it if need be."""
        self.wait_for_one([future])
        self.running.discard(future)
        with _honestly():
            return future.result()

    def check(self, certificate: str) -> None:
        """Pass a certificate through the independent checker."""
        self.result(self.submit(_check, certificate))


@contextmanager
def workers(time_limit: float, jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """Yield workers. Local ones that are still busy at the end are killed, idle ones are reused."""
    if not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    if scheduler is not None:
        with _cluster(scheduler, time_limit) as pool:
            yield pool
        return
    import loky

    executor = loky.get_reusable_executor(
        jobs, timeout=60, initializer=_ignore_ctrl_c, env=_ONE_THREAD
    )
    pool = Workers(executor, jobs, time_limit)
    try:
        yield pool
    finally:
        if not all(future.done() for future in pool.running):
            executor.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str, time_limit: float) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: run `pip install ".[cluster]"` in a clone of asrg'
        ) from None
    try:
        client: Any = Client(address, timeout=min(10, time_limit), set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client:
        processes = max(1, len(client.nthreads()))
        pool = Workers(client.get_executor(pure=False), processes, time_limit)
        try:
            yield pool
        finally:
            for future in pool.running:
                future.cancel()


def _alone(function: Callable[..., Result], *arguments: Any) -> Result:
    """Make a call with FLINT's process-wide precision to itself, whatever threads a worker has."""
    with _PRECISION:
        return function(*arguments)


@contextmanager
def _honestly() -> Iterator[None]:
    try:
        yield
    except (InputError, UndecidedError):
        raise
    except certificates.RejectedError as error:
        raise UndecidedError(f"the checker rejected the proof that was found: {error}") from error
    except Exception as error:
        first_line = str(error).strip().partition("\n")[0]
        raise UndecidedError(f"a worker failed: {type(error).__name__}: {first_line}") from error


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Hold back SIGINT, so that a worker that starts now cannot be hit before it ignores it."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting it would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _check(certificate: str) -> None:
    certificates.check(json.loads(certificate), listed=0)


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what an interrupt means.
