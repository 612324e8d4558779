"""An edge's cost and slope at a flow: exact where they are algebraic, and otherwise balls."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from asrg.costs.cost import Cost
from asrg.costs.enclosure import enclose, value_at
from asrg.costs.expression import Expression, Product, Sum, derivative, multiply
from asrg.errors import InputError, UndecidedError
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.precision import working_precision
from asrg.numbers.reals import Real, enclosed, total

Number = Fraction | Real

_LARGEST_EXPONENT = 10**6


@dataclass(frozen=True)
class _Constant:
    """An irrational expression without x. Equal ones cancel in a sum, which settles most ties."""

    expression: Expression

    def __call__(self, bits: int) -> arb:
        with working_precision(bits):
            ball = enclose(self.expression, arb(0))
        if not ball.is_finite() or abs(ball.abs_upper().man_exp()[1]) > _LARGEST_EXPONENT + bits:
            raise UndecidedError("a cost is too large or too small to be compared")
        return ball


def is_overloaded(cost: Cost, load: Number) -> bool:
    """Return whether the load reaches the edge's capacity, where its cost is not finite."""
    return (capacity := cost.capacity) is not None and load >= capacity


def price(cost: Cost, load: Number, *, from_right: bool = False) -> tuple[Number, Number]:
    """Return the cost and its slope at a load below the capacity; at a kink, the left slope.

    An irrational load must be a polynomial in one root, and the cost a quotient there.
    """
    if isinstance(load, Real) and load.is_rational:
        load = load.to_fraction()
    number, piece = next(
        (number, p.expression)
        for number, p in enumerate(cost.pieces)
        if p.upto is None or load < p.upto or (load == p.upto and not from_right)
    )
    if isinstance(load, Real):
        if cost.quotients[number] is None:
            raise UndecidedError("a cost is not algebraic")
        return cost.value(load), cost.slope(load)
    if isinstance(piece, Polynomial):
        return piece(load), _number(derivative(piece), load)
    try:
        return _number(value_at(piece, load)), _number(value_at(derivative(piece), load))
    except InputError as error:
        raise UndecidedError(f"a cost cannot be evaluated at this flow: {error}") from None


def as_real(number: Number) -> Real:
    """Return either kind of number as a Real."""
    return number if isinstance(number, Real) else Real(number)


def _number(constant: Expression, x: Fraction = Fraction(0)) -> Number:
    match constant:
        case Polynomial():
            return constant(x)
        case Sum(terms):
            return total(map(_number, terms))
        case Product((Polynomial() as factor, *rest)):
            return _irrational(multiply(*rest)) * factor(Fraction(0))
        case _:
            return _irrational(constant)


def _irrational(constant: Expression) -> Real:
    enclosure = _Constant(constant)
    enclosure(128)  # One that is out of range says so here, and not as a tie later.
    return enclosed(enclosure)
