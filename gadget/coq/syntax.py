"""Numbers, lists and comments as Coq reads them."""

from __future__ import annotations

import string
from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz

Rational = fmpq | Fraction | int
_HARMLESS = frozenset(string.ascii_letters + string.digits + " _-.,:;+=/<>[]'#@!?%&")
_LONGEST_NAME = 60
_MOST_PLACES = 40


def name_text(name: str) -> str:
    """Return a user's name for a comment, with no quote, star or bracket that could end it.

    >>> print(name_text('a *) "é"'))
    a {U+2A}{U+29} {U+22}{U+E9}{U+22}
    """
    shown = "".join(c if c in _HARMLESS else f"{{U+{ord(c):X}}}" for c in name[:_LONGEST_NAME])
    return shown + "..." * (len(name) > _LONGEST_NAME)


def readable(value: fmpq) -> str:
    """Return a number for a statement: a decimal if it is one, or else a quotient.

    >>> readable(fmpq(847, 5000)), readable(fmpq(-2, 3)), readable(fmpq(7))
    ('0.1694', '-2 / 3', '7')
    """
    for places in range(_MOST_PLACES):
        if (scaled := abs(value) * 10**places).q == 1:
            digits = str(scaled).rjust(places + 1, "0")
            text = f"{digits[:-places]}.{digits[-places:]}" if places else digits
            return "-" * (value < 0) + text
    return f"{value.p} / {value.q}"


def argument(text: str) -> str:
    """Return the text in brackets, unless it is one word."""
    return f"({text})" if " " in text or text.startswith("-") else text


def common_denominator(values: Iterable[Rational]) -> fmpz:
    """Return the least common denominator."""
    common = fmpz(1)
    for value in values:
        common = common.lcm(value.denominator)
    return common


def exact(value: Rational) -> fmpq:
    """Return one of the checker's numbers, or of FLINT's, as FLINT's."""
    return value if isinstance(value, fmpq) else fmpq(value.numerator, value.denominator)


def numbers(given: Iterable[Rational]) -> list[str]:
    """Return literals of the type bigQ over one denominator, so that sums of them stay short.

    >>> numbers([fmpq(1, 2), fmpq(-1, 3), fmpq(0)])
    ['(3#6)', '(-2#6)', '0']
    """
    values = list(map(exact, given))
    common = common_denominator(values)
    return [
        f"({(value * common).p}#{common})" if value and common != 1 else argument(str(value))
        for value in values
    ]


def number(value: Rational) -> str:
    """Return a literal of the type bigQ."""
    return numbers([value])[0]


def interval(ends: tuple[Rational, Rational]) -> str:
    """Return a pair of literals."""
    return f"({', '.join(numbers(ends))})"


def listing(items: Iterable[object], separator: str = " ") -> str:
    """Return a list."""
    return f"[{f';{separator}'.join(map(str, items))}]"


def coefficients(polynomial: fmpq_poly) -> str:
    """Return a polynomial in one variable, as a list."""
    return listing(numbers(polynomial.coeffs()))


def nested(heads: Iterable[str], last: str, separator: str = " ") -> str:
    """Return constructors that each take the rest as their last argument.

    >>> nested(["One 1", "One 2"], "Stop")
    '(One 1 (One 2 Stop))'
    """
    opened = [f"({head}{separator}" for head in heads]
    return "".join(opened) + last + ")" * len(opened)
