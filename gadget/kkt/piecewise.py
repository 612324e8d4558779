"""A cost in FLINT's rationals, over the flows that can occur: pieces that are quotients."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly

from asrg.costs.cost import Cost
from asrg.errors import InputError
from asrg.messages import quoted
from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import at_root
from asrg.numbers.roots import real_roots

Interval = tuple[fmpq, fmpq]
Ratio = tuple[fmpq_poly, fmpq_poly]
ZERO = fmpq(0)


@dataclass(frozen=True)
class Curve:
    """Piece k holds from `breakpoints[k - 1]` to `breakpoints[k]`, and below the `capacity`.

    It is the polynomial with `coefficients[k]`, over that with `divisors[k]` if there are any.
    """

    breakpoints: tuple[fmpq, ...]
    coefficients: tuple[tuple[fmpq, ...], ...]
    divisors: tuple[tuple[fmpq, ...], ...] = ()
    capacity: fmpq | None = None

    def __reduce__(self) -> tuple[Any, ...]:  # FLINT's polynomials do not pickle.
        return Curve, (self.breakpoints, self.coefficients, self.divisors, self.capacity)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:  # Hashing FLINT's rationals is slow.
        return hash(self.__reduce__()[1])

    @cached_property
    def ratios(self) -> list[tuple[Ratio, Ratio, Ratio]]:
        """Each piece with its first and second derivative, as numerators and denominators."""
        result = []
        for k, own in enumerate(self.coefficients):
            value = fmpq_poly(list(own)), fmpq_poly(list(self.divisors[k]) if self.divisors else 1)
            result.append((value, slope := _derivative(value), _derivative(slope)))
        return result

    @cached_property
    def pieces(self) -> list[tuple[fmpq_poly, fmpq_poly, fmpq_poly]]:
        """Each piece of a piecewise polynomial, with its first and second derivative."""
        if self.divisors:
            raise ValueError("the cost is no piecewise polynomial")
        return [(value[0], slope[0], bend[0]) for value, slope, bend in self.ratios]

    @cached_property
    def kinks(self) -> list[fmpq]:
        """The breakpoints of a window at which the slope jumps."""
        return [b for b in self.breakpoints if self.at(b) != self.at(b, right=True)]

    @cached_property
    def cleared(self) -> list[tuple[fmpq_poly, fmpq_poly, fmpq_poly]]:
        """W times the value and the slope of each piece, and W, its squared denominator."""
        return [(top * bottom, *slope) for (top, bottom), slope, _ in self.ratios]

    def degree(self, k: int) -> int:
        """Return the degree of a piece, with its denominators cleared; 0 for any constant."""
        return max(0, *(p.degree() for p in self.cleared[k]))

    def is_finite(self, x: fmpq) -> bool:
        """Return whether x is below the capacity."""
        return self.capacity is None or x < self.capacity

    def piece_at(self, x: fmpq) -> int:
        """Return the number of the piece that holds at x; the left one at a breakpoint."""
        return bisect_left(self.breakpoints, x)

    def at(self, x: fmpq, *, right: bool = False) -> Interval:
        """Return the value at x, and the slope on its left or on its right."""
        value, slope, _ = self.ratios[(bisect_right if right else bisect_left)(self.breakpoints, x)]
        if self.divisors:
            return value[0](x) / value[1](x), slope[0](x) / slope[1](x)
        return value[0](x), slope[0](x)

    def bends(self, low: fmpq, high: fmpq) -> Interval | None:
        """Return the checker's bounds on the second derivative, or None if it finds none."""
        if low == high:
            top, bottom = (p(low) for p in self.ratios[self.piece_at(low)][2])
            return (max(ZERO, bend := top / bottom), bend) if bottom > 0 else None
        corners = []
        for left, right, k in self.over(low, high):
            tops, bottoms = (horner_range(p, left, right) for p in self.ratios[k][2])
            if self.divisors:
                near = horner_range(self.ratios[k][2][1](fmpq_poly([left, 1])), ZERO, right - left)
                bottoms = max(bottoms[0], near[0]), min(bottoms[1], near[1])
            if bottoms[0] <= 0:
                return None
            corners += [top / bottom for top in tops for bottom in bottoms]
        return max(ZERO, min(corners)), max(corners)

    def has_kink(self, low: fmpq, high: fmpq) -> bool:
        """Return whether a kink lies in the closed range."""
        return any(low <= b <= high for b in self.kinks)

    def over(self, low: fmpq, high: fmpq) -> Iterator[tuple[fmpq, fmpq, int]]:
        """Yield the stretches into which the breakpoints cut [low, high], each with its piece."""
        first = bisect_right(self.breakpoints, low) if low < high else self.piece_at(low)
        ends = [low, *(point for point in self.breakpoints if low < point < high), high]
        for piece, (left, right) in enumerate(pairwise(ends), first):
            yield left, right, piece

    def flat_end(self, reach: fmpq) -> fmpq:
        """Return the greatest flow up to which the cost is constant."""
        return next((left for left, _, k in self.over(ZERO, reach) if self.degree(k)), reach)

    def size(self, reach: fmpq) -> fmpq:
        """Return the value by which parts are compared up to a factor."""
        return self.at(reach if self.capacity is None else reach / 2)[0]

    def scaled(self, factor: fmpq) -> Curve:
        """Return the cost times a number."""
        coefficients = tuple(tuple(c * factor for c in own) for own in self.coefficients)
        return replace(self, coefficients=coefficients)

    def plus(self, amount: fmpq) -> Curve:
        """Return the cost plus a number."""
        if not amount:
            return self
        ratios = [(top + amount * bottom, bottom) for (top, bottom), *_ in self.ratios]
        return _curve(list(self.breakpoints), ratios, self.capacity)

    def window(self, start: fmpq, width: fmpq) -> Curve:
        """Return x -> cost(start + x), with the pieces that matter on [0, width]."""
        capacity = None if self.is_finite(start + width) else self.capacity
        stretches, shift = list(self.over(start, capacity or start + width)), fmpq_poly([start, 1])
        ratios = [self.ratios[piece][0] for *_, piece in stretches]
        return _curve(
            [right - start for _, right, _ in stretches[:-1]],
            [(top(shift), bottom(shift)) for top, bottom in ratios],
            capacity and capacity - start,
        )


