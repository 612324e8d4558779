"""How a solution shows itself at a prompt or in a notebook: a summary, short tables and notes."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from asrg.messages import listed, printable, quoted

_ROWS_SHOWN = 12
_DIGITS_SHOWN = 12


class Shown(ABC):
    """A solution from `solve`, with a form in JSON, one in text and one in HTML."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return what `asrg solve --json` prints."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """What a reader of the numbers should also be told, in sentences."""

    @abstractmethod
    def _summary(self) -> str: ...

    @abstractmethod
    def _tables(self) -> list[list[Sequence[str]]]: ...

    def __repr__(self) -> str:
        lines = [self._summary()]
        for rows in self._tables():
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            lines += ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([*lines, *self.notes])

    def _repr_html_(self) -> str:
        parts = [_tagged("p", [self._summary()])]
        for heading, *rows in self._tables():
            cells = [_tagged("th", heading), *(_tagged("td", row) for row in rows)]
            parts.append(f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>")
        return "".join([*parts, _tagged("p", self.notes)])


def table(heading: Sequence[str], rows: Iterable[Sequence[str]], size: int) -> list[Sequence[str]]:
    """Return the heading and the first of `size` rows."""
    shown = [heading, *([*map(printable, row)] for row in islice(rows, _ROWS_SHOWN))]
    if size > _ROWS_SHOWN:
        shown.append([f"... {size - _ROWS_SHOWN:,} more", *[""] * (len(heading) - 1)])
    return shown


def names_text(names: Sequence[str]) -> str:
    """Return the first names, quoted."""
    return listed([quoted(name) for name in names], _ROWS_SHOWN)


def convexity_note(edges: Sequence[str]) -> tuple[str, ...]:
    """Return the note that these edges' costs were assumed to be convex, if there are any."""
    return (f"Convexity was assumed, not proved, for {names_text(edges)}.",) if edges else ()


def decimal_text(number: Decimal) -> str:
    """Return a number with all its digits."""
    return format(number, "g")


def texts(numbers: Mapping[str, Decimal]) -> dict[str, str]:
    """Return the numbers with all their digits."""
    return {name: decimal_text(number) for name, number in numbers.items()}


def short(number: Decimal) -> str:
    """Return a number for a table."""
    return format(number, f".{_DIGITS_SHOWN}g")


def _tagged(tag: str, cells: Iterable[str]) -> str:
    return "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells)
