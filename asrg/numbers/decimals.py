"""Decimals of a number that is known exactly, or only to lie between two bounds."""

import math
import re
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction

from asrg.errors import InputError

_FORMAT = re.compile(r"(.*?)(?:\.([0-9]+))?([eEfFgGn%]?)", re.DOTALL)
_FLOAT_DIGITS = 15
_GUARD_DIGITS = 20


def decimal_text(value: Fraction, digits: int) -> str:
    """Return the value correctly rounded to `digits` significant digits.

    >>> decimal_text(Fraction(2, 3), 5), decimal_text(Fraction(500), 5)
    ('0.66667', '500.00')
    """
    if digits < 1:
        raise InputError(f"digits must be at least 1, not {digits}")
    if not value:
        return "0"
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    padded = context.quantize(rounded, Decimal((0, (1,), rounded.adjusted() + 1 - digits)))
    return format(padded, "f" if -7 < padded.adjusted() < digits else "e")


def fixed_digits(low: Fraction, high: Fraction, digits: int) -> str:
    """Return up to `digits` significant digits to which both bounds round.

    If there are none, it is zero to as many places as hold.

    >>> fixed_digits(Fraction("1.2341"), Fraction("1.2343"), 30)
    '1.234'
    >>> fixed_digits(Fraction("-1e-46"), Fraction("2e-46"), 30)
    '0e-45'
    """
    size = max(-low, high)
    if low > 0 or high < 0:
        for kept in range(min(digits, _exponent(size / (high - low)) + 2), 0, -1):
            if (text := decimal_text(low, kept)) == decimal_text(high, kept):
                return text
    return f"0e{_exponent(2 * size) + 1:+}"


def places_kept(decimal: Callable[[int], str], places: int) -> Decimal:
    """Return a number, given by its significant digits, to far more than that many places."""
    rough = Decimal(decimal(1))
    return Decimal(decimal(max(rough.adjusted() + places, 0) + _GUARD_DIGITS))


def formatted(decimal: Callable[[int], str], specification: str) -> str:
    """Apply a format such as ".3f" or "10.2e" as to a float, but to any number of digits."""
    start, precision, kind = _FORMAT.findall(specification)[0]
    digits = int(precision or 6)
    if kind in ("f", "F", "%"):
        value = places_kept(decimal, digits + 2)
    else:
        value = Decimal(decimal(digits + _GUARD_DIGITS))
    with localcontext(Context(prec=digits + 1, Emax=MAX_EMAX, Emin=MIN_EMIN)) as context:
        if kind not in ("f", "F", "%") and digits < _FLOAT_DIGITS and abs(value.adjusted()) < 300:
            context.prec = digits + 1 if kind in ("e", "E") else max(digits, 1)
            return format(float(+value), specification)
        return format(value, f"{start}.{digits}{kind}")


def _exponent(value: Fraction) -> int:
    """Return the floor of the logarithm to base ten."""
    guess = math.floor(math.log10(value.numerator) - math.log10(value.denominator))
    return next(k for k in (guess + 1, guess, guess - 1) if Fraction(10) ** k <= value)
