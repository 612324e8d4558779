"""Real numbers that one can compute with, compare exactly, and print to any number of digits."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.decimals import decimal_text as decimal_text
from asrg.numbers.decimals import formatted, places_kept
from asrg.numbers.enclosures import Enclosure as Enclosure
from asrg.numbers.enclosures import ball_power, precisions
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import as_fraction, fraction_text, from_fmpq, to_fmpq
from asrg.numbers.real_forms import LARGEST_NEW_DEGREE, RealForm
from asrg.numbers.roots import (
    Root,
    composed,
    product_polynomial,
    root_in,
)

_X = fmpq_poly([0, 1])

Rational = Fraction | int | float
Operand: TypeAlias = "Real | Rational"


@dataclass(frozen=True, eq=False, repr=False)
class Real(RealForm):
    """A real number: rational, algebraic, or known through enclosures.

    Arithmetic and comparisons mix with ints, Fractions and floats; the float 0.1 is 1/10. Sums are
    exact. So are products, quotients and rational powers, unless they need a new number field of a
    degree above 64: then the result is known by enclosures.

    A comparison raises UndecidedError only if the two sides agree as far as they are known and one
    has no exact form, or their difference may have a degree above 256.
    Printing, `float`, `round` and formats such as `.3f` always give an answer.
    """

    def __add__(self, other: Operand) -> Real:
        return total([self, other])

    __radd__ = __add__

    def __mul__(self, factor: Operand) -> Real:
        if isinstance(factor, Real):
            return _product(self, factor)
        if not isinstance(factor, Rational):
            return NotImplemented
        factor = _exact(factor)
        if not factor:
            return Real()
        return Real(
            self._constant * factor,
            {r: tuple(c * to_fmpq(factor) for c in own) for r, own in self._algebraic.items()},
            {enclosure: own * factor for enclosure, own in self._enclosed.items()},
        )

    __rmul__ = __mul__

    def __truediv__(self, divisor: Operand) -> Real:
        return self * _reciprocal(total([divisor]))

    def __rtruediv__(self, dividend: Rational) -> Real:
        return _reciprocal(self) * dividend

    def __pow__(self, exponent: Operand) -> Real:
        return _power(self, total([exponent]))

    def __rpow__(self, base: Rational) -> Real:
        return _power(total([base]), self)

    def __abs__(self) -> Real:
        try:
            return self * self.sign()
        except UndecidedError:
            return through_balls(abs, self)

    def __neg__(self) -> Real:
        return self * -1

    def __sub__(self, other: Operand) -> Real:
        return self + -other

    def __rsub__(self, other: Rational) -> Real:
        return -self + other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Real | Rational):
            return NotImplemented
        return not (self - other).sign()

    def __hash__(self) -> int:
        if not self.is_exact:
            raise TypeError("a number known by enclosures only has no hash")
        return hash(self.to_fraction() if self.is_rational else self.minimal_polynomial())

    def __lt__(self, other: Operand) -> bool:
        return (self - other).sign() < 0

    def __le__(self, other: Operand) -> bool:
        return (self - other).sign() <= 0

    def __gt__(self, other: Operand) -> bool:
        return (self - other).sign() > 0

    def __ge__(self, other: Operand) -> bool:
        return (self - other).sign() >= 0

    def __bool__(self) -> bool:
        return bool(self.sign())

    def __float__(self) -> float:
        return float(self.decimal(20))

    def __round__(self, places: int | None = None) -> Any:
        """Return the nearest int, or with `places` the float that prints as the rounded number."""
        if self._algebraic or self._enclosed:
            value = Fraction(places_kept(self.decimal, places or 0))
        else:
            value = self._constant
        return round(value) if places is None else float(round(value, places))

    def __format__(self, specification: str) -> str:
        if "." in specification or specification.endswith(tuple("eEfFgGn%")):
            return formatted(self.decimal, specification)
        return format(repr(self), specification)

    def __repr__(self) -> str:
        if self._algebraic or self._enclosed:
            return "≈" + self.decimal(15)
        return fraction_text(self._constant)

    def _sympy_(self) -> Any:
        return self.to_sympy()


def at_root(polynomial: fmpq_poly, root: Root) -> Real:
    """Return the value of a polynomial at a real algebraic number."""
    constant, *rest = (polynomial % root.polynomial).coeffs() or [fmpq(0)]
    return Real(from_fmpq(constant), {root: (fmpq(0), *rest)} if rest else {})


def polynomial_at(coefficients: Sequence[Fraction], x: Real) -> Real:
    """Return the value of a polynomial, lowest degree first."""
    if len(coefficients) <= 2:
        return total(x * c if degree else c for degree, c in enumerate(coefficients))
    polynomial = fmpq_poly([to_fmpq(c) for c in coefficients])
    if not x._has_one_root:
        return through_balls(partial(_ball_value, polynomial), x)
    point, root = x._in_one_root()
    return at_root(composed(polynomial, point, root), root)


def enclosed(enclosure: Enclosure) -> Real:
    """Return the number that lies in `enclosure(bits)`, a ball that shrinks as bits grows.

    The ball may stop shrinking at some point, or the function raise UndecidedError. The number
    then has only the digits that are fixed so far.
    """
    return Real(Fraction(0), {}, {enclosure: Fraction(1)})


def through_balls(function: Callable[..., arb], *numbers: Real) -> Real:
    """Return the value of a function on balls, such as `arb.exp`; it has no exact form."""
    return enclosed(partial(_applied, function, numbers))


def total(terms: Iterable[Operand]) -> Real:
    """Return the exact sum, in time linear in the number of terms."""
    constant = Fraction(0)
    algebraic: dict[Root, fmpq_poly] = {}
    inexact: dict[Enclosure, Fraction] = {}
    for term in terms:
        if isinstance(term, Rational):
            constant += _exact(term)
            continue
        if not isinstance(term, Real):
            raise TypeError(f"exact numbers mix with ints, floats and Fractions, not with {term!r}")
        constant += term._constant
        for root, own in term._algebraic.items():
            algebraic[root] = fmpq_poly(list(own)) + algebraic.get(root, 0)
        shared = {
            key: inexact[key] + term._enclosed[key]
            for key in inexact.keys() & term._enclosed.keys()
        }
        inexact |= term._enclosed
        for enclosure, factor in shared.items():
            inexact[enclosure] = factor
            if not factor:
                del inexact[enclosure]
    return Real(
        constant,
        {root: tuple(own.coeffs()) for root, own in algebraic.items() if own},
        inexact,
    )


def _exact(number: Rational) -> Fraction | int:
    return as_fraction(number) if isinstance(number, float) else number


def _applied(function: Callable[..., arb], numbers: Iterable[Real], bits: int) -> arb:
    balls = [number._ball(bits) for number in numbers]
    with working_precision(bits):
        return function(*balls)


def _ball_value(polynomial: fmpq_poly, x: arb) -> arb:
    return reduce(lambda value, c: value * x + c, reversed(polynomial.coeffs()), arb(0))


def _root_near(polynomial: fmpq_poly, number: Real) -> Real:
    """Return the exact form of a number that is known to be a root of the polynomial."""
    return at_root(_X, root_in(polynomial, map(number._ball, precisions()))[1])


def _product(first: Real, second: Real) -> Real:
    for plain, other in (first, second), (second, first):
        if plain.is_exact and not plain._algebraic:
            return other * plain._constant
    near = through_balls(operator.mul, first, second)
    if not first.is_exact or not second.is_exact:
        return near
    if len(roots := first._algebraic | second._algebraic) == 1:
        return at_root(first._in_one_root()[0] * second._in_one_root()[0], *roots)
    if first._degree * second._degree > LARGEST_NEW_DEGREE:
        return near
    return _root_near(product_polynomial(first._in_one_root(), second._in_one_root()), near)


def _reciprocal(number: Real) -> Real:
    if not number.sign():
        raise ZeroDivisionError("division by zero")
    if number.is_exact and not number._algebraic:
        return Real(1 / Fraction(number._constant))
    if number._has_one_root:
        polynomial, root = number._in_one_root()
        return at_root(polynomial.xgcd(root.polynomial)[1], root)
    return through_balls(partial(operator.truediv, 1), number)


def _power(base: Real, exponent: Real) -> Real:
    ratio = Fraction(exponent.to_fraction()) if exponent.is_rational else None
    if ratio is not None and ratio.denominator == 1:
        return _whole_power(base if ratio >= 0 else _reciprocal(base), abs(ratio.numerator))
    if (sign := base.sign()) < 0:
        raise ValueError("a negative number has only whole powers")
    if not sign:
        return Real() if exponent > 0 else _reciprocal(base)
    if ratio is None:
        return through_balls(operator.pow, base, exponent)
    order = ratio.denominator
    if not base.is_exact or base._degree * order > LARGEST_NEW_DEGREE:
        return through_balls(partial(ball_power, exponent=ratio), base)
    near = through_balls(partial(ball_power, exponent=Fraction(1, order)), base)
    return (
        _root_near(fmpq_poly(list(base.minimal_polynomial()))(_X**order), near) ** ratio.numerator
    )


def _whole_power(base: Real, exponent: int) -> Real:
    if exponent > 1:
        if not base._has_one_root:
            return through_balls(partial(ball_power, exponent=Fraction(exponent)), base)
        base = at_root(*base._in_one_root())
    result = Real(Fraction(1))
    for bit in f"{exponent:b}":
        result = result * result * base if bit == "1" else result * result
    return result
