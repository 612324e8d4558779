"""What a command takes along into its worker, so that it acts as it would where it was typed."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import click

from asrg.errors import InputWarning, UndecidedError
from asrg.workers.deadline import why
from asrg.workers.pool import in_place
from asrg.workers.reporting import listener, setting
from asrg.workers.worker import ONE_THREAD
from asrg_cli import terminal
from asrg_cli.exits import exit_code_of


@dataclass
class Surroundings:
    """The screen, the environment and the current folder, which a reused worker does not know.

    `given_input` stands for standard input if a calling program has replaced that.
    """

    screen: terminal.Screen
    environment: dict[str, str]
    folder: str | None = None
    given_input: bytes | None = None

    def perform(self, work: Callable[[], int | None]) -> int | click.ClickException:
        """Do a command's work here. Return its exit code, or what is wrong with its arguments."""
        if listener.get():
            self._adopt()
        with setting(terminal.screen_of_parent, self.screen), in_place(), _warnings_as_notes():
            try:
                return exit_code_of(work)
            except click.ClickException as error:
                return error
            except KeyboardInterrupt as stop:
                raise UndecidedError(why(stop)) from None

    def _adopt(self) -> None:
        if "tempfile" in sys.modules:  # It remembers an earlier command's temporary folder.
            import tempfile

            tempfile.tempdir = None
        os.environ.clear()
        os.environ.update(self.environment | ONE_THREAD)
        if self.folder:
            os.chdir(self.folder)
        sys.stdin = sys.__stdin__
        if self.given_input is not None:
            sys.stdin = io.TextIOWrapper(io.BytesIO(self.given_input))


@contextmanager
def surroundings(options: Mapping[str, Any]) -> Iterator[Surroundings]:
    """Yield the surroundings of a command with these options."""
    here = Surroundings(terminal.screen(), dict(os.environ))
    with suppress(OSError):
        here.folder = os.getcwd()
    if "-" in options.values() and sys.stdin is not sys.__stdin__ and sys.stdin:
        given = getattr(sys.stdin, "buffer", sys.stdin).read()
        here.given_input = given.encode("utf-8-sig") if isinstance(given, str) else given
    with ExitStack() as stack:
        if options.get("plot"):
            from tempfile import TemporaryDirectory

            # matplotlib may make a temporary folder, which a killed worker could not remove.
            with suppress(OSError):
                scratch = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
                here.environment["TMPDIR"] = scratch
        yield here


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Print each InputWarning once on standard error, whatever Python's filters say."""
    said = set[str]()

    def show_warning(message: Warning | str, category: type[Warning], *_: Any) -> None:
        if issubclass(category, InputWarning) and (text := str(message)) not in said:
            said.add(text)
            terminal.note(f"Warning: {text}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show_warning  # type: ignore[assignment]
        yield
