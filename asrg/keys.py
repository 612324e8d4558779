"""The keys of a game file, the other names that people give them, and the check for strays."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

from asrg.errors import InputError
from asrg.messages import kind_of, quoted, suggestion

Keys: TypeAlias = tuple[tuple[str, ...], ...]
"""For each key, its name and then its other names."""

_FROM = ("from", "source", "origin", "tail", "start", "src", "fromnode", "initnode")
_TO = ("to", "target", "destination", "head", "end", "sink", "dst", "dest", "tonode", "termnode")
_COST = ("cost", "latency", "delay", "costfunction", "latencyfunction", "delayfunction")

GAME_KEYS: Keys = (("edges", "links", "arcs"), ("players",), ("bound",))
EDGE_KEYS: Keys = (("id", "edge", "link", "arc", "server", "edgeid", "linkid"), _FROM, _TO, _COST)
PLAYER_KEYS: Keys = (("id", "player", "playerid"), _FROM, _TO, ("demand", "volume"))
PIECE_KEYS: Keys = (("upto",), _COST)

REMARKS = frozenset({"name", "title", "description", "comment", "comments", "note", "notes"})
"""Keys that are for the human reader and may stand anywhere."""


def folded(name: str) -> str:
    """Drop the case, spaces and punctuation that do not change which key a name means."""
    return re.sub(r"[\s_.-]+", "", name).casefold()


@lru_cache(maxsize=1024)
def key_named(name: str, keys: Keys) -> str | None:
    """Return the key that a name stands for, if any."""
    return next((names[0] for names in keys if folded(name) in names), None)


def read_keys(record: object, keys: Keys, *, required: tuple[str, ...]) -> dict[str, object]:
    """Return a record's values under their proper keys; refuse a stray or a missing key.

    Remarks are dropped, except that a "name" serves as the "id" where there is none.
    """
    if not isinstance(record, Mapping):
        raise InputError(f"expected the keys {_listed(keys)}, not {kind_of(record)}")
    values: dict[str, object] = {}
    label = None
    for name, value in record.items():
        if not isinstance(name, str):
            raise InputError(f"a key must be text, not {kind_of(name)}")
        if key := key_named(name, keys):
            if key in values:
                raise InputError(f"'{key}' is given twice, the second time as {quoted(name)}")
            values[key] = value
        elif folded(name) == "name":
            label = value
        elif folded(name) not in REMARKS:
            close = suggestion(name, (each for names in keys for each in names))
            raise InputError(f"unknown key {quoted(name)}{close}; the keys are {_listed(keys)}")
    if label is not None and keys[0][0] == "id":
        values.setdefault("id", label)
    for key in required:
        if values.get(key) is None:
            raise InputError(f"'{key}' is missing")
    return values


def _listed(keys: Keys) -> str:
    return ", ".join(names[0] for names in keys)
