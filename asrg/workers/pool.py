"""Worker processes or a Dask cluster, behind one deadline.

FLINT cannot be interrupted and can abort its process, so even a single job runs in a worker.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from asrg.errors import InputError, UndecidedError
from asrg.workers.cluster import ClusterExecutor
from asrg.workers.deadline import Deadline, TimeLimit
from asrg.workers.local import LocalExecutor

if TYPE_CHECKING:
    from certificates import Report

Result = TypeVar("Result")
_HEARTBEAT_SECONDS = 0.2


class Accepted(str):
    """The text of a certificate, with the checker's `report` on it, which lists no equilibria."""

    report: Report


@dataclass
class Workers:
    """An executor with a deadline. Whatever stops the work is raised as UndecidedError.

    Functions, their arguments and their results must pickle. `heartbeat` is called in the
    caller's thread, about five times a second while it waits.
    """

    executor: LocalExecutor | ClusterExecutor
    jobs: int
    deadline: Deadline
    heartbeat: Callable[[], object] = lambda: None

    @property
    def news(self) -> Any:
        """The last thing that a call passed to `asrg.workers.serving.report`, or None."""
        return self.executor.news

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Start a call."""
        with _honestly():
            return self.executor.submit(function, *arguments)

    def wait_for_one(self, futures: Collection[Future[Any]]) -> None:
        """Return once one of the calls has ended."""
        while (left := self.deadline.seconds_left) > 0:
            self.heartbeat()
            if wait(futures, min(_HEARTBEAT_SECONDS, left), FIRST_COMPLETED).done:
                return
        raise UndecidedError(self.deadline.reason)

    def result(self, future: Future[Result]) -> Result:
        """Return the result of a call, waiting for it if need be."""
        self.wait_for_one([future])
        with _honestly():
            return future.result()

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Make one call in a worker, so that the deadline holds for it."""
        return self.result(self.submit(function, *arguments))

    def check(self, certificate: str) -> Accepted:
        """Pass a certificate through the independent checker."""
        accepted = Accepted(certificate)
        accepted.report = self.call(_check, certificate)
        return accepted


@contextmanager
def workers(
    time_limit: TimeLimit, jobs: int = 1, scheduler: str | None = None
) -> Iterator[Workers]:
    """Yield workers. Local ones start when they are needed, and stop when the block ends."""
    limit = Deadline.after(time_limit)
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    executor: LocalExecutor | ClusterExecutor
    if scheduler is None:
        executor = LocalExecutor(jobs)
    else:
        executor = ClusterExecutor(scheduler, limit.limit)
        jobs = executor.jobs
    with closing(executor):
        yield Workers(executor, jobs, limit)


def within(
    time_limit: TimeLimit,
    function: Callable[[], Result],
    progress: Callable[[Any], object] | None = None,
) -> Result:
    """Make one call in a worker, or raise UndecidedError at the limit, whatever it is busy with.

    `progress` is called in this thread with what the call passes to `report`.
    """
    with workers(time_limit) as pool:
        if progress:
            pool.heartbeat = lambda: None if pool.news is None else progress(pool.news)
        return pool.call(function)


@contextmanager
def _honestly() -> Iterator[None]:
    try:
        yield
    except (InputError, UndecidedError):
        raise
    except MemoryError as error:
        raise UndecidedError("the memory ran out") from error
    except Exception as error:
        first_line = str(error).strip().partition("\n")[0]
        raise UndecidedError(f"a worker failed: {type(error).__name__}: {first_line}") from error


def _check(certificate: str) -> Report:
    import json

    import certificates

    try:
        return certificates.check(json.loads(certificate), listed=0)
    except certificates.RejectedError as error:
        raise UndecidedError(f"the checker rejected the proof that was found: {error}") from error
