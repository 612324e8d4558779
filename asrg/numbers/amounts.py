"""Flows and demands in messages, written the way people type them."""

from decimal import Context, Decimal
from fractions import Fraction

from asrg.numbers.rationals import short_text
from asrg.numbers.reals import decimal_text

_DIGITS = 20
_LARGEST_DENOMINATOR = 10**6


def amount_text(amount: Fraction) -> str:
    """Write a number as a decimal or a short fraction if it is one, or else as "about ...".

    >>> [amount_text(Fraction(*pair)) for pair in [(4798997, 2000), (1, 10**14), (55552, 23)]]
    ['2399.4985', '1e-14', '55552/23']
    """
    decimal = Decimal(decimal_text(amount, _DIGITS))
    if decimal == amount and amount.denominator > 1:
        return f"{decimal.normalize(Context(_DIGITS)):g}"
    if amount.denominator <= _LARGEST_DENOMINATOR:
        return short_text(amount)
    return f"about {decimal_text(amount, 8)}"
