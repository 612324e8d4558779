"""Strict reading of untrusted JSON, and the one way in which the checker says no."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

MOST_BITS = 1_000_000
HIGHEST_DEGREE = 1000
MOST_WORK = 10**13

_NUMBER = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?(?:e([-+]?[0-9]{1,5}))?(?:/([1-9][0-9]*))?")


class RejectedError(ValueError):
    """The certificate does not prove its claim. The message names the place and the cause."""


class UnreadableError(RejectedError):
    """The file is no certificate or game that this checker can read."""


def require(condition: object, reason: str, error: type[RejectedError] = RejectedError) -> None:
    """Reject unless the condition holds. Every guard of the checker is a call of this."""
    if not condition:
        raise error(reason)


@contextmanager
def place(name: str) -> Iterator[None]:
    """Put the name in front of any rejection raised inside."""
    try:
        yield
    except RejectedError as error:
        error.args = (f"{name}: {error}",)
        raise


def quoted(value: object) -> str:
    """Return a short form of untrusted data that is safe to print."""
    return repr(value[:60]) if isinstance(value, str) else f"a value of type {type(value).__name__}"


def table(value: Any) -> dict[str, Any]:
    """Return the value, which must be an object."""
    require(isinstance(value, dict), "expected an object")
    return dict(value)


def fields(value: Any, *names: str, **optional: Any) -> list[Any]:
    """Return the named fields of an object, then the optional ones. It may have no others."""
    data = table(value)
    for name in names:
        require(name in data, f"the field {name!r} is missing")
    for name in data:
        require(name in names or name in optional, f"unknown field {quoted(name)}")
    return [data[name] for name in names] + [data.get(*pair) for pair in optional.items()]


def items(value: Any, length: int | None = None) -> list[Any]:
    """Return the value, which must be a list, and of that length if one is given."""
    require(isinstance(value, list), "expected a list")
    require(length in (None, len(value)), f"expected a list of {length} items")
    return list(value)


def text(value: Any) -> str:
    """Return the value, which must be a string."""
    require(isinstance(value, str), "expected a string")
    return str(value)


def index(value: Any, size: int) -> int:
    """Return the value, which must be an integer from 0 to size - 1."""
    require(type(value) is int and 0 <= value < size, f"expected an index below {size}")
    return int(value)


def is_number(value: str) -> bool:
    """Return whether the text is written as `number` wants it."""
    return bool(_NUMBER.fullmatch(value))


def number(value: Any) -> Fraction:
    """Return the rational in a string such as "-3/4" or "1.5e-9"."""
    match = _NUMBER.fullmatch(value) if len(text(value)) <= MOST_BITS // 3 else None
    require(match, "" if match else f"{quoted(value)} is not a number of an allowed size")
    whole, decimals, exponent, bottom = match.groups("") if match else ()
    digits = str if len(value) < 600 else Decimal  # int() may refuse long text, but no Decimal.
    top, below = int(digits(whole + decimals)), int(digits(bottom or 1))
    shift = int(exponent or 0) - len(decimals)
    return Fraction(top * 10**shift, below) if shift >= 0 else Fraction(top, below * 10**-shift)


def numbers(value: Any, length: int | None = None) -> list[Fraction]:
    """Return a list of rationals."""
    return [number(item) for item in items(value, length)]


def height(values: Iterable[Fraction | int]) -> int:
    """Return the most bits that any of the numbers takes."""
    return max([c.numerator.bit_length() + c.denominator.bit_length() for c in values], default=0)


def require_small(bits: int, degree: int = 0) -> None:
    """Reject a number or a polynomial that has outgrown the limits."""
    require(degree <= HIGHEST_DEGREE, "a polynomial has a degree above 1,000")
    require(bits <= MOST_BITS, "a number has more than a million bits")


def require_affordable(products: int, first: int, second: int) -> None:
    """Reject, before they start, too many multiplications of numbers with that many bits."""
    overhead = 2000  # The interpreter spends as long on any product as on one of this length.
    work = products * (first + overhead) * (second + overhead)
    require(work <= MOST_WORK, "a single operation would take too long")


def written(value: Fraction | int) -> str:
    """Return the exact text of a rational of any size."""
    top, bottom = (str(Decimal(part)) for part in value.as_integer_ratio())
    return top if bottom == "1" else f"{top}/{bottom}"
