"""The kinds of table that a file may hold, and the headings by which each is known."""

import re
from dataclasses import dataclass
from typing import Literal

from asrg.records import REMARKS, Keys, key_named

_LONGEST_HEADING = 100
_DECORATION = re.compile(r"^#\s*(?=\w)|(?:\s[a-z])?\s*[(\[].*[)\]]$|:$")


@dataclass(frozen=True, eq=False)
class TableKind:
    """A kind of table. A header is known by the column `value`, which each row must fill.

    `numbers` are the keys of the columns that hold numbers, and `label` is that of the rows' names.
    An unknown column is "suspect" if passing it over might change a game, "reported" if that
    deserves a warning only, and "expected" if the format invites such columns.
    """

    name: str
    keys: Keys
    value: str
    numbers: tuple[str, ...]
    label: str = "id"
    unknown: Literal["suspect", "reported", "expected"] = "reported"
    fewest_columns: int = 1


class Vocabulary:
    """The kinds that one file may hold. Each of the `lists` is a heading with names under it."""

    def __init__(self, *kinds: TableKind, lists: tuple[TableKind, ...] = ()) -> None:
        self.kinds, self.lists = kinds, lists
        self.keys = {name: key for kind in kinds for name, key in kind.keys.items()} | REMARKS
        self.by_heading = {
            name: kind for kind in kinds for name, key in kind.keys.items() if key == kind.value
        }
        # Words such as "links" and "costs" are as likely in a title as in a header.
        self.plain_keys = {
            name: key
            for name, key in self.keys.items()
            if key not in ("edges", "costs", "count") and name not in REMARKS
        } | {"name": "id"}

    def known(self, cells: list[str]) -> list[str]:
        """Return the keys that the cells would stand for in a header."""
        return [key for cell in cells if (key := key_named(heading(cell), self.keys))]


def heading(cell: str) -> str:
    """Strip a header cell of a comment sign and of a bracket, as in "Demand (veh/h)"."""
    return _DECORATION.sub("", cell[:_LONGEST_HEADING])
