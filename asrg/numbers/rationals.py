"""Exact rational numbers: from what users write, to text, and to and from FLINT."""

import numbers
import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, SupportsFloat, TypeAlias

from flint import arb, fmpq, fmpz

from asrg.errors import InputError
from asrg.limits import check_bits, check_digits
from asrg.messages import kind_of, quoted

NumberLike: TypeAlias = Fraction | int | float | Decimal | str | SupportsFloat

DECIMAL_PATTERN = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
TO_ASCII = str.maketrans("−–‐‑‒∕⁄", "-----//") | {
    code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)
}
"""Typographic signs and full-width characters, for `str.translate`."""

_NUMBER = re.compile(rf"([+-]?)\s*+({DECIMAL_PATTERN})(?:\s*+/\s*+({DECIMAL_PATTERN}))?")
_SHORT = 600  # Python converts this many digits whatever its own limit has been set to.
_LONGEST_SHOWN = 40


class _LowestTerms(NamedTuple):
    """A pair that Fraction takes as it is, without its quadratic-time search for a gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def as_fraction(value: object) -> Fraction:
    """Return the exact value of a number, or of its text such as "0.1", "55552/23" or "1e-8".

    A float means the shortest decimal that prints as it, so 0.1 is 1/10.

    >>> as_fraction(0.1), as_fraction("2.5e-1")
    (Fraction(1, 10), Fraction(1, 4))
    """
    if isinstance(value, str):
        return _parse_number(value)
    if type(value) is Fraction:  # A worker could not import a script's own subclass.
        fraction = value
    elif isinstance(value, fmpq | fmpz):
        fraction = from_fmpq(fmpq(value))
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        fraction = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return _parse_number(_float_text(value))
    else:
        raise InputError(f"expected a rational number, not {kind_of(value)}")
    check_bits(height(fraction))
    return fraction


def is_infinite(value: object) -> bool:
    """Tell whether a value is one of the usual ways to write positive infinity."""
    if isinstance(value, str):
        return value.strip().lstrip("+").casefold() in ("inf", "infinity", "infinite", "∞", "oo")
    return isinstance(value, numbers.Number) and value == float("inf")  # type: ignore[comparison-overlap]


def _float_text(value: object) -> str:
    """Write a float of any library; sympy's would print a Python float with only 15 digits."""
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Float) and value == sympy.Float(float(value)):
        return repr(float(value))
    return str(value)


def _parse_number(text: str) -> Fraction:
    match = _NUMBER.fullmatch(text.strip() if text.isascii() else text.translate(TO_ASCII).strip())
    if not match:
        advice = (
            "with a decimal point and no commas" if "," in text else "like 3, 0.25, 1e-8 or 2/3"
        )
        raise InputError(f"{quoted(text)} is not a number; write it {advice}")
    sign, above, below = match.groups()
    value = _parse_decimal(above)
    if below:
        divisor = _parse_decimal(below)
        if not divisor:
            raise InputError(f"{quoted(text)} divides by zero")
        value = from_fmpq(to_fmpq(value) / to_fmpq(divisor))
        check_bits(height(value))
    return -value if sign == "-" else value


def _parse_decimal(text: str) -> Fraction:
    if text.isdigit():
        return Fraction(parse_digits(text))
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = parse_digits(exponent.lstrip("+-") or "0") * (-1 if "-" in exponent else 1)
    shift -= len(decimals)
    check_digits(max(len(whole + decimals) + shift, -shift))
    digits = parse_digits(whole + decimals)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def parse_digits(digits: str) -> int:
    """Read a string of ASCII digits, also past Python's limit of 4,300."""
    if len(digits) <= _SHORT:
        return int(digits)
    check_digits(len(digits))
    return int(fmpz(digits))


def fraction_text(value: Fraction | int) -> str:
    """Write a number exactly, as "3" or "-7/4", also past Python's limit of 4,300 digits."""
    if height(value) <= 3 * _SHORT:
        return str(value)
    above = str(fmpz(value.numerator))
    return above if value.denominator == 1 else f"{above}/{fmpz(value.denominator)}"


def short_text(value: Fraction | arb) -> str:
    """Write a number for a message: exactly if that is short, and otherwise as "about ..."."""
    if isinstance(value, Fraction):
        if height(value) <= 4 * _LONGEST_SHOWN and len(text := str(value)) <= _LONGEST_SHOWN:
            return text
        value = arb(to_fmpq(value))
    return f"about {value.mid().str(8, radius=False)}"


def height(value: Fraction | int) -> int:
    """Return the bits of the numerator or of the denominator, whichever has more."""
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def exact_sum(values: Iterable[Fraction]) -> Fraction:
    """Add in pairs, which stays fast when many different denominators make the sum long."""
    numerators: dict[int, int] = {}
    for value in values:
        numerators[value.denominator] = numerators.get(value.denominator, 0) + value.numerator
    terms = [fmpq(top, bottom) for bottom, top in numerators.items()] or [fmpq(0)]
    while len(terms) > 1:
        terms = [sum(terms[index : index + 2], fmpq(0)) for index in range(0, len(terms), 2)]
    return from_fmpq(terms[0])


def to_fmpq(value: Fraction | int) -> fmpq:
    """Convert to FLINT's rational, which neither mixes with Fraction nor compares equal to it."""
    return fmpq(value.numerator, value.denominator)


def from_float(value: float) -> fmpq:
    """Return the very number that a float holds, where `as_fraction` reads its shortest decimal."""
    return fmpq(*value.as_integer_ratio())


def from_fmpq(value: fmpq) -> Fraction:
    """Convert from FLINT's rational."""
    return Fraction(_LowestTerms(int(value.p), int(value.q)))  # type: ignore[call-overload,no-any-return]
