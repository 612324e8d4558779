"""What a call can tell the process that waits for it: news, interim results, and errands."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial, wraps
from typing import ParamSpec, TypeVar

from asrg.workers.channel import Kind

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")
Listener = Callable[[Kind, bytes], None]

_NEWS_SECONDS = 0.1  # Nobody reads a line that changes faster.

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
"""Who hears the running call. Outside a worker nobody does."""

_takers: ContextVar[tuple[tuple[type, Callable[[bytes], None]], ...]] = ContextVar(
    "takers", default=()
)
_next_news = 0.0


def report(news: object) -> None:
    """Say how the call is going; the caller reads the latest as `Workers.news`.

    This costs next to nothing, since at most ten reports a second are passed on.
    """
    global _next_news
    if (tell := listener.get()) and time.monotonic() > _next_news:
        _next_news = time.monotonic() + _NEWS_SECONDS
        tell(Kind.NEWS, pickle.dumps(news))


def interim(kind: type[Result], conclusion: Callable[[str], Result]) -> None:
    """Leave a way to a result of that kind, in case the call is cut short or its worker is killed.

    The last `conclusion` is then called with the reason, in another worker if need be, and has two
    seconds. So slow work, such as checking what was found, belongs inside it. It is pickled at
    once, but only if a caller takes results of that kind.
    """
    for wanted, take in _takers.get():
        if issubclass(kind, wanted):
            take(pickle.dumps(conclusion))


@contextmanager
def taking_interims(
    kind: type[Result], then: Callable[[Result], object] | None = None
) -> Iterator[None]:
    """Pass on the block's interim results of that kind, with `then` to be applied to them."""
    tell = listener.get() or (lambda *_: None)

    def take(conclusion: bytes) -> None:
        tell(Kind.INTERIM, pickle.dumps(partial(_concluded, conclusion, then)))

    with setting(_takers, (*_takers.get(), (kind, take))):
        yield
    tell(Kind.INTERIM, b"")


def in_parent(function: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Make a function an errand, which a worker has its parent run. No kill can cut it off."""

    @wraps(function)
    def errand(*arguments: Arguments.args, **options: Arguments.kwargs) -> None:
        if tell := listener.get():
            tell(Kind.ERRAND, pickle.dumps(partial(errand, *arguments, **options)))
        else:
            function(*arguments, **options)

    return errand


@contextmanager
def setting(variable: ContextVar[Result], value: Result) -> Iterator[None]:
    """Give a context variable a value for the length of the block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _concluded(conclusion: bytes, then: Callable[[Result], object] | None, reason: str) -> object:
    result = pickle.loads(conclusion)(reason)
    return then(result) if then else result
