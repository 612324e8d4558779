"""Decide whether an expression stays nonnegative on an interval, or find a point where it is not.

Polynomials and their quotients are decided exactly. Other expressions get sign rules and ball
arithmetic, which may leave the question open.
"""

import math
from collections import deque
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq_poly

from asrg.costs.enclosure import enclose
from asrg.costs.expression import (
    Exp,
    Expression,
    Log,
    Power,
    Product,
    Sum,
    add,
    multiply,
    power,
    subexpressions,
)
from asrg.errors import InputError
from asrg.limits import MAX_DEGREE
from asrg.numbers.polynomials import MINUS_ONE, Polynomial, flint_height
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import height, to_fmpq

PRECISION = 512
"""The bits of the ball arithmetic that validates costs."""

_NODE_VISITS = 30_000  # What one bisection in ball arithmetic may spend.
_BITS_HANDLED = 2 * 10**9  # What one exact bisection may spend.


class Finding(NamedTuple):
    """A point with a negative value, if one was found; with none, `settled` means none exists."""

    point: Fraction | None
    settled: bool


def negative_point(polynomial: fmpq_poly, low: Fraction, high: Fraction) -> Fraction | None:
    """Return a point strictly between low and high where the polynomial is negative, if any.

    This needs low ≥ 0. It bisects with Descartes' rule of signs, which ends because the
    square factors are dropped first.
    """
    if all(coefficient >= 0 for coefficient in polynomial.coeffs()):
        return None
    factors = polynomial.factor_squarefree()[1]
    odd = math.prod((factor for factor, count in factors if count % 2), start=fmpq_poly([1]))
    odd *= polynomial.leading_coefficient() / odd.leading_coefficient()
    intervals, spent = deque([(low, high)]), 0
    while intervals:
        start, end = intervals.popleft()
        middle = _simple_middle(start, end)
        bits = flint_height(polynomial) + polynomial.degree() * (height(start) + height(end))
        spent += (polynomial.degree() + 1) * (bits + 1000)
        if spent > _BITS_HANDLED:
            raise InputError("the cost is past the size limit up to which its shape can be decided")
        if polynomial(to_fmpq(middle)) < 0:
            return middle
        on_unit_interval = odd(fmpq_poly([to_fmpq(start), to_fmpq(end - start)]))
        on_half_line = fmpq_poly(on_unit_interval.coeffs()[::-1])(fmpq_poly([1, 1]))
        if any(coefficient < 0 for coefficient in on_half_line.coeffs()):
            intervals += (start, middle), (middle, end)
    return None


def sign_after(polynomial: fmpq_poly, x: Fraction) -> int:
    """Return the polynomial's sign just to the right of x; 0 only for the zero polynomial."""
    point = to_fmpq(x)
    while polynomial:
        if value := polynomial(point):
            return 1 if value > 0 else -1
        polynomial = polynomial.derivative()
    return 0


def _simple_middle(low: Fraction, high: Fraction) -> Fraction:
    """Return a short number near the middle, so that messages and later steps stay short."""
    width = high - low
    step = Fraction(2) ** (width.numerator.bit_length() - width.denominator.bit_length() - 2)
    return round((low + high) / 2 / step) * step


def as_quotient(expression: Expression) -> tuple[fmpq_poly, fmpq_poly] | None:
    """Return the numerator and denominator in lowest terms, if this is a rational function."""
    match expression:
        case Polynomial():
            return expression.to_flint(), fmpq_poly([1])
        case Power(base, exponent) if exponent.denominator == 1 and (pair := as_quotient(base)):
            above, below = pair if exponent > 0 else pair[::-1]
            count = abs(exponent.numerator)
            return (above**count, below**count) if below and _fits(above, below, count) else None
        case Sum(operands) | Product(operands):
            above, below = fmpq_poly([int(isinstance(expression, Product))]), fmpq_poly([1])
            for operand in operands:
                if not (pair := as_quotient(operand)) or not _fits(above, below, 1):
                    return None
                if isinstance(expression, Sum):
                    above, below = above * pair[1] + pair[0] * below, below * pair[1]
                else:
                    above, below = above * pair[0], below * pair[1]
                common = above.gcd(below)
                above, below = above // common, below // common
            return above, below
    return None


def _fits(above: fmpq_poly, below: fmpq_poly, exponent: int) -> bool:
    """Tell whether that power of a quotient is small enough for exact work to be quick."""
    degree = exponent * max(above.degree(), below.degree())
    bits = exponent * max(flint_height(above), flint_height(below))
    return degree <= MAX_DEGREE and degree * bits <= 2**20


def find_negative(expression: Expression, low: Fraction, high: Fraction) -> Finding:
    """Look for a negative value strictly between low and high, where the expression is defined."""
    if (proxy := _polynomial_of_same_sign(expression)) is not None:
        return Finding(negative_point(proxy, low, high), settled=True)
    weight = 20 + sum(
        len(node.coefficients) if isinstance(node, Polynomial) else 1
        for node in subexpressions(expression)
    )
    intervals, spent = deque([(low, high)]), 0
    with working_precision(PRECISION):
        while intervals and spent < _NODE_VISITS:
            start, end = intervals.popleft()
            spent += weight
            middle = _simple_middle(start, end)
            if enclose(expression, arb(to_fmpq(middle))) < 0:
                return Finding(middle, settled=True)
            if enclose(expression, interval_ball(start, end)) >= 0:
                continue
            if start == low or end == high:  # Balls cannot settle a zero or a pole at an end.
                spent += 4 * weight
                if _sign(expression, start, end) == 1:
                    continue
            intervals += (start, middle), (middle, end)
    return Finding(None, settled=not intervals)


def interval_ball(low: Fraction, high: Fraction) -> arb:
    """Return a ball that contains the closed interval."""
    return arb(to_fmpq(low)).union(arb(to_fmpq(high)))


def _polynomial_of_same_sign(expression: Expression) -> fmpq_poly | None:
    """Handle a rational function times exponentials and roots, which are positive."""
    terms = expression.terms if isinstance(expression, Sum) else (expression,)
    divisors = [
        power(factor, Fraction(-1))
        for factor in (terms[0].factors if isinstance(terms[0], Product) else terms[:1])
        if isinstance(factor, Exp) or (isinstance(factor, Power) and factor.exponent % 1)
    ]
    if divisors:
        expression = add(*(multiply(term, *divisors) for term in terms))
    pair = as_quotient(expression)
    return pair[0] * pair[1] if pair else None


def _sign(expression: Expression, low: Fraction, high: Fraction) -> int:
    """Return 1 if rules prove it ≥ 0 on the open interval, -1 if ≤ 0, and 0 if they do not."""
    if (proxy := _polynomial_of_same_sign(expression)) is not None:
        return next(
            (sign for sign in (1, -1) if negative_point(sign * proxy, low, high) is None), 0
        )
    match expression:
        case Power(base, exponent):
            return _sign(base, low, high) if exponent % 2 == 1 else 1
        case Log(argument):
            return _sign(add(argument, MINUS_ONE), low, high)
        case Product(factors):
            return math.prod(_sign(factor, low, high) for factor in factors)
        case Sum(terms):
            rational = [term for term in terms if as_quotient(term)]
            if 1 < len(rational) < len(terms):
                terms = (Sum(tuple(rational)), *(term for term in terms if term not in rational))
            if len(signs := {_sign(term, low, high) for term in terms}) == 1:
                return signs.pop()
    ball = enclose(expression, interval_ball(low, high))
    return 1 if ball >= 0 else -1 if ball <= 0 else 0
