"""Three kinds of number behind one interface: floats and mpmath to search, balls to prove."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb, ctx
from mpmath.ctx_mp import MPContext

from asrg.costs.enclosure import enclose
from asrg.costs.expression import Power
from asrg.numbers.polynomials import X
from asrg.numbers.rationals import from_fmpq, to_fmpq

Number: TypeAlias = Any
"""A float, an mpmath number or a ball. They share their operators, but no type."""

LARGEST_EXPONENT = 2**56
"""Soon after e to this power, numbers outgrow a Decimal."""

ROUNDING_FAILURES = (FloatingPointError, OverflowError, ZeroDivisionError)
"""What a computation raises when its numbers are too short for it."""


@dataclass(frozen=True)
class Arithmetic:
    """A kind of number at one precision. `unit` is a few rounding errors, relatively."""

    bits: int
    unit: Number
    two: Number
    rational: Callable[[Fraction], Number]
    convert: Callable[[Number], Number]
    exp: Callable[[Number], Number]
    log: Callable[[Number], Number]
    power: Callable[[Number, int | Fraction], Number]


def floats() -> Arithmetic:
    """Return machine floats. What they cannot represent raises a rounding failure."""
    return _approximate(53, float, math.exp, math.log, 700)


@lru_cache(maxsize=32)
def multiprecision(bits: int) -> Arithmetic:
    """Return mpmath numbers in a context of their own, so that `mpmath.mp` is never touched."""
    context = MPContext()
    context.prec = bits
    return _approximate(bits, context.mpf, context.exp, context.ln, LARGEST_EXPONENT**4)


def balls() -> Arithmetic:
    """Return Arb's balls at FLINT's current precision; what is undefined is not finite."""
    return Arithmetic(
        bits=ctx.prec,
        unit=arb(0),
        two=arb(2),
        rational=lambda value: arb(to_fmpq(value)),
        convert=arb,
        exp=arb.exp,
        log=arb.log,
        power=lambda base, exponent: enclose(Power(X, Fraction(exponent)), base),
    )


def exact_value(number: Number) -> Fraction:
    """Return the value of a float, of an mpmath number, or of the midpoint of a ball."""
    if not is_finite(number):
        raise FloatingPointError("the number is not finite")
    return from_fmpq(arb(number).mid().fmpq())


def is_finite(number: Number) -> bool:
    """Tell whether the number has neither overflowed nor become undefined."""
    return arb(number).is_finite()


def bits_for(digits: int) -> int:
    """Return the bits that hold that many decimal digits."""
    return digits * 10 // 3 + 1


def magnitude(value: Fraction) -> int:
    """Return the base-2 logarithm of a positive number, give or take one."""
    return value.numerator.bit_length() - value.denominator.bit_length()


def _approximate(
    bits: int,
    convert: Callable[[Number], Number],
    exp: Callable[[Number], Number],
    log: Callable[[Number], Number],
    largest: int,
) -> Arithmetic:
    """Take exp as constant past ±`largest`, so that a search may stray to exp(exp(10^12))."""

    def rational(value: Fraction) -> Number:
        return float(value) if convert is float else convert(value.numerator) / value.denominator

    def real_log(value: Number) -> Number:
        if not value > 0:
            raise FloatingPointError("rounding left the logarithm without a positive argument")
        return log(value)

    def power(base: Number, exponent: int | Fraction) -> Number:
        if exponent.denominator == 1:
            return base**exponent.numerator
        return max(base, zero) ** rational(Fraction(exponent))

    zero, two = convert(0), convert(2)
    return Arithmetic(
        bits=bits,
        unit=two ** (4 - bits),
        two=two,
        rational=rational,
        convert=convert,
        exp=lambda value: exp(max(min(value, largest), -largest)),
        log=real_log,
        power=power,
    )
