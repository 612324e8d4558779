"""The names of edges, players and nodes."""

import numbers
import re

from asrg.errors import InputError
from asrg.messages import kind_of, quoted
from asrg.numbers.rationals import fraction_text

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def as_name(value: object) -> str:
    """Return the name of an edge, a player or a node: one line of text, or an integer."""
    if isinstance(value, str):
        if _CONTROL.search(value):
            raise InputError(f"the name {quoted(value)} holds a control character")
        if not value.strip():
            raise InputError("a name is empty")
        return str(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return fraction_text(int(value))
    raise InputError(f"a name must be text or an integer, not {kind_of(value)}")
