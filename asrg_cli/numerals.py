"""Numbers for people to read: exact where that is short, and otherwise a decimal marked ≈."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import TypeAlias

from asrg.errors import UndecidedError
from asrg.numbers.rationals import fraction_text, height
from asrg.numbers.reals import Real, decimal_text

Number: TypeAlias = Real | Fraction | Decimal | str
"""A Decimal is an approximation, and has no more digits than it shows. Text is a number as the
checker wrote it, and stays so: rounding a second time could give a wrong digit."""

DIGITS = 10
_MOST_DIGITS = 2000
_SPARE_DIGITS = 2


def numeral(number: Number, digits: int | None = None) -> str:
    """Write a number to that many significant digits, or exactly if that takes no more.

    >>> numeral(Fraction(7527, 2)), numeral(Fraction(1, 3)), numeral(Fraction(2, 3 * 10**9), 3)
    ('3763.5', '1/3', '≈6.67e-10')
    """
    digits = digits or DIGITS
    with suppress(UndecidedError):  # A sum of many roots may be too large to tell.
        if isinstance(number, Real) and number.is_rational:
            number = number.to_fraction()
    text = _rounded(number, digits)
    if isinstance(number, Fraction):
        if Decimal(text) == number:
            mantissa, e, exponent = text.partition("e")
            return (mantissa.rstrip("0").rstrip(".") if "." in text else mantissa) + e + exponent
        if height(number) <= 4 * digits and len(fraction := fraction_text(number)) <= digits:
            return fraction
    if text == "0" or text.startswith("between"):
        return text
    return "≈0" if text.startswith("0e") else f"≈{text}"


def is_visible(flow: Number) -> bool:
    """Return whether a flow is known to differ from zero. This never needs an exact comparison."""
    if isinstance(flow, Real) and not flow.is_exact:
        low, high = flow.enclosure(128)
        return low > 0 or high < 0
    return flow != "0" and bool(flow)


def exactly(number: Fraction) -> str:
    """Write a rational with no rounding: as a decimal if it has one, or else as a fraction."""
    text = numeral(number, 2 * DIGITS + height(number))
    return fraction_text(number) if "≈" in text else text


def telling_digits(columns: Sequence[Sequence[Number]], least: int | None = None) -> int:
    """Return the digits, `least` or more, with which no two of the columns look alike."""
    digits = least = least or DIGITS
    # Copies of a part share their numbers, and comparing Reals is dearer than printing them.
    numbers = {id(number): number for column in columns for number in column}

    @cache
    def text(key: int, digits: int) -> Decimal | str:
        rounded = _rounded(numbers[key], digits)
        return rounded if isinstance(numbers[key], str) else Decimal(rounded)

    while len(columns) > 1 and digits < _MOST_DIGITS:
        if len({tuple(text(id(x), digits) for x in column) for column in columns}) == len(columns):
            break
        digits += 1 + digits // 20
    return digits if digits == least else digits + _SPARE_DIGITS


def _rounded(number: Number, digits: int) -> str:
    if isinstance(number, str):
        return number
    if isinstance(number, Decimal):
        shown = min(digits, len(number.as_tuple().digits))
        plain = -7 < number.adjusted() < shown
        if not number or plain:
            return decimal_text(Fraction(number), shown)
        return format(number, f".{shown - 1}e")
    return number.decimal(digits) if isinstance(number, Real) else decimal_text(number, digits)
