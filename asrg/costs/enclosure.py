"""The value of an expression: as a ball that contains it, or exactly at a point."""

import math
from fractions import Fraction
from functools import partial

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
from asrg.numbers.enclosures import ball_power
from asrg.numbers.polynomials import constant
from asrg.numbers.rationals import from_fmpq, height, to_fmpq
from asrg.numbers.reals import Real, polynomial_at, through_balls, total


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
            return ball_power(enclose(base, x), exponent)
        case Exp(argument):
            return enclose(argument, x).exp()
        case Log(argument):
            return enclose(argument, x).log()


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


def real_value(expression: Expression, x: Real) -> Real:
    """Return the value, exact where `Real`'s arithmetic is and no exp or log remains."""
    if not x.is_exact:
        return through_balls(partial(enclose, expression), x)
    match expression:
        case Polynomial(coefficients):
            return polynomial_at(coefficients, x)
        case Sum(terms):
            return total(real_value(term, x) for term in terms)
        case Product(factors):
            return math.prod((real_value(each, x) for each in factors), start=Real(Fraction(1)))
        case Power(base, exponent):
            return real_value(base, x) ** exponent
        case Exp(argument):
            inner = real_value(argument, x)
            return inner + 1 if inner.is_exact and not inner else through_balls(arb.exp, inner)
        case Log(argument):
            if (inner := real_value(argument, x)) <= 0:
                raise ValueError("it takes the logarithm of a number that is not positive")
            return Real() if inner.is_exact and inner == 1 else through_balls(arb.log, inner)
