"""Evidence.v uses the certificate's names for variables and facts, and defines those that it uses.

The flow "f0.1" is `f0_1`, its lower bound "f0.1>" is `f0_1_low`, and "slack0.1" is `slack0_1`.
"""

from __future__ import annotations

import re

_VARIABLES = {
    "f": "Flow",
    "x": "Load",
    "c": "Price",
    "d": "Slope",
    "p": "Potential",
    "s": "Slack",
    "t": "Form",
}
_LAWS = ("total", "sign", "demand", "start", "balance", "distance", "slack", "spare")
_SECANTS = ("above", "below")
_SIDES = {">": "low", "<": "high", "=": "fixed"}
_IDENTIFIER = re.compile(r"\b([a-z]+)(\d+(?:_\d+)?)(?:_(low|high|fixed))?\b")


def variable(name: str) -> str:
    """Return the identifier for a variable, or for a law."""
    return name.replace(".", "_")


def bound_on(name: str, side: str) -> str:
    """Return the identifier for the present bound on a variable, on the side ">", "<" or "="."""
    return f"{variable(name)}_{_SIDES[side]}"


def derived(serial: int) -> tuple[int, str]:
    """Return the name of a derived fact, which is odd unlike a law's, and its identifier."""
    return 2 * serial + 1, f"n{serial}"


def law_name(name: str) -> str:
    """Return the name under which Laws.v files a law.

    >>> law_name("balance0.2")
    'balance_law 0 2'
    """
    kind = name.rstrip("0123456789.")
    return f"{kind}_law {name.removeprefix(kind).replace('.', ' ')}"


def definitions(text: str) -> str:
    """Return the definitions of those of the identifiers above that occur in the text.

    >>> print(definitions("Once 1 x2_low (Once 1 n3 Nil)"))
    Definition x2_low := Low (Load 2).
    Definition n3 := Fact 7.
    """
    lines = []
    for kind, places, side in dict.fromkeys(_IDENTIFIER.findall(text)):
        arguments = places.replace("_", " ")
        if kind in _VARIABLES:
            meaning = f"{_VARIABLES[kind]} {arguments}"
            meaning = f"{side.title()} ({meaning})" if side else meaning
        elif kind in _LAWS:
            meaning = f"Fact ({kind}_law {arguments})"
        elif kind in _SECANTS:
            meaning = f"Fact (secant_{kind} {arguments})"
        elif kind == "n":
            meaning = f"Fact {derived(int(places))[0]}"
        else:
            continue
        lines.append(f"Definition {kind}{places}{'_' * bool(side)}{side} := {meaning}.")
    return "\n".join(lines)
