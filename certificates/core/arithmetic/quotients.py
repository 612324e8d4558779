"""Quotients of polynomials in one variable, which are the pieces of costs."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certificates.core.arithmetic import univariate
from certificates.core.arithmetic.univariate import (
    ONE,
    Interval,
    Univariate,
    add,
    compose,
    derivative,
    multiply,
    scale,
    subtract,
)
from certificates.core.reading import require


@dataclass(frozen=True)
class Quotient:
    """top / bottom. Those made by `of` are in lowest terms, so equal functions compare equal."""

    top: Univariate
    bottom: Univariate = ONE

    @staticmethod
    def of(top: Univariate, bottom: Univariate) -> Quotient:
        """Return the quotient in lowest terms, with a leading 1 below."""
        require(bottom, "a divisor is zero")
        if bottom == ONE:
            return Quotient(top)
        if len(bottom) > 1:
            common = univariate.common_divisor(top, bottom)
            top, bottom = (univariate.divide(p, common)[0] for p in (top, bottom))
        return Quotient(scale(top, 1 / bottom[-1]), scale(bottom, 1 / bottom[-1]))

    def __add__(self, other: Quotient) -> Quotient:
        top = add(multiply(self.top, other.bottom), multiply(other.top, self.bottom))
        return Quotient.of(top, multiply(self.bottom, other.bottom))

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient.of(multiply(self.top, other.top), multiply(self.bottom, other.bottom))

    @property
    def is_constant(self) -> bool:
        """Whether the function is a number."""
        return len(self.top) <= 1 and len(self.bottom) == 1

    @cached_property
    def slope(self) -> Quotient:
        """The derivative, over the square of the bottom."""
        p, q = self.top, self.bottom
        top = subtract(multiply(derivative(p), q), multiply(p, derivative(q)))
        return Quotient(top, multiply(q, q))

    @cached_property
    def cleared(self) -> tuple[Univariate, Univariate, Univariate]:
        """W times the value, W times the slope, and W, which is the square of the bottom."""
        return multiply(self.top, self.bottom), self.slope.top, self.slope.bottom

    def value(self, x: Fraction) -> Fraction:
        """Return the value at a point that is no pole."""
        top = univariate.value(self.top, x)
        return top if self.bottom == ONE else top / univariate.value(self.bottom, x)

    def enclose(self, low: Fraction, high: Fraction) -> Interval:
        """Return bounds on a derivative, whose bottom is a square, over [low, high]."""
        if self.bottom == ONE:
            return univariate.enclose(self.top, low, high)
        tops, bottoms = (univariate.enclose(p, low, high) for p in (self.top, self.bottom))
        # Near a pole the terms of the bottom cancel. In powers of x - low they do so exactly.
        near = univariate.enclose(compose(self.bottom, (low, Fraction(1))), Fraction(0), high - low)
        bottoms = max(bottoms[0], near[0]), min(bottoms[1], near[1])
        require(bottoms[0] > 0, "a range is too wide to bound a quotient over it")
        corners = [top / bottom for top in tops for bottom in bottoms]
        return min(corners), max(corners)

    def at(self, x: Univariate, modulus: Univariate) -> Univariate:
        """Return the value at a polynomial in a root of the modulus, as such a polynomial."""
        top, bottom = (compose(p, x, modulus) for p in (self.top, self.bottom))
        return top if bottom == ONE else multiply(top, _inverse(bottom, modulus), modulus)


def _inverse(p: Univariate, modulus: Univariate) -> Univariate:
    """Euclid's algorithm. Each remainder is its cofactor times p, modulo the modulus."""
    before: tuple[Univariate, Univariate] = (modulus, ())
    remainder, cofactor = p, ONE
    while len(remainder) > 1:
        times, rest = univariate.divide(before[0], remainder)
        following = subtract(before[1], multiply(times, cofactor))
        before, remainder, cofactor = (remainder, cofactor), rest, following
    require(remainder, "a divisor shares a factor with the root's polynomial")
    return scale(cofactor, 1 / remainder[0])
