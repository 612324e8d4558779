"""What each column of a table means: a key, a player's own cost, or nothing."""

import re
from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from asrg.errors import InputError
from asrg.files.tables.kinds import Vocabulary, heading
from asrg.files.tables.layout import RawTable
from asrg.files.tables.rows import is_value
from asrg.files.tables.units import check_bracket
from asrg.messages import listed, quoted, suggestion, warn
from asrg.outside import REASONS
from asrg.records import COST_KEYS, REMARKS, key_named, read_keys

OWN = "cost for "
"""The start of the key of an own cost, which the player's id follows."""

_INDEX_HEADINGS = ("", "#", "Unnamed: 0")
_NEAR = 0.75
_MEANT = {"cost": "cost", "demands": "demand", "selfish": "nonatomic"}
_NODE_HEADING = re.compile(r"[uvijod]|[ab]?\W?node\W?[12ab]?|[nv][12]", re.IGNORECASE)
_OWN_COST = re.compile(r"(?:costs?|latency|delay)(?:\s+(?:for|of)\s+|\s*[:._\s]\s*)(.+)", re.I)
_BRACKETED_COST = re.compile(r"(?:costs?|latency|delay)\s*[(\[](.+)[)\]]", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """The position of each key, the heading of each that is not read, and the keys of numbers."""

    keys: dict[str, int]
    unread: dict[int, str]
    numbers: tuple[str, ...]


def read_columns(table: RawTable, vocabulary: Vocabulary) -> Columns:
    """Refuse a heading that may have been meant as a key; warn of the others that are unknown."""
    cells, kind = table.header.cells, table.kind
    own = _own_costs(cells, vocabulary) if "costs" in kind.keys else {}
    headings = {at: own.get(at) or heading(cell) for at, cell in enumerate(cells)}
    named = {at: each for at, each in headings.items() if each not in _INDEX_HEADINGS}
    foreign = {at: h for at, h in named.items() if at not in own and _is_foreign(table, at, named)}
    for each, times in Counter(h for at, h in named.items() if at not in foreign).items():
        if times > 1 and (kind.unknown == "suspect" or key_named(each, kind.keys)):
            raise InputError(f"the column {quoted(each)} is given twice")
    positions = {each: at for at, each in named.items() if at not in foreign and at not in own}
    columns: dict[str, Any] = read_keys(positions, kind.keys, required=())
    for each in foreign.values() if kind.unknown == "suspect" else ():
        if not key_named(each, kind.keys):
            _refuse_if_meant(each, table, vocabulary, columns)
    if kind.value not in columns:
        hints = (f"; there is {quoted(h)}{suggestion(h, [kind.value])}" for h in named.values())
        hint = next((each for each in hints if each.endswith("?)")), "")
        raise InputError(f"the header has no column '{kind.value}'{hint}")
    for key, at in columns.items():
        check_bracket(cells[at], key, columns)
    columns |= {key: at for at, key in own.items()}
    for at, each in headings.items():
        if at not in named and (each or not at) and not _is_index(table, at):
            if each or kind.label in columns or not _holds_names(table, at):
                foreign[at] = each
            else:  # pandas writes its index without a heading.
                columns[kind.label] = at
    if foreign and kind.unknown != "expected":
        names = [quoted(each) if each else "the first" for each in foreign.values()]
        noun = "the column" if len(names) == 1 else "the columns"
        warn(f"line {table.header.line}: passed over {noun} {listed(names)}")
    read = set(columns.values())
    unread = {at: h for at, h in headings.items() if at not in read and (h or not at)}
    numbers = tuple(key for key in columns if key in kind.numbers or key.startswith(OWN))
    return Columns(columns, unread, numbers)


def _is_foreign(table: RawTable, at: int, headings: dict[int, str]) -> bool:
    """Tell whether a column is neither a key's nor a remark."""
    keys = table.kind.keys
    key = key_named(headings[at], keys)
    if key == "toll":  # Maps say "yes" and "no" there.
        return "".join(_cells(table, at)).isalpha()
    if key and table.kind.unknown != "suspect":  # The proper name wins over the others.
        return headings[at].lower() != key and key in map(str.lower, headings.values())
    return not key and not key_named(headings[at], REMARKS)


def _cells(table: RawTable, at: int) -> list[str]:
    return [cell for row in table.rows for cell in row.cells[at : at + 1] if cell]


def _is_index(table: RawTable, at: int) -> bool:
    """Tell whether a column is empty, or is the first and just counts the rows."""
    cells = _cells(table, at)
    counts = ([str(n) for n in range(start, start + len(cells))] for start in (0, 1))
    return not cells or (not at and cells in counts)


def _holds_names(table: RawTable, at: int) -> bool:
    return not all(map(str.isdigit, _cells(table, at)))


def _own_costs(cells: list[str], vocabulary: Vocabulary) -> dict[int, str]:
    """Return the keys of headings like "cost for q". In "cost (q)", q is a unit if it can be."""
    has_bare_cost = any(key_named(cell, COST_KEYS) for cell in cells)
    own = {}
    for at, cell in enumerate(cells):
        match = _BRACKETED_COST.fullmatch(cell) if has_bare_cost else None
        if not key_named(heading(cell), vocabulary.keys):
            match = _OWN_COST.fullmatch(cell)
        if match:
            own[at] = OWN + match[1].strip()
    return own


def _refuse_if_meant(
    name: str, table: RawTable, vocabulary: Vocabulary, columns: dict[str, int]
) -> None:
    """Refuse an unknown heading if passing it over might change the game."""
    keys = table.kind.keys
    near = [each for each, key in keys.items() if each == key or key not in columns]
    is_coordinate = name.lower() == "x" and "y" in map(str.lower, table.header.cells)
    if (
        not table.rows
        or key_named(name, vocabulary.keys | REASONS)
        or get_close_matches(name.casefold(), near, n=1, cutoff=_NEAR)
        or (is_value(name) and not is_coordinate)
    ):
        read_keys({name: None}, keys, required=())
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    for word in map(str.casefold, words):
        key = keys.get(word) or _MEANT.get(word)
        if key in ("cost", "costs", "demand") or (key and key != "id" and key not in columns):
            raise InputError(
                f"the column {quoted(name)} is unknown, and may be meant as '{key}'; rename it"
                + (", to 'cost for PLAYER' if it is one player's" if "cost" in str(key) else "")
            )
        if word == "capacity":
            raise InputError(f"{quoted(name)} cannot be given: {REASONS[word]}")
    if _NODE_HEADING.fullmatch(name) and "from" not in columns:
        raise InputError(f"the column {quoted(name)} is unknown; nodes go under 'from' and 'to'")
