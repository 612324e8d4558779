"""Real numbers that can be compared exactly and printed to any number of digits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from math import prod
from typing import Any, TypeAlias

from flint import arb, arb_poly, fmpq, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.decimals import decimal_text as decimal_text
from asrg.numbers.decimals import fixed_digits, formatted, places_kept
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import as_fraction, fraction_text, from_fmpq, to_fmpq
from asrg.numbers.roots import Root, ends, minimal_polynomial_of_sum, real_roots

# Only a number known by enclosures alone can use up these bits without being decided.
_PATIENCE = 8192
_PATIENCE_AT_ZERO = 1024  # Printing gives up sooner on what may be zero, since it claims less.
_FIRST_BITS = 128
_LARGEST_DEGREE, _LARGEST_WRITTEN_DEGREE = 256, 24

Rational = Fraction | int | float
Operand: TypeAlias = "Real | Rational"
Enclosure = Callable[[int], arb]


@dataclass(frozen=True, eq=False, repr=False)
class Real:
    """A real number: rational, algebraic, or known through enclosures.

    Sums, rational multiples and comparisons are exact, and mix with ints, Fractions and floats; the
    float 0.1 is 1/10. A comparison raises UndecidedError only if the two sides agree as far as they
    are known and one has no exact form, or their difference may have a degree above 256.
    Printing, `float`, `round` and formats such as `.3f` always give an answer.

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
            to_fmpq(self._constant), terms, map(self._ball, _precisions()), _LARGEST_DEGREE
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
        for bits, low, high in self._narrowing(_FIRST_BITS):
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
        bounds, start = None, 4 * max(digits, 1) + 64
        for bits, low, high in self._narrowing(start):
            bounds = low, high
            if low > 0 or high < 0 or low == high:
                if (high - low) * 10 ** (digits + 10) <= min(abs(low), abs(high)):
                    return decimal_text((low + high) / 2, digits)
                if (text := decimal_text(low, digits)) == decimal_text(high, digits):
                    return text
            elif self._enclosed and bits >= _PATIENCE_AT_ZERO:
                break
        if bounds is None:
            raise UndecidedError("no bounds on this number are known")
        return fixed_digits(*bounds, digits)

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
        degrees = [len(root.coefficients) - 1 for root in self._algebraic]
        if self._enclosed or (degrees[1:] and prod(degrees) > _LARGEST_WRITTEN_DEGREE):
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

    def _narrowing(self, start: int) -> Iterator[tuple[int, Fraction, Fraction]]:
        """Yield bits and ever closer bounds, until the enclosures stop shrinking."""
        width: Fraction | None = None
        for bits in _precisions(start):
            try:
                ball = self._ball(bits)
            except UndecidedError:  # An enclosure may refuse so many bits, and still give fewer.
                if bits == start > _FIRST_BITS:
                    yield from self._narrowing(_FIRST_BITS)
                return
            if ball.is_finite():
                low, high = map(from_fmpq, ends(ball))
                yield bits, low, high
                # A ball that is already better than was asked for has had no reason to shrink.
                if self._enclosed and width and 2 * (high - low) > width > Fraction(1, 1 << bits):
                    return
                width = high - low
            if self._enclosed and bits >= max(_PATIENCE, 4 * start):
                return

    def _as_root(self) -> tuple[int, Root]:
        """Return the number as a root of its minimal polynomial, with its rank from the left."""
        roots = list(enumerate(real_roots(fmpq_poly(list(self.minimal_polynomial())))))
        precisions = _precisions()
        while len(roots) > 1:
            low, high = ends(self._ball(next(precisions)))
            roots = [(rank, root) for rank, root in roots if root.low <= high and low <= root.high]
        return roots[0]

    def __add__(self, other: Operand) -> Real:
        return total([self, other])

    __radd__ = __add__

    def __mul__(self, factor: Rational) -> Real:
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

    def __truediv__(self, divisor: Rational) -> Real:
        return self * (1 / Fraction(_exact(divisor)))

    def __abs__(self) -> Real:
        try:
            return self * self.sign()
        except UndecidedError:
            return enclosed(lambda bits: abs(self._ball(bits)))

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


def enclosed(enclosure: Enclosure) -> Real:
    """Return the number that lies in `enclosure(bits)`, a ball that shrinks as bits grows.

    The ball may stop shrinking at some point, or the function raise UndecidedError. The number
    then has only the digits that are fixed so far.
    """
    return Real(Fraction(0), {}, {enclosure: Fraction(1)})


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


def _precisions(start: int = _FIRST_BITS) -> Iterator[int]:
    return (start << doublings for doublings in count())
