"""How a real number is held, and what follows from that: its sign, digits and exact form."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.decimals import decimal_text
from asrg.numbers.enclosures import Enclosure, known_digits, narrowing, precisions
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import fraction_text, from_fmpq, to_fmpq
from asrg.numbers.roots import (
    Root,
    ends,
    minimal_polynomial_of_sum,
    root_in,
)

_LARGEST_DEGREE, _LARGEST_WRITTEN_DEGREE = 256, 24
LARGEST_NEW_DEGREE = 64  # A product or a root of a higher degree takes seconds to make exact.
_X = fmpq_poly([0, 1])


@dataclass(frozen=True, eq=False, repr=False)
class RealForm:
    """The part of `Real` that needs no arithmetic.

    The number is `_constant` plus a polynomial without constant term in each root, reduced by the
    root's minimal polynomial, plus multiples of enclosed numbers. Such a polynomial is irrational.
    """

    _constant: Fraction = Fraction(0)
    _algebraic: dict[Root, tuple[fmpq, ...]] = field(default_factory=dict)
    _enclosed: dict[Enclosure, Fraction] = field(default_factory=dict)

    @property
    def is_exact(self) -> bool:
        """Whether the number has an exact form, rational or algebraic."""
        return not self._enclosed

    @property
    def is_rational(self) -> bool | None:
        """Whether the number is rational; None if only enclosures are known."""
        if self._enclosed:
            return None
        if len(self._algebraic) > 1:
            return len(self.minimal_polynomial()) == 2
        return not self._algebraic

    def to_fraction(self) -> Fraction:
        """Return the number as a Fraction; raise ValueError unless it is known to be rational."""
        if not self.is_rational:
            raise ValueError(f"{self!r} is not known to be rational")
        return self.interval()[0] if self._algebraic else self._constant

    def minimal_polynomial(self) -> tuple[int, ...]:
        """Return the integer coefficients of the minimal polynomial, lowest degree first."""
        if self._enclosed:
            raise UndecidedError("this number is known by enclosures only")
        terms = [(root, fmpq_poly(list(own))) for root, own in self._algebraic.items()]
        return minimal_polynomial_of_sum(
            to_fmpq(self._constant), terms, map(self._ball, precisions()), _LARGEST_DEGREE
        )

    def interval(self) -> tuple[Fraction, Fraction]:
        """Return rational bounds between which the minimal polynomial has this root alone."""
        root = self._as_root()[1]
        return from_fmpq(root.low), from_fmpq(root.high)

    def enclosure(self, bits: int = 100) -> tuple[Fraction, Fraction]:
        """Return rational bounds on the number, computed with about that many bits."""
        if not self._algebraic and not self._enclosed:
            return self._constant, self._constant
        low, high = ends(self._ball(bits))
        return from_fmpq(low), from_fmpq(high)

    def sign(self) -> int:
        """Return -1, 0 or 1. This is a comparison with zero, and may be undecided like one."""
        if not self._algebraic and not self._enclosed:
            return (self._constant > 0) - (self._constant < 0)
        for bits, low, high in narrowing(self._ball, exact=self.is_exact):
            if low > 0 or high < 0 or low == high:
                return (low > 0) - (high < 0)
            if bits == 1024 and self.is_exact and self.minimal_polynomial() == (0, 1):
                return 0
        raise UndecidedError("two numbers without exact forms agree as far as they are known")

    def decimal(self, digits: int = 30) -> str:
        """Return `digits` significant digits, wrong by less than one unit of the last.

        If the enclosures stop shrinking, it returns only the digits that they fix. "0e-45" is a
        number that is zero to 45 places, and not known to be zero.
        """
        if not self._algebraic and not self._enclosed:
            return decimal_text(self._constant, digits)
        if self.is_exact and not self.sign():
            return "0"
        return known_digits(self._ball, digits, exact=self.is_exact)

    def to_sympy(self) -> Any:
        """Return the exact value as a sympy Rational, or as a root of its minimal polynomial."""
        import sympy

        if self.is_rational:
            return sympy.Rational(*self.to_fraction().as_integer_ratio())
        position, root = self._as_root()
        return sympy.CRootOf(sympy.Poly(root.coefficients[::-1], sympy.Symbol("x")), position)

    def exact_form(self) -> str | dict[str, list[str]] | None:
        """Return JSON data: a fraction, a minimal polynomial with an interval, or None.

        None also stands for a sum of several roots whose polynomial would fill pages.
        """
        if self._enclosed or (len(self._algebraic) > 1 and self._degree > _LARGEST_WRITTEN_DEGREE):
            return None
        if self.is_rational:
            return fraction_text(self.to_fraction())
        root = self._as_root()[1]
        return {
            "minimal_polynomial": [fraction_text(c) for c in root.coefficients],
            "interval": [str(root.low), str(root.high)],
        }

    def _ball(self, bits: int) -> arb:
        with working_precision(bits):
            value = arb(to_fmpq(self._constant))
            for root, own in self._algebraic.items():
                value += arb_poly([arb(c) for c in own])(root.ball(bits))
            for enclosure, factor in self._enclosed.items():
                value += enclosure(bits) if factor == 1 else enclosure(bits) * to_fmpq(factor)
        return value

    @property
    def _degree(self) -> int:
        """A bound on the degree of an exact number."""
        return prod(len(root.coefficients) - 1 for root in self._algebraic)

    @property
    def _has_one_root(self) -> bool:
        """Whether the number is a polynomial in one root, or can be made one quickly."""
        return self.is_exact and (len(self._algebraic) <= 1 or self._degree <= LARGEST_NEW_DEGREE)

    def _as_root(self) -> tuple[int, Root]:
        """Return the number as a root of its minimal polynomial, with its rank from the left."""
        return root_in(fmpq_poly(list(self.minimal_polynomial())), map(self._ball, precisions()))

    def _in_one_root(self) -> tuple[fmpq_poly, Root]:
        """Return an exact number as a polynomial in a root."""
        if len(self._algebraic) != 1:
            return _X, self._as_root()[1]
        ((root, own),) = self._algebraic.items()
        return fmpq_poly(list(own)) + to_fmpq(self._constant), root
