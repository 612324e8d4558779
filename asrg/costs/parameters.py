"""Parameters: named numbers that the costs, demands and tolls of a game may use."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, TypeAlias

from asrg.costs.parser import parse_expression
from asrg.costs.pieces import resolve
from asrg.costs.syntax import EXTREMES, FUNCTIONS, nodes, syntax_tree
from asrg.errors import InputError
from asrg.messages import kind_of, located, quoted
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.rationals import NumberLike, as_fraction, exact_sum, fraction_text

Values: TypeAlias = tuple[tuple[str, Fraction], ...]
"""The name and the value of each of some parameters."""

_LONGEST_NAME = 40
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_RESERVED = {*FUNCTIONS, *EXTREMES, "if", "else", "inf", "infinity", "infinite", "oo", "nan"}
_MISREAD = re.compile(r"x|e[0-9]*|x(?:e|exp|log|ln|sqrt)")  # 2e1 is a number, and xe a product.
_in_force: ContextVar[Values] = ContextVar("parameters", default=())


def as_parameters(given: object) -> dict[str, Fraction]:
    """Return the exact value of each parameter; refuse a name that a formula could misread."""
    if not isinstance(given, Mapping):
        raise InputError(f"the parameters must map names to numbers, not be {kind_of(given)}")
    values = {}
    for name, value in given.items():
        with located(f"parameter {quoted(str(name))}"):
            if not isinstance(name, str) or not _NAME.fullmatch(name) or name[_LONGEST_NAME:]:
                raise InputError(
                    f"use up to {_LONGEST_NAME} Latin letters, digits and '_', a letter first"
                )
            if name.lower() in _RESERVED or _MISREAD.fullmatch(name.lower()):
                raise InputError("this name has a meaning of its own in a formula")
            values[name] = Fraction(as_fraction(value))
    return values


@contextmanager
def using(parameters: Mapping[str, NumberLike] | None) -> Iterator[None]:
    """Let the formulas that this block reads use these parameters too."""
    added = {} if parameters is None else as_parameters(parameters)
    token = _in_force.set(tuple((dict(in_force()) | added).items()))
    try:
        yield
    finally:
        _in_force.reset(token)


def in_force() -> Values:
    """Return the parameters that a formula may use here."""
    return _in_force.get()


def used_by(formula: str, known: Values) -> Values:
    """Return those of the known parameters that occur in a valid formula."""
    if not known:
        return ()
    names = {node.text for node in nodes(syntax_tree(formula, dict(known)))}
    return tuple(pair for pair in known if pair[0] in names)


class Derived(Fraction):
    """The value of the formula `typed` in some `parameters`. Arithmetic gives plain Fractions."""

    typed: str
    parameters: Values

    def __reduce__(self) -> tuple[Any, ...]:
        return Derived, self.as_integer_ratio(), vars(self)

    def __copy__(self) -> Derived:
        return self

    def __deepcopy__(self, memo: object) -> Derived:
        return self

    def __repr__(self) -> str:
        return repr(Fraction(self))


def as_number(value: object) -> Fraction:
    """Return the exact value of a number, or of a formula in the parameters that are in force.

    >>> with using({"d": 3}):
    ...     as_number("d/2 + 1"), as_number("0.5")
    (Fraction(5, 2), Fraction(1, 2))
    """
    if type(value) is Derived:
        return value
    if not isinstance(value, str) or not (known := in_force()):
        return as_fraction(value)
    with suppress(InputError):
        return as_fraction(value)
    formula = parse_expression(value, dict(known))
    if not (used := used_by(value, known)):
        return as_fraction(value)
    if any(node.kind == "x" for node in nodes(syntax_tree(value, dict(known)))):
        raise InputError(f"{quoted(value)} is not a number: only a cost may depend on x")
    number = resolve(formula, Fraction(0), None)[0].expression
    if not isinstance(number, Polynomial):
        raise InputError(f"{quoted(value)} is not known to be a rational number")
    return _derived(number(Fraction(0)), " ".join(value.split()), used)


def multiple(factor: Fraction | int, amount: Fraction) -> Fraction:
    """Return a multiple of an amount, with a formula if that has one."""
    if not isinstance(amount, Derived):
        return factor * amount
    text = amount.typed if amount.typed.isidentifier() else f"({amount.typed})"
    return _derived(factor * amount, f"{fraction_text(factor)}*{text}", amount.parameters)


def amounts_summed(amounts: Sequence[Fraction]) -> Fraction:
    """Return a sum of amounts, with a formula if any of them has one."""
    if not (derived := [each for each in amounts if isinstance(each, Derived)]):
        return exact_sum(amounts)
    texts = (x.typed if isinstance(x, Derived) else fraction_text(x) for x in amounts)
    used = dict.fromkeys(pair for each in derived for pair in each.parameters)
    return _derived(exact_sum(amounts), " + ".join(texts), tuple(used))


def _derived(value: Fraction, typed: str, parameters: Values) -> Derived:
    number = Derived(value)
    number.typed, number.parameters = typed, parameters
    return number
