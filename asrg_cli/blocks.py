"""What a page is made of: paragraphs and tables of plain text, for the terminal and for LaTeX."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

MOST_ROWS = 100
STAND_INS = {"≈": "~", "×": "x", "·": "*", "→": "->", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-"}
"""The signs of our pages, for where only ASCII will do."""


@dataclass(frozen=True)
class Table:
    """Rows under headings. The first `keys` columns name a row, and the rest hold numbers.

    If `prose`, the last column holds sentences instead. `left_out` counts the rows not included.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    keys: int = 1
    prose: bool = False
    left_out: int = 0

    def is_numeric(self, column: int) -> bool:
        """Return whether the column is set flush right."""
        return self.keys <= column < len(self.headings) - self.prose

    @property
    def footnote(self) -> str:
        """The remark under a table that is not whole, and otherwise nothing."""
        return f"... and {self.left_out:,} more rows; --json has them all." if self.left_out else ""


Block: TypeAlias = str | Table


def first_rows(
    headings: Sequence[str], rows: Iterable[Sequence[str]], size: int, *, keys: int = 1
) -> Table:
    """Return a table of the first of `size` rows; the others are never computed."""
    shown = list(islice(rows, MOST_ROWS))
    return Table(headings, shown, keys, left_out=size - len(shown))


def sentence(text: str) -> str:
    """Give a phrase a capital and a full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")