def curve_of(edge: str, cost: Cost) -> Curve:
    """Return a cost of the named edge as a curve; refuse one that exact proofs do not cover."""
    if not all(quotients := cost.quotients):
        raise InputError(f"edge {quoted(edge)}: the cost is not made of quotients of polynomials")
    breakpoints = [to_fmpq(piece.upto) for piece in cost.pieces if piece.upto is not None]
    capacity = None if cost.capacity is None else to_fmpq(cost.capacity)
    return _curve(breakpoints, [(q.numerator, q.denominator) for q in quotients if q], capacity)


def exponent_of(value: fmpq) -> int:
    """Return about the base-ten logarithm of a positive rational of any size."""
    return round((value.p.bit_length() - value.q.bit_length()) * 0.30103)


def horner_range(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> Interval:
    """Return bounds on the polynomial over [low, high], where 0 <= low."""
    if low == high:
        return (value := polynomial(low)), value
    coefficients, least, most = polynomial.coeffs(), ZERO, ZERO
    if min(coefficients, default=ZERO) >= 0:
        return polynomial(low), polynomial(high)
    for c in reversed(coefficients):
        least, most = min(least * low, least * high) + c, max(most * low, most * high) + c
    return least, most


def is_nonnegative(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> bool:
    """Return whether the polynomial is >= 0 on [low, high], where 0 <= low.

    It is enough to test the ends and the critical points.
    """
    if min(polynomial(low), polynomial((low + high) / 2), polynomial(high)) < 0:
        return False
    if polynomial.degree() <= 1 or horner_range(polynomial, low, high)[0] >= 0:
        return True
    x, critical = fmpq_poly([0, 1]), real_roots(polynomial.derivative())
    inside = (root for root in critical if at_root((x - low) * (high - x), root) > 0)
    return all(at_root(polynomial, root) >= 0 for root in inside)


def _curve(breakpoints: list[fmpq], ratios: list[Ratio], capacity: fmpq | None) -> Curve:
    """Write each denominator with a leading 1, as the checker does."""
    tops, bottoms = (
        tuple(tuple((ratio[side] / ratio[1].leading_coefficient()).coeffs()) for ratio in ratios)
        for side in (0, 1)
    )
    return Curve(tuple(breakpoints), tops, bottoms if max(map(len, bottoms)) > 1 else (), capacity)


def _derivative(ratio: Ratio) -> Ratio:
    top, bottom = ratio
    return top.derivative() * bottom - top * bottom.derivative(), bottom * bottom
