"""An edge's cost and slope at a rational flow: a fraction where it is one, and otherwise balls."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import arb

from asrg.costs.cost import Cost
from asrg.costs.enclosure import enclose, value_at
from asrg.costs.expression import Expression, Product, Sum, derivative, multiply
from asrg.costs.poles import pole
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


@lru_cache(maxsize=1024)
def _capacity(cost: Cost) -> Fraction | None:
    return pole(cost)


def is_overloaded(cost: Cost, load: Fraction) -> bool:
    """Return whether the load reaches the edge's capacity, where its cost is not finite."""
    capacity = None if cost.is_polynomial else _capacity(cost)
    return capacity is not None and load >= capacity


def price(cost: Cost, load: Fraction) -> tuple[Number, Number]:
    """Return the cost and its slope at a load below the capacity."""
    if cost.is_polynomial:
        return cost.value(load), cost.slope(load)
    piece = next(p.expression for p in cost.pieces if p.upto is None or load <= p.upto)
    try:
        return _number(value_at(piece, load)), _number(value_at(derivative(piece), load))
    except InputError as error:
        raise UndecidedError(f"a cost cannot be evaluated at this flow: {error}") from None


def as_real(number: Number) -> Real:
    """Return either kind of number as a Real."""
    return number if isinstance(number, Real) else Real(number)


def _number(constant: Expression) -> Number:
    match constant:
        case Polynomial():
            return constant(Fraction(0))
        case Sum(terms):
            return total(map(_number, terms))
        case Product((Polynomial() as factor, *rest)):
            return enclosed(_Constant(multiply(*rest))) * factor(Fraction(0))
        case _:
            return enclosed(_Constant(constant))
