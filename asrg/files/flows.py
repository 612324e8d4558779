"""The flows in a flow file, or in an equilibrium as the commands print it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from asrg.errors import InputError
from asrg.files.keys import FLOW_KEYS
from asrg.messages import kind_of, located, quoted
from asrg.network.members import as_name
from asrg.numbers.printed import from_exact_form, last_place, printed, significant_digits
from asrg.numbers.rationals import as_fraction
from asrg.numbers.reals import Real
from asrg.records import read_keys

Amount = TypeVar("Amount")
Table = dict[str, dict[str, Amount]]
EVERYBODY = ""
"""Stands for the player where a file gives only the total flow on each edge."""

_SURE_DIGITS = 30  # An enclosure may give fewer digits than were asked for.


def flow_from_dict(data: object) -> Table[Fraction]:
    """Return each player's flow on each edge from the contents of a flow file.

    An equilibrium as the commands print it is a flow file too. It stands for its exact values as
    long as the decimals are as printed; once one is edited, the decimals count. An irrational
    value comes as its decimal, in a Fraction that tells `verify` what it stands for.
    """
    match data:
        case {"flows": flows, "error_bound": bound} if flows is not None:  # From `solve`.
            with located("'error_bound'"):
                error = abs(as_fraction(bound))
            return amounts(flows, lambda text: printed(as_fraction(text), error=error))
        case {"flows": flows, "relative_gap": _, "digits": kept} if flows is not None:
            with located("'digits'"):
                places = min(int(as_fraction(kept)), _SURE_DIGITS)
            return amounts(flows, lambda text: _rounded(text, max(places, 1)))
        case {"edge_flows": totals, **rest} if rest.get("flows") is None:
            return amounts({EVERYBODY: totals}, as_fraction)
    fields = read_keys(data, FLOW_KEYS, required=("flows",))
    texts: Table[Any] = amounts(fields["flows"], lambda text: text)
    decimals = amounts(texts, as_fraction)
    digits = max((significant_digits(t) for own in texts.values() for t in own.values()), default=0)
    match fields:
        case {"exact": {"flows": forms}} if digits:
            with located("'exact'"):
                exact = _exact_values(forms)
            distinct = {id(x): x for own in exact.values() for x in own.values()}
            expected = {key: x.decimal(digits) for key, x in distinct.items()}
            if texts == amounts(exact, lambda x: expected[id(x)]):
                return {
                    player: {e: _standing_for(decimals[player][e], x) for e, x in own.items()}
                    for player, own in exact.items()
                }
        case {"exact": None, "rational": _} if digits:
            return amounts(texts, lambda text: _rounded(text, min(digits, _SURE_DIGITS)))
    return decimals


def equilibria_in(data: object) -> list[object]:
    """Return the equilibria in all that a command printed, or else the data alone."""
    match data:
        case {"format": "asrg-certificate"}:
            raise InputError("this is a certificate, not a flow; `asrg check` takes it")
        case {"equilibria": list(listed)}:
            return listed
        case {"witness": witness}:
            return [witness] if witness else []
    return [data]


def picked(listed: Sequence[Amount], number: int | None) -> Amount:
    """Return the equilibrium of that number, counting from 1, or else the only one."""
    if not listed:
        raise InputError("it lists no equilibrium")
    if number is None and len(listed) > 1:
        raise InputError(
            f"it lists {len(listed)} equilibria; pick one with --equilibrium N "
            "(in Python, equilibrium=N)"
        )
    if number is not None and not 1 <= number <= len(listed):
        raise InputError(f"there is no equilibrium {number}; it lists {len(listed)}")
    return listed[(number or 1) - 1]


def amounts(flows: object, read: Callable[[Any], Amount]) -> Table[Amount]:
    """Read each number of a table by player and edge, and name the place of a bad one."""
    table: Table[Amount] = {}
    for player, own in _by_player(flows).items():
        table[player] = {}
        for edge, amount in _named(own, f"the flow of player {quoted(player)}", "edge").items():
            try:
                table[player][edge] = read(amount)
            except InputError as error:
                owner = f"player {quoted(player)}, " if player else ""
                raise InputError(f"{owner}edge {quoted(edge)}: {error}") from None
    return table


def _by_player(flows: object) -> dict[str, object]:
    """Return each player's flows. Plain numbers in place of them are the totals on the edges."""
    if isinstance(flows, Mapping) and flows:
        if [*flows] == [EVERYBODY]:
            return dict(flows)
        if not any(isinstance(own, Mapping | list) for own in flows.values()):
            return {EVERYBODY: flows}
    return _named(flows, "'flows'", "player")


def _exact_values(forms: object) -> Table[Real]:
    known: dict[str, Real] = {}  # Identical players repeat their numbers.

    def read(form: object) -> Real:
        if not isinstance(form, dict):
            return from_exact_form(form)
        if (key := repr(form)) not in known:
            known[key] = from_exact_form(form)
        return known[key]

    return amounts(forms, read)


def _standing_for(decimal: Fraction, exact: Real) -> Fraction:
    return exact.to_fraction() if exact.is_rational else printed(decimal, exact)


def _rounded(text: object, digits: int) -> Fraction:
    value = as_fraction(text)
    is_decimal = isinstance(text, str) and (significant_digits(text) or text.startswith("0e-"))
    return printed(value, error=last_place(str(text), digits)) if is_decimal else value


def _named(value: object, what: str, noun: str) -> dict[str, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must have a key for each {noun}, not be {kind_of(value)}")
    return {as_name(key): each for key, each in value.items()}
