"""The limits on input. Each lies well above real use, and past it the refusal is immediate."""

import math

from asrg.errors import InputError

MAX_FILE_BYTES = 2**30
"""The size of a file that is read."""

MAX_DIGITS = 100_000
"""The digits of a numerator or a denominator, as written or as computed from an expression."""

MAX_POLYNOMIAL_DIGITS = 5_000_000
"""The digits of all the coefficients that one expression expands to, together."""

MAX_DEGREE = 1_000
"""The degree of a polynomial, and the size of any other exponent of an expression in x."""

MAX_NESTING = 40
"""The depth of brackets and exponents in an expression."""

MAX_TOKENS = 20_000
"""The numbers, names and signs in one expression."""

MAX_NODES = 200
"""The operations and operands of a non-polynomial expression; a polynomial counts as one."""

MAX_DERIVATIVE_NODES = 1_000
"""The same for its derivative, if validating the cost takes more than composition rules."""

MAX_ALTERNATIVES = 200
"""The terms under all the signs max, min and abs of one expression."""

MAX_COUNT = 1_000_000
"""The players that the counts of one game stand for, together."""

_BITS_PER_DIGIT = math.log2(10)


def check_digits(digits: float) -> None:
    """Refuse a number of that many digits if it is past the limit."""
    if digits > MAX_DIGITS:
        raise InputError(f"a number is past the size limit of {MAX_DIGITS:,} digits")


def check_bits(bits: float) -> None:
    """Refuse a number of that many bits if it is past the limit on digits."""
    check_digits((bits - 1) / _BITS_PER_DIGIT)


def check_degree(degree: int) -> None:
    """Refuse a degree or an exponent that is past the limit."""
    if degree > MAX_DEGREE:
        raise InputError(f"a power is past the size limit of degree {MAX_DEGREE:,}")


def check_polynomial(degree: int, bits: float) -> None:
    """Refuse a polynomial of that degree, with coefficients of that many bits, if it is too big."""
    check_degree(degree)
    if (degree + 1) * bits > MAX_POLYNOMIAL_DIGITS * _BITS_PER_DIGIT:
        raise InputError(
            f"its coefficients are past the size limit of {MAX_POLYNOMIAL_DIGITS:,} digits in all"
        )
