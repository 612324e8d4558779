"""Read a record by its keys, under the other names that people give them too; refuse strays."""

import re
from collections.abc import Mapping
from typing import TypeAlias

from asrg.errors import InputError
from asrg.messages import kind_of, quoted, suggestion
from asrg.outside import REASONS

Keys: TypeAlias = Mapping[str, str]
"""The proper key for each name that is understood."""


def key_names(proper: str, others: str = "") -> dict[str, str]:
    """Map a key and its other names, given as words, to the key."""
    return dict.fromkeys([proper, *others.split()], proper)


COST_KEYS = key_names("cost", "latency delay costfunction latencyfunction delayfunction")
REMARKS = key_names("comment", "comments name title description note notes remark remarks")

_PUNCTUATION = re.compile(r"[\s_.-]+")


def key_named(name: str, keys: Keys) -> str | None:
    """Return the key that a name stands for, in any case and with any spaces or hyphens."""
    return keys.get(name) or keys.get(_PUNCTUATION.sub("", name).casefold())


def read_keys(record: object, keys: Keys, *, required: tuple[str, ...]) -> dict[str, object]:
    """Return a record's values under their proper keys; refuse a stray or a missing key.

    Remarks are dropped, except that a "name" serves as the "id" where there is none.
    """
    if not isinstance(record, dict | Mapping):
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
        elif not key_named(name, REMARKS):
            if reason := key_named(name, REASONS):
                raise InputError(f"{quoted(name)} cannot be given: {reason}")
            # Of 'cost' and 'costs', the first is meant unless it is there already.
            near = [each for each in keys if each[:-1] not in keys or each[:-1] in record]
            raise InputError(
                f"unknown key {quoted(name)}{suggestion(name, near)}; the keys are {_listed(keys)}"
            )
        elif name.strip().casefold() == "name":
            label = value
    if label is not None and "id" in keys:
        values.setdefault("id", label)
    for key in required:
        if values.get(key) is None:
            raise InputError(f"'{key}' is missing")
    return values


def _listed(keys: Keys) -> str:
    return ", ".join(dict.fromkeys(keys.values()))
