"""What a command is busy with: for signs of life, and for its last word if it is cut short."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from asrg.messages import printable
from asrg.workers.reporting import in_parent, setting
from asrg_cli import terminal

if TYPE_CHECKING:
    from gadget import Progress

_QUIET_SECONDS = 1.0  # A shorter run shows nothing.
_LOG_SECONDS = 10.0
_NEWS_SECONDS = 0.05


@dataclass
class Status:
    """What the parent process knows of the command. `fields` is None unless JSON is still due."""

    activity: str = ""
    news: str = ""
    remark: str = ""
    fields: dict[str, object] | None = None
    has_optimum: bool = False
    _start: float = field(default_factory=time.monotonic)
    _logged: int = 0
    _line: str = ""

    def show(self) -> None:
        """A terminal gets one line that changes and vanishes; a log gets one every ten seconds."""
        seconds = time.monotonic() - self._start
        line = f"{self.activity} ({seconds:.0f} s){': ' * bool(self.news)}{printable(self.news)}"
        if not self.activity or seconds < _QUIET_SECONDS:
            return
        if sys.stderr and sys.stderr.isatty():
            with suppress(OSError):
                line = line[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
            self._replace_line(line)
        elif seconds // _LOG_SECONDS > self._logged:
            self._logged = int(seconds // _LOG_SECONDS)
            terminal.note(line)

    def erase(self) -> None:
        """Take the changing line off the terminal."""
        self._replace_line("")

    def give_up(self, reason: str, *, name_phase: bool) -> None:
        """Say that the command is undecided."""
        if name_phase and self.activity:
            reason += f" while {self.activity[0].lower()}{self.activity[1:]}"
        reason += self.remark
        if self.fields is not None:
            if self.has_optimum:
                from certificates import Optimum

                self.fields |= Optimum(reason=reason).to_dict()
            terminal.write_json({**self.fields, "reason": reason})
        terminal.note(f"Undecided: {reason}.")

    def _replace_line(self, line: str) -> None:
        if line != self._line:
            terminal.write_error(f"\r{line.ljust(len(self._line))}\r")
            self._line = line


current: ContextVar[Status] = ContextVar("status")
_activity = ContextVar("activity", default="")


@in_parent
def update(fields: dict[str, object] | None = None, **changes: str) -> None:
    """Change the command's status, and add `fields` to the JSON of its last word."""
    status = current.get(Status())
    vars(status).update(changes)
    if status.fields is not None:
        status.fields |= fields or {}


@contextmanager
def progress(activity: str) -> Iterator[Callable[[str], None]]:
    """Name the phase, in words that can follow "while". Yield a function that takes the news."""
    due = 0.0

    def tell(news: str) -> None:
        nonlocal due
        if time.monotonic() > due:
            update(news=news)
            due = time.monotonic() + _NEWS_SECONDS

    update(activity=activity, news="")
    with setting(_activity, activity):
        yield tell
    update(activity=_activity.get(), news="")


def search_news(state: Progress) -> str:
    """Say how far an audit has come."""
    counts = f"{state.visited:,} cases visited, {state.open_cases:,} open, {state.found:,} found"
    return f"{counts}; {state.stage}" if state.stage else counts
