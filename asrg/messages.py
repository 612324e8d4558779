"""The parts of a message: the user's own text, a count, a list, a suggestion, and the place."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from asrg.errors import InputError, InputWarning

_LONGEST_QUOTE = 60
_file: ContextVar[str] = ContextVar("file", default="")
_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


def printable(text: str) -> str:
    """Escape the characters that a terminal would obey or hide."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def quoted(text: str) -> str:
    """Put a user's text in quotes, shortened and with its control characters escaped."""
    if len(text) > _LONGEST_QUOTE:
        text = f"{text[: _LONGEST_QUOTE - 20]}...{text[-17:]}"
    return f"'{printable(text)}'"


def kind_of(value: object) -> str:
    """Say what a value of the wrong type is, in words that suit files and Python alike."""
    match value:
        case None:
            return "an empty value"
        case bool():
            return str(value).lower()
        case str():
            return f"the text {quoted(value)}"
        case list() | tuple():
            return "a list"
        case dict():
            return "a table of keys and values"
        case _:
            return f"a value of type {type(value).__name__}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return " (did you mean ...?)" if a choice is close to the word, and otherwise nothing."""
    import difflib

    folded = {choice[:_LONGEST_QUOTE].casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word[:_LONGEST_QUOTE].casefold(), folded, n=1)
    return f" (did you mean {quoted(folded[close[0]])}?)" if close else ""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any InputError that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put a file's name in front of the block's errors and of its warnings."""
    token = _file.set(f"{name}: ")
    try:
        with located(name):
            yield
    finally:
        _file.reset(token)


@contextmanager
def quietly() -> Iterator[None]:
    """Issue no InputWarning in this block and thread, for a game that the user did not write."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def warn(message: str) -> None:
    """Issue an InputWarning, from the line of the caller's program that gave the input."""
    if _quiet.get():
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("asrg."):
        level, frame = level + 1, frame.f_back
    warnings.warn(_file.get() + message, InputWarning, stacklevel=level)


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun, such as "1 edge" or "1,200 edges"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(items: Sequence[str], most: int = 20) -> str:
    """Join the first items with commas, and count the rest."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
