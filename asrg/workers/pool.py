"""Calls in workers, or on a Dask cluster, behind one deadline.

FLINT cannot be interrupted and can abort its process, so even a single job runs in a worker.
"""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from asrg.errors import InputError, UndecidedError
from asrg.workers.channel import Kind, pickled
from asrg.workers.deadline import Deadline, TimeLimit, why
from asrg.workers.reporting import listener, setting, taking_interims
from asrg.workers.serving import ending_of
from asrg.workers.worker import Worker

if TYPE_CHECKING:
    from certificates import Report

Result = TypeVar("Result")

GRACE_SECONDS = 2.0
"""The time after a limit in which what was found may still be checked."""

_HEARTBEAT_SECONDS = 0.1

_in_place = ContextVar("in_place", default=False)


class Accepted(str):
    """The text of a certificate, with the checker's `report` on it, which lists no equilibria."""

    report: Report


@dataclass(eq=False)
class Call(Generic[Result]):
    """A pickled call, and in time its pickled `ending`."""

    request: bytes
    ending: bytes | None = None

    def done(self) -> bool:
        """Tell whether the call has ended."""
        return self.ending is not None


class Workers:
    """Up to `jobs` calls at once. Whatever stops the work is raised as UndecidedError.

    Functions, their arguments and their results must pickle. `heartbeat` is called in the caller's
    thread, about ten times a second while it waits. `news` and `interim` are the last that a call
    has sent; see `asrg.workers.reporting`.
    """

    shares_input = False

    def __init__(self, time_limit: TimeLimit, jobs: int = 1, scheduler: str | None = None) -> None:
        if jobs < 1:
            raise InputError(f"the number of jobs must be at least 1, not {jobs}")
        self.deadline, self.jobs = Deadline.after(time_limit), jobs
        self.heartbeat: Callable[[], object] = lambda: None
        self.news: Any = None
        self.interim = b""
        self._waiting: deque[Call[Any]] = deque()
        self._busy: dict[Call[Any], Worker] = {}
        self._messages: SimpleQueue[tuple[Call[Any], Kind | None, bytes]] = SimpleQueue()
        self._in_place = _in_place.get() and jobs == 1 and scheduler is None
        self._cluster = None
        if scheduler is not None:
            from asrg.workers.cluster import Cluster

            self._cluster = Cluster(scheduler, self.deadline)
            self.jobs = self._cluster.jobs

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Call[Result]:
        """Start a call on copies of its arguments, or queue it if all workers are busy."""
        with _honestly():
            call = Call[Result](pickled(partial(function, *arguments)))
            if self._cluster:
                self._cluster.start(call.request, partial(self._post, call))
                return call
        self._waiting.append(call)
        self._hand_out()
        return call

    def wait_for_one(self, calls: Collection[Call[Any]]) -> None:
        """Return once one of the calls has ended."""
        while not any(call.done() for call in calls):
            self.heartbeat()
            self.deadline.check()
            if self._in_place and self._waiting:
                first = self._waiting.popleft()
                first.ending = self._make_here(partial(ending_of, first.request))
                continue
            pause = max(0, min(_HEARTBEAT_SECONDS, self.deadline.seconds_left))
            with suppress(Empty):
                self._take(*self._messages.get(timeout=pause))

    def result(self, call: Call[Result]) -> Result:
        """Return the result of a call, waiting for it if need be."""
        self.wait_for_one([call])
        result: Result
        with _honestly():
            result, error = pickle.loads(call.ending or b"")
            if error is not None:
                raise error
        return result

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Make one call, so that the deadline holds for it. It must not change its arguments."""
        if self._in_place:  # Copying a large game can take longer than the call.
            self.heartbeat()
            self.deadline.check()
            with _honestly():
                return self._make_here(partial(function, *arguments))
        return self.result(self.submit(function, *arguments))

    def check(self, certificate: str) -> Accepted:
        """Pass a certificate through the independent checker."""
        accepted = Accepted(certificate)
        accepted.report = self.call(_check, certificate)
        return accepted

    def run_errand(self, errand: partial[None]) -> None:
        """Do what a worker has asked of its parent."""
        errand()

    def interrupt(self) -> None:
        """Raise KeyboardInterrupt in each running call, as soon as it runs Python code."""
        for worker in self._busy.values():
            worker.tell(Kind.INTERRUPT)

    def close(self) -> None:
        """Kill the busy workers. The idle ones wait for this thread's next calls."""
        while self._busy:
            self._busy.popitem()[1].kill()
        if self._cluster:
            self._cluster.close()

    def _post(self, call: Call[Any], kind: Kind | None, content: bytes) -> None:
        self._messages.put((call, kind, content))

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy) < self.jobs and not self._in_place:
            call = self._waiting.popleft()
            self._busy[call] = Worker.hire(self.shares_input)
            self._busy[call].start(call.request, partial(self._post, call))

    def _take(self, call: Call[Any], kind: Kind | None, content: bytes) -> None:
        match kind:
            case Kind.NEWS:
                self.news = pickle.loads(content)
            case Kind.INTERIM:
                self.interim = content
            case Kind.ERRAND:
                self.run_errand(pickle.loads(content))
                if call in self._busy:
                    self._busy[call].tell(Kind.RECEIPT)
            case Kind.ENDING:
                call.ending = content
                if call in self._busy:
                    self._busy.pop(call).dismiss()
                self._hand_out()
            case _:
                raise UndecidedError(f"a worker failed: {content.decode(errors='replace')}")

    def _make_here(self, work: Callable[[], Result]) -> Result:
        from asrg.workers.interrupts import interruptible

        outer = listener.get()

        def hear(kind: Kind, content: bytes) -> None:
            with setting(listener, outer):
                self._take(Call(b""), kind, content)
                self.heartbeat()

        try:
            # A limit within the call needs a worker of its own.
            with setting(listener, hear), in_place(False), interruptible(self.deadline):
                return work()
        except (UndecidedError, KeyboardInterrupt):
            if outer:  # This process can speak for itself, so its parent need not step in.
                outer(Kind.INTERIM, b"")
            raise


