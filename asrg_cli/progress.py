"""Signs of life on standard error while a command works. A short run shows none."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console
from rich.live import Live
from rich.text import Text

from asrg.messages import printable
from asrg_cli.terminal import note

if TYPE_CHECKING:
    from gadget import Progress

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0


def search_news(state: Progress) -> str:
    """Say how far an audit has come."""
    counts = f"{state.visited:,} cases visited, {state.open_cases:,} open, {state.found:,} found"
    return f"{counts}; {state.stage}" if state.stage else counts


@contextmanager
def progress(activity: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that takes the latest news.

    A terminal gets one line that changes and then vanishes; a log gets a line every ten seconds.
    """
    start, news, finished = time.monotonic(), [""], threading.Event()

    def line() -> str:
        detail = f": {printable(news[0])}" if news[0] else ""
        return f"{activity} ({time.monotonic() - start:.0f} s){detail}"

    def report() -> None:
        if sys.stderr is None or not sys.stderr.isatty():
            while not finished.wait(_LOG_SECONDS):
                note(line())
        elif not finished.wait(_QUIET_SECONDS):
            with Live(
                console=Console(stderr=True),
                get_renderable=lambda: Text(line()),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            ):
                finished.wait()

    def tell(text: str) -> None:
        news[0] = text

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield tell
    finally:
        finished.set()
        reporter.join()
