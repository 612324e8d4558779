"""The value of an expression: as a ball that contains it, or exactly at a rational point."""

import math
from fractions import Fraction

from flint import arb

from asrg.costs.expression import (
    Exp,
    Expression,
    Log,
    Polynomial,
    Power,
    Product,
    Sum,
    add,
    exp,
    log,
    multiply,
    power,
)
from asrg.limits import check_polynomial
from asrg.numbers.polynomials import constant
from asrg.numbers.rationals import from_fmpq, height, to_fmpq


def enclose(expression: Expression, x: arb) -> arb:
    """Return a ball that holds the value at every point of x where the expression is defined.

    It works at FLINT's current precision. Where it finds no bound, as at a pole, the ball is not
    finite: test `is_finite()` before relying on it.
    """
    match expression:
        case Polynomial(coefficients):
            value = arb(0)
            for coefficient in reversed(coefficients):
                value = value * x + to_fmpq(coefficient) if coefficient else value * x
            return value
        case Sum(terms):
            return sum((enclose(term, x) for term in terms), arb(0))
        case Product(factors):
            return math.prod((enclose(factor, x) for factor in factors), start=arb(1))
        case Power(base, exponent):
            return _ball_power(enclose(base, x), exponent)
        case Exp(argument):
            return enclose(argument, x).exp()
        case Log(argument):
            return enclose(argument, x).log()


def _ball_power(base: arb, exponent: Fraction) -> arb:
    """Raise a ball to a power without arb's `**`, which fails on balls around zero."""
    if exponent.denominator == 1:
        factor, result = base if exponent > 0 else 1 / base, arb(1)
        for bit in f"{abs(exponent.numerator):b}":
            result = result * result * factor if bit == "1" else result * result
        return result
    if exponent > 0 and base.is_finite() and base.contains(0):
        top = base.upper()
        return arb(0).union(_ball_power(top, exponent)) if top > 0 else arb(0)
    return (base.log() * to_fmpq(exponent)).exp()


def value_at(expression: Expression, x: Fraction) -> Expression:
    """Return the exact value as an expression without x; raise InputError if there is none."""
    match expression:
        case Polynomial():
            check_polynomial(0, expression.degree * height(x))
            return constant(from_fmpq(expression.to_flint()(to_fmpq(x))))
        case Sum(terms):
            return add(*(value_at(term, x) for term in terms))
        case Product(factors):
            return multiply(*(value_at(factor, x) for factor in factors))
        case Power(base, exponent):
            return power(value_at(base, x), exponent)
        case Exp(argument):
            return exp(value_at(argument, x))
        case Log(argument):
            return log(value_at(argument, x))
