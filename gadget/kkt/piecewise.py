"""A piecewise polynomial cost in FLINT's rationals, over the flows that can occur."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly

from asrg.costs.cost import Cost
from asrg.errors import InputError
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.rationals import to_fmpq

Interval = tuple[fmpq, fmpq]
ZERO = fmpq(0)


@dataclass(frozen=True)
class Curve:
    """Piece k, with `coefficients[k]`, holds from `breakpoints[k - 1]` to `breakpoints[k]`."""

    breakpoints: tuple[fmpq, ...]
    coefficients: tuple[tuple[fmpq, ...], ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self.breakpoints, self.coefficients)  # FLINT's polynomials do not pickle.

    @cached_property
    def pieces(self) -> list[tuple[fmpq_poly, fmpq_poly, fmpq_poly]]:
        """Each piece with its first and second derivative."""
        polynomials = [fmpq_poly(list(own)) for own in self.coefficients]
        return [(p, p.derivative(), p.derivative().derivative()) for p in polynomials]

    def piece_at(self, x: fmpq) -> int:
        """Return the number of the piece that holds at x; the left one at a breakpoint."""
        return bisect_left(self.breakpoints, x)

    def at(self, x: fmpq) -> Interval:
        """Return the value and the slope at x."""
        value, slope, _ = self.pieces[self.piece_at(x)]
        return value(x), slope(x)

    def over(self, low: fmpq, high: fmpq) -> Iterator[tuple[fmpq, fmpq, int]]:
        """Yield the stretches into which the breakpoints cut [low, high], each with its piece."""
        first = bisect_right(self.breakpoints, low) if low < high else self.piece_at(low)
        ends = [low, *(point for point in self.breakpoints if low < point < high), high]
        for piece, (left, right) in enumerate(pairwise(ends), first):
            yield left, right, piece

    def flat_end(self, reach: fmpq) -> fmpq:
        """Return the greatest flow up to which the cost is constant."""
        rising = (left for left, _, k in self.over(ZERO, reach) if len(self.coefficients[k]) > 1)
        return next(rising, reach)

    def window(self, start: fmpq, width: fmpq) -> Curve:
        """Return x -> cost(start + x), with the pieces that matter on [0, width]."""
        stretches = list(self.over(start, start + width))
        own = [self.coefficients[piece] for *_, piece in stretches]
        if start:
            own = [tuple(fmpq_poly(list(c))(fmpq_poly([start, 1])).coeffs()) for c in own]
        return Curve(tuple(right - start for _, right, _ in stretches[:-1]), tuple(own))


def curve_of(edge: str, cost: Cost) -> Curve:
    """Return the cost of the named edge as a curve; refuse one that is no polynomial."""
    coefficients = []
    for piece in cost.pieces:
        if not isinstance(piece.expression, Polynomial):
            raise InputError(
                f"edge {edge!r}: the cost is not piecewise polynomial, which exact proofs need; "
                "on parallel links, `asrg solve` takes it"
            )
        coefficients.append(tuple(map(to_fmpq, piece.expression.coefficients)))
    breakpoints = tuple(to_fmpq(piece.upto) for piece in cost.pieces if piece.upto is not None)
    return Curve(breakpoints, tuple(coefficients))


def horner_range(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> Interval:
    """Return bounds on the polynomial over [low, high], where 0 <= low."""
    least = most = ZERO
    for c in reversed(polynomial.coeffs()):
        least, most = min(least * low, least * high) + c, max(most * low, most * high) + c
    return least, most
