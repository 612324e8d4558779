"""What each column of a table means: a key, a player's own cost, or nothing."""

import re
from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from asrg.costs.cost import PIECE_KEYS
from asrg.errors import InputError
from asrg.files.keys import EDGE_KEYS, PLAYER_KEYS
from asrg.files.tables.layout import VALUE_KEYS, Table
from asrg.files.tables.rows import ALL_KEYS, heading, is_value
from asrg.messages import listed, quoted, warn
from asrg.outside import REASONS
from asrg.records import REMARKS, Keys, key_named, read_keys

OWN = "cost for "
"""The start of the key of an own cost, which the player's id follows."""

_KEYS = {"edges": EDGE_KEYS | PIECE_KEYS, "players": PLAYER_KEYS}
_INDEX_HEADINGS = ("", "#", "Unnamed: 0")
_NEAR = 0.75
_NODE_HEADING = re.compile(r"[uvijod]|[ab]?\W?node\W?[12ab]?|[nv][12]", re.IGNORECASE)
_OWN_COST = re.compile(r"(?:costs?|latency|delay)(?:\s+(?:for|of)\s+|\s*[:._\s]\s*)(.+)", re.I)
_BRACKETED_COST = re.compile(r"(?:costs?|latency|delay)\s*[(\[](.+)[)\]]", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """The position of each key, and the heading of each position that is not read."""

    keys: dict[str, int]
    unread: dict[int, str]


def read_columns(table: Table) -> Columns:
    """Refuse a heading that may have been meant as a key; warn of the others that are unknown."""
    cells, keys = table.header.cells, _KEYS[table.kind]
    own = _own_costs(cells) if table.kind == "edges" else {}
    headings = {at: own.get(at) or heading(cell) for at, cell in enumerate(cells)}
    named = {at: each for at, each in headings.items() if each not in _INDEX_HEADINGS}
    understood = keys | REMARKS
    foreign = {at: h for at, h in named.items() if at not in own and not key_named(h, understood)}
    for each, times in Counter(h for at, h in named.items() if at not in foreign).items():
        if times > 1:
            raise InputError(f"the column {quoted(each)} is given twice")
    positions = {each: at for at, each in named.items() if at not in foreign and at not in own}
    columns: dict[str, Any] = read_keys(positions, keys, required=())
    for each in foreign.values():
        _refuse_if_meant(each, table, keys, columns)
    if VALUE_KEYS[table.kind] not in columns:
        hint = "; there is 'costs' (did you mean 'cost'?)" if "costs" in columns else ""
        raise InputError(f"the header has no column '{VALUE_KEYS[table.kind]}'{hint}")
    columns |= {key: at for at, key in own.items()}
    for at, each in headings.items():
        if at not in named and (each or not at) and _holds_names(table, at):
            if each or "id" in columns:
                foreign[at] = each
            else:  # pandas writes its index without a heading.
                columns["id"] = at
    if foreign:
        names = [quoted(each) if each else "the first" for each in foreign.values()]
        noun = "the column" if len(names) == 1 else "the columns"
        warn(f"line {table.header.line}: passed over {noun} {listed(names)}")
    read = set(columns.values())
    unread = {at: h for at, h in headings.items() if at not in read and (h or at in foreign)}
    return Columns(columns, unread)


def _holds_names(table: Table, at: int) -> bool:
    return any(cell and not cell.isdigit() for row in table.rows for cell in row.cells[at : at + 1])


def _own_costs(cells: list[str]) -> dict[int, str]:
    """Return the keys of headings like "cost for q". In "cost (q)", q is a unit if it can be."""
    has_bare_cost = any(key_named(cell, EDGE_KEYS) == "cost" for cell in cells)
    own = {}
    for at, cell in enumerate(cells):
        match = _BRACKETED_COST.fullmatch(cell) if has_bare_cost else None
        if not key_named(heading(cell), ALL_KEYS):
            match = _OWN_COST.fullmatch(cell)
        if match:
            own[at] = OWN + match[1].strip()
    return own


def _refuse_if_meant(name: str, table: Table, keys: Keys, columns: dict[str, int]) -> None:
    """Refuse an unknown heading if passing it over might change the game."""
    near = [each for each, key in keys.items() if each == key or key not in columns]
    is_coordinate = name.lower() == "x" and "y" in map(str.lower, table.header.cells)
    if (
        not table.rows
        or key_named(name, ALL_KEYS | REASONS)
        or get_close_matches(name.casefold(), near, n=1, cutoff=_NEAR)
        or (is_value(name) and not is_coordinate)
    ):
        read_keys({name: None}, keys, required=())
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    for word in map(str.casefold, words):
        key = keys.get(word) or {"cost": "cost", "demands": "demand"}.get(word)
        if key in ("cost", "costs", "demand") or (key and key != "id" and key not in columns):
            raise InputError(
                f"the column {quoted(name)} is unknown, and may be meant as '{key}'; rename it"
                + (", to 'cost for PLAYER' if it is one player's" if "cost" in str(key) else "")
            )
        if word == "capacity":
            raise InputError(f"{quoted(name)} cannot be given: {REASONS[word]}")
    if _NODE_HEADING.fullmatch(name) and "from" not in columns:
        raise InputError(f"the column {quoted(name)} is unknown; nodes go under 'from' and 'to'")
