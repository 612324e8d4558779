"""Polynomials in the flow x with rational coefficients, held within the size limits."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

from flint import fmpq_poly

from asrg.limits import check_bits, check_degree, check_polynomial
from asrg.numbers.rationals import fraction_text, from_fmpq, height, to_fmpq

_NOUGHT = Fraction(0)


@dataclass(frozen=True, slots=True)
class Polynomial:
    """The coefficients, lowest degree first and with no trailing zeros: zero has none."""

    coefficients: tuple[Fraction, ...]

    @property
    def degree(self) -> int:
        """The degree; that of zero is -1."""
        return len(self.coefficients) - 1

    @property
    def is_monomial(self) -> bool:
        """Whether this is c·x^k with c ≠ 0."""
        return bool(self.coefficients) and not any(self.coefficients[:-1])

    def __call__(self, x: Fraction) -> Fraction:
        """Return the exact value at x."""
        value = _NOUGHT
        for coefficient in reversed(self.coefficients):
            value = value * x + coefficient
        return value

    def __add__(self, other: Polynomial) -> Polynomial:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=_NOUGHT)
        return _checked(left + right if left and right else left or right for left, right in pairs)

    def __mul__(self, other: Polynomial) -> Polynomial:
        if not self.coefficients or not other.coefficients:
            return ZERO
        check_degree(self.degree + other.degree)
        for monomial, rest in (self, other), (other, self):
            if monomial.is_monomial:
                factor = monomial.coefficients[-1]
                scaled = [factor * each if each else each for each in rest.coefficients]
                return _checked([_NOUGHT] * monomial.degree + scaled)
        left, right = self.to_flint(), other.to_flint()
        check_polynomial(self.degree + other.degree, flint_height(left) + flint_height(right))
        return from_flint(left * right)

    def __pow__(self, exponent: int) -> Polynomial:
        if not self.coefficients:
            return ZERO if exponent else ONE
        check_degree(self.degree * exponent)
        if self.is_monomial:
            leading = self.coefficients[-1]
            if abs(leading) != 1:
                check_bits(min(exponent, 2**62))
                check_bits(exponent * math.log2(max(abs(leading.numerator), leading.denominator)))
            return Polynomial((_NOUGHT,) * (self.degree * exponent) + (leading**exponent,))
        base = self.to_flint()
        check_polynomial(self.degree * exponent, exponent * flint_height(base))
        return from_flint(base**exponent)

    def derivative(self) -> Polynomial:
        """Return the derivative."""
        return Polynomial(tuple(k * each for k, each in enumerate(self.coefficients) if k))

    def to_flint(self) -> fmpq_poly:
        """Convert to FLINT's polynomial, which brings all to one denominator."""
        denominators = {each.denominator for each in self.coefficients}
        if sum(map(int.bit_length, denominators)) * self.degree > 2**20:
            common = 1
            for denominator in denominators:
                common = math.lcm(common, denominator)
                check_polynomial(self.degree, common.bit_length())
        return fmpq_poly([to_fmpq(each) for each in self.coefficients])

    def __str__(self) -> str:
        terms = []
        for degree, coefficient in reversed(list(enumerate(self.coefficients))):
            if coefficient:
                text = fraction_text(coefficient)
                if degree:
                    text = text[:-1] if text in ("1", "-1") else f"{text}*"
                    text += "x" if degree == 1 else f"x^{degree}"
                terms.append(text)
        return signed_sum(terms) if terms else "0"


ZERO = Polynomial(())
ONE = Polynomial((Fraction(1),))
MINUS_ONE = Polynomial((Fraction(-1),))
X = Polynomial((_NOUGHT, Fraction(1)))


def polynomial(coefficients: Iterable[Fraction]) -> Polynomial:
    """Make a polynomial from coefficients, lowest degree first, that may end in zeros."""
    kept = list(coefficients)
    while kept and not kept[-1]:
        kept.pop()
    return Polynomial(tuple(kept))


def constant(value: Fraction) -> Polynomial:
    """Make a constant polynomial."""
    return Polynomial((value,)) if value else ZERO


def from_flint(value: fmpq_poly) -> Polynomial:
    """Convert from FLINT's polynomial."""
    return _checked(map(from_fmpq, value.coeffs()))


def flint_height(value: fmpq_poly) -> int:
    """Return the bits of the longest integer in FLINT's form of a polynomial."""
    return max(value.numer().height_bits(), value.denom().bit_length())


def signed_sum(terms: list[str]) -> str:
    """Join the texts of terms, writing "a - b" for "a + -b"."""
    rest = (f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in terms[1:])
    return terms[0] + "".join(rest)


def _checked(coefficients: Iterable[Fraction]) -> Polynomial:
    result = polynomial(coefficients)
    heights = list(map(height, result.coefficients))
    check_bits(max(heights, default=0))
    check_polynomial(0, sum(heights))
    return result