def workers(
    time_limit: TimeLimit, jobs: int = 1, scheduler: str | None = None
) -> AbstractContextManager[Workers]:
    """Return workers for a `with` block. They start when they are needed."""
    return closing(Workers(time_limit, jobs, scheduler))


def in_place(wanted: bool = True) -> AbstractContextManager[None]:
    """Within the block, make the calls of a single job in this process, from its main thread.

    That saves a second process and its imports, but the deadline must wait for FLINT to return.
    So it is for a process that is a worker itself, and for tests that replace a function.
    """
    return setting(_in_place, wanted)


def within(
    time_limit: TimeLimit,
    function: Callable[[], Result],
    progress: Callable[[Any], object] | None = None,
    *,
    interims: type[Result] | None = None,
) -> Result:
    """Make one call in a worker, or raise UndecidedError at the limit, whatever it is busy with.

    `progress` is called in this thread with what the call passes to `report`. If the call has left
    an `interim` result of the kind `interims`, then the limit, Ctrl-C and a crash all return that.
    """
    pool = Workers(time_limit)
    if progress:
        pool.heartbeat = lambda: None if pool.news is None else progress(pool.news)
    work = partial(_with_interims, interims, function) if interims else function
    try:
        with closing(pool):
            return pool.call(work)
    except (UndecidedError, KeyboardInterrupt) as stop:
        if pool.interim:
            with suppress(UndecidedError), workers(GRACE_SECONDS) as other:
                result: Result = other.call(conclude, pool.interim, why(stop))
                return result
        raise


def conclude(interim: bytes, reason: str) -> Any:
    """Return the result that a call left as its `Workers.interim`."""
    return pickle.loads(interim)(reason)


def _with_interims(kind: type[Result], function: Callable[[], Result]) -> Result:
    with taking_interims(kind):
        return function()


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
