"""Standard output and standard error: text, JSON and notes, whatever the terminal can show."""

import codecs
import io
import json
import os
import sys
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TextIO

from asrg.errors import InputError
from asrg.messages import printable
from asrg.workers.reporting import in_parent


@dataclass(frozen=True)
class Screen:
    """Standard output: its encoding, and its number of `columns` if it is a terminal."""

    encoding: str
    columns: int | None


screen_of_parent: ContextVar[Screen] = ContextVar("screen_of_parent")


def screen() -> Screen:
    """Describe where `write` will write."""
    if known := screen_of_parent.get(None):
        return known
    if sys.stdout is None or not sys.stdout.isatty():
        return Screen(_encoding(sys.stdout), None)
    from shutil import get_terminal_size

    return Screen(_encoding(sys.stdout), get_terminal_size().columns)


@in_parent
def write(text: str, *, utf8: bool = False) -> None:
    """Write to standard output. If its reader has gone, the command still ends with its verdict.

    `utf8` is for data that another program will read, so that no letter may have a stand-in.
    """
    if utf8 and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        _send(text, sys.stdout)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # For the flush at exit.
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


@in_parent
def write_error(text: str) -> None:
    """Write to standard error."""
    try:
        _send(text, sys.stderr)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def note(text: str) -> None:
    """Write a line to standard error, with its control characters escaped."""
    write_error(printable(text) + "\n")


def write_json(data: object) -> None:
    """Write JSON in ASCII, with integers of any length."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        write(json.dumps(data, indent=2, allow_nan=False) + "\n")
    finally:
        sys.set_int_max_str_digits(limit)


def writable(text: str, encoding: str) -> str:
    """Replace the letters that the encoding lacks."""
    return text.encode(encoding, "asrg-stand-in").decode(encoding)


def _send(text: str, stream: TextIO | None) -> None:
    if stream is not None:
        stream.write(writable(text, _encoding(stream)))
        stream.flush()


def _encoding(stream: TextIO | None) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    from asrg_cli.blocks import STAND_INS

    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end]
    return "".join(STAND_INS.get(each) or ascii(each)[1:-1] for each in letters), error.end


codecs.register_error("asrg-stand-in", _stand_in)
