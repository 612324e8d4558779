"""Validate a cost: nonnegative, nondecreasing, convex, and with pieces that meet.

A convex function that starts with a nonnegative value and slope keeps both. So this checks the
start, each joint, and the second derivative inside each piece.
"""

from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from flint import arb

from asrg.costs.cost import Cost
from asrg.costs.enclosure import enclose, value_at
from asrg.costs.expression import Expression, add, derivative, multiply, size
from asrg.costs.poles import check_domain
from asrg.costs.shape_rules import is_plainly_convex
from asrg.costs.signs import PRECISION, find_negative
from asrg.errors import InputError
from asrg.limits import MAX_DERIVATIVE_NODES
from asrg.numbers.polynomials import MINUS_ONE, Polynomial
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import short_text

_ORIGIN = Fraction(0)


def check_shape(cost: Cost, limit: Fraction) -> bool:
    """Refuse a cost whose shape is wrong on flows up to the limit, or up to its pole if lower.

    Return whether the shape is proved right, which for a polynomial cost it always is.
    """
    first = cost.pieces[0].expression
    if len(cost.pieces) == 1 and is_plainly_convex(first):
        return True
    if isinstance(first, Polynomial) and first.coefficients:
        # The copies of a gadget differ by a factor, and so share one entry of the cache.
        with suppress(InputError):  # A refusal is to quote the cost's own numbers.
            return _check_pieces(cost.scaled(1 / abs(first.coefficients[-1])), limit)
    return _check_pieces(cost, limit)


@lru_cache(maxsize=1024)
def _check_pieces(cost: Cost, limit: Fraction) -> bool:
    capacity = cost.capacity
    if capacity is not None:
        limit = min(limit, capacity)
    proved, start = True, _ORIGIN
    previous: Expression | None = None
    for piece in cost.pieces:
        expression = piece.expression
        end = limit if piece.upto is None else min(limit, piece.upto)
        _value(expression, start, "value")
        if size(derivative(expression)) > MAX_DERIVATIVE_NODES:
            raise InputError(
                f"its derivative is past the size limit of {MAX_DERIVATIVE_NODES:,} operations"
            )
        if start < end:
            proved &= check_domain(expression, start, end)
            proved &= _check_convex(expression, start, end)
        if previous is None:
            proved &= _check_start(expression)
        else:
            proved &= _check_joint(previous, expression, start)
        if end == limit:
            if end != capacity and not isinstance(expression, Polynomial):
                _value(expression, end, "value")
                _value(derivative(expression), end, "slope")
            break
        previous, start = expression, end
    return proved


def _check_convex(expression: Expression, start: Fraction, end: Fraction) -> bool:
    curvature = derivative(derivative(expression))
    point, settled = find_negative(curvature, start, end)
    if point is not None:
        shown = short_text(_number(_value(curvature, point, "second derivative")))
        raise InputError(
            f"the cost is not convex at x = {short_text(point)}, where its second derivative is "
            f"{shown}; costs must be convex over the flows that can occur"
        )
    return settled


def _check_start(expression: Expression) -> bool:
    value = _number(_value(expression, _ORIGIN, "value"))
    if value < 0:
        raise InputError(
            f"the cost is negative at x = 0, where it is {short_text(value)}; "
            "costs must be nonnegative"
        )
    slope = _number(_value(derivative(expression), _ORIGIN, "slope"))
    if slope < 0:
        raise InputError(
            f"the cost is decreasing at x = 0, where its slope is {short_text(slope)}; "
            "costs must be nondecreasing"
        )
    return value >= 0 and slope >= 0  # A ball around zero is neither.


def _check_joint(left: Expression, right: Expression, x: Fraction) -> bool:
    values = _value(left, x, "value"), _value(right, x, "value")
    gap = _gap(*values)
    if gap > 0:
        raise InputError(
            f"the pieces miss each other by {short_text(gap)} at x = {short_text(x)}; "
            "costs must be continuous"
        )
    slopes = _value(derivative(left), x, "slope"), _value(derivative(right), x, "slope")
    rise = _number(add(slopes[1], multiply(MINUS_ONE, slopes[0])))
    if rise < 0:
        before, after = (short_text(_number(slope)) for slope in slopes)
        raise InputError(
            f"the cost is not convex at x = {short_text(x)}, where its slope falls from {before} "
            f"to {after}; at a kink the slope must rise"
        )
    return gap == 0 and rise >= 0


def _gap(first: Expression, second: Expression) -> Fraction | arb:
    difference = _number(add(first, multiply(MINUS_ONE, second)))
    return -difference if difference < 0 else difference


def _value(expression: Expression, x: Fraction, noun: str) -> Expression:
    try:
        return value_at(expression, x)
    except InputError as error:
        raise InputError(
            f"the cost's formula gives no {noun} at x = {short_text(x)}: {error}"
        ) from None


def _number(value: Expression) -> Fraction | arb:
    """Turn an expression without x into a fraction if it is one, and otherwise into a ball."""
    if isinstance(value, Polynomial):
        return value(_ORIGIN)
    with working_precision(PRECISION):
        return enclose(value, arb(0))
