"""Where a cost stops being defined: its capacity, and any other gap in its domain."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from flint import arb, fmpq_poly

from asrg.costs.enclosure import enclose
from asrg.costs.expression import Expression, Log, Power, derivative, multiply, subexpressions
from asrg.costs.pieces import Piece
from asrg.costs.shape_rules import is_plainly_convex
from asrg.costs.signs import PRECISION, as_quotient, find_negative, interval_ball, negative_point
from asrg.errors import InputError
from asrg.numbers.polynomials import MINUS_ONE
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import from_fmpq, short_text, to_fmpq


@lru_cache(maxsize=1024)
def pole(pieces: tuple[Piece, ...]) -> Fraction | None:
    """Return the capacity: the least rational x > 0 at which the cost or its slope blows up.

    The flow on the edge must stay below it. A game refuses any other gap in a cost's domain that
    its flows can reach.
    """
    start = Fraction(0)
    for piece in pieces:
        for root in sorted(set(_singular_points(piece.expression))):
            within = start < root and (piece.upto is None or root <= piece.upto)
            if within and _blows_up(piece.expression, root):
                return root
        start = piece.upto or start
    return None


def _singular_points(expression: Expression) -> Iterator[Fraction]:
    for node in subexpressions(expression):
        match node:
            case Power(_, exponent) if exponent > 0:
                continue
            case Power(operand) | Log(operand) if pair := as_quotient(operand):
                yield from (from_fmpq(root) for root, _ in pair[0].roots())


def _blows_up(expression: Expression, x: Fraction) -> bool:
    """Tell a pole from a removable gap: exactly if rules allow, else by the slope's growth."""
    if is_plainly_convex(expression):
        return True
    if pair := as_quotient(expression):
        return pair[1](to_fmpq(x)) == 0
    slope = derivative(expression)
    with working_precision(8 * PRECISION):
        near, nearer = (
            enclose(slope, arb(to_fmpq(x - x / 2**bits))) for bits in (PRECISION // 4, PRECISION)
        )
        return abs(nearer) > 2 * abs(near)


def check_domain(expression: Expression, low: Fraction, high: Fraction) -> bool:
    """Refuse an expression that is not smooth strictly between low and high.

    Return whether it is proved to be smooth there.
    """
    proved = True
    for node in subexpressions(expression):
        match node:
            case Power(base, exponent) if exponent.denominator == 1:
                proved &= exponent > 0 or _check_operand(base, low, high, either_sign=True)
            case Power(operand) | Log(operand):
                proved &= _check_operand(operand, low, high, either_sign=False)
    return proved


def _check_operand(
    operand: Expression, low: Fraction, high: Fraction, *, either_sign: bool
) -> bool:
    """Check that a divisor is never zero, or that the operand of a root or a log is positive."""
    if either_sign:
        with working_precision(PRECISION):
            if enclose(operand, arb(to_fmpq((low + high) / 2))) < 0:
                operand = multiply(MINUS_ONE, operand)
    finding = find_negative(operand, low, high)
    if finding.point is not None and not either_sign:
        raise InputError(
            f"the cost is not defined at x = {short_text(finding.point)}: "
            "it takes a root or a logarithm of a negative number"
        )
    pair = as_quotient(operand)
    if finding.point is not None or (pair and _has_root(pair[0], low, high)):
        raise InputError(
            f"the cost has a singular point between x = {short_text(low)} and "
            f"x = {short_text(high)}; the only kind allowed is a rational capacity, "
            "like the 10 of 1/(10 - x)"
        )
    return finding.settled and (bool(pair) or _stays_off_zero(operand, low, high))


def _has_root(polynomial: fmpq_poly, low: Fraction, high: Fraction) -> bool:
    if not polynomial:
        return True
    simple = polynomial // polynomial.gcd(polynomial.derivative())
    return all(negative_point(sign * simple, low, high) is not None for sign in (1, -1))


def _stays_off_zero(operand: Expression, low: Fraction, high: Fraction) -> bool:
    """Prove that a smooth operand ≥ 0 has no zero inside the interval.

    An analytic function that is monotone and not zero throughout can vanish only at an end.
    """
    slope = derivative(operand)
    with working_precision(PRECISION):
        if enclose(operand, interval_ball(low, high)) > 0:
            return True
        return enclose(operand, arb(to_fmpq((low + high) / 2))) > 0 and any(
            find_negative(each, low, high) == (None, True)
            for each in (slope, multiply(MINUS_ONE, slope))
        )
