"""Read back the numbers that asrg prints: exact forms, and decimals that stand for more."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from flint import fmpq_poly

from asrg.errors import InputError
from asrg.limits import check_degree
from asrg.numbers.rationals import as_fraction, to_fmpq
from asrg.numbers.reals import Real, at_root, total
from asrg.numbers.roots import real_roots


class Printed(Fraction):
    """A decimal that asrg printed for the number `exact`, or else for one within `error` of it.

    It is the decimal in every other respect, so arithmetic gives plain Fractions.
    """

    exact: Real | None = None
    error = Fraction(0)


def printed(decimal: Fraction, exact: Real | None = None, error: Fraction = Fraction(0)) -> Printed:
    """Return the decimal, with what it stands for."""
    number = Printed(decimal)
    number.exact, number.error = exact, error
    return number


def printed_sum(first: Fraction, second: Fraction) -> Fraction:
    """Add two numbers, and what they stand for."""
    if not (own := [x for x in (first, second) if isinstance(x, Printed)]):
        return first + second
    if error := sum((x.error for x in own), Fraction(0)):
        return printed(first + second, error=2 * error)  # An exact one may be rounded as well.
    exact = total(x.exact or x if isinstance(x, Printed) else x for x in (first, second))
    return printed(first + second, exact)


def significant_digits(text: object) -> int:
    """Count the digits of a decimal, from the first that is not zero; anything else has none."""
    try:
        number = Decimal(text) if isinstance(text, str) else Decimal(0)
    except ArithmeticError:
        return 0
    return len(number.as_tuple().digits) if number.is_finite() and number else 0


def last_place(text: str, digits: int) -> Fraction:
    """Return the unit of a decimal's last place, were it written to that many digits."""
    number = Decimal(text)
    return Fraction(10) ** (number.adjusted() + 1 - digits if number else number.adjusted())


def from_exact_form(form: object) -> Real:
    """Return the number that `Real.exact_form` wrote.

    >>> from_exact_form({"minimal_polynomial": ["-2", "0", "1"], "interval": ["1", "2"]})
    ≈1.41421356237310
    """
    match form:
        case {"minimal_polynomial": [_, *_] as coefficients, "interval": [low, high]}:
            check_degree(len(coefficients) - 1)
            polynomial = fmpq_poly([to_fmpq(as_fraction(c)) for c in coefficients])
            roots = real_roots(polynomial) if polynomial.degree() > 0 else []
            numbers = (at_root(fmpq_poly([0, 1]), root) for root in roots)
            inside = [x for x in numbers if as_fraction(low) <= x <= as_fraction(high)]
            if len(inside) != 1:
                raise InputError(f"the interval holds {len(inside)} roots, where it must hold one")
            return inside[0]
        case dict():
            raise InputError("expected a 'minimal_polynomial' and an 'interval' of two numbers")
    return Real(as_fraction(form))
