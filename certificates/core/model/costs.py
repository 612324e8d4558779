"""A cost function in pieces, and the checker's own test of its shape."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from certificates.core.arithmetic import univariate
from certificates.core.arithmetic.quotients import Quotient
from certificates.core.arithmetic.univariate import Interval, compose, scale
from certificates.core.reading import require, written


@dataclass(frozen=True)
class Cost:
    """`pieces[k]` holds between `breakpoints[k - 1]` and `[k]`, and below the `capacity`."""

    breakpoints: tuple[Fraction, ...]
    pieces: tuple[Quotient, ...]
    capacity: Fraction | None = field(default=None, compare=False)

    def over(self, low: Fraction, high: Fraction) -> Iterator[tuple[Fraction, Fraction, Quotient]]:
        """Yield the pieces that cover [low, high], each with its stretch.

        A breakpoint alone belongs to the piece before it: the next may be out of reach, and wrong.
        """
        first = sum(point <= low and point < high for point in self.breakpoints)
        ends = [low, *(point for point in self.breakpoints if low < point < high), high]
        for position, (left, right) in enumerate(pairwise(ends), first):
            yield left, right, self.pieces[position]

    def is_finite(self, x: Fraction) -> bool:
        """Return whether x is below the capacity."""
        return self.capacity is None or x < self.capacity

    def at(self, x: Fraction, *, right: bool = False) -> tuple[Fraction, Fraction]:
        """Return the value at x, and the slope on its left or, in a window, on its right."""
        require(self.is_finite(x), "a flow may reach an edge's capacity")
        piece = self.pieces[sum(b < x or (right and b == x) for b in self.breakpoints)]
        return piece.value(x), piece.slope.value(x)

    @cached_property
    def kinks(self) -> list[Fraction]:
        """The breakpoints of a window at which the slope jumps."""
        return [b for b in self.breakpoints if self.at(b) != self.at(b, right=True)]

    def derivatives(self, low: Fraction, high: Fraction) -> tuple[Interval, Interval]:
        """Return bounds on the first and second derivative over a range without a kink."""
        require(not any(low <= b <= high for b in self.kinks), "a range holds a kink")
        slopes = self.at(low)[1], self.at(high)[1]
        bends = [end for a, b, p in self.over(low, high) for end in p.slope.slope.enclose(a, b)]
        return slopes, (max(Fraction(0), min(bends)), max(bends))

    def window(self, start: Fraction, width: Fraction) -> Cost:
        """Return x -> cost(start + x), with the pieces that matter on [0, width]."""
        stretches, shift = list(self.over(start, start + width)), univariate.make([start, 1])
        return Cost(
            tuple(right - start for _, right, _ in stretches[:-1]),
            tuple(
                Quotient(compose(p.top, shift), compose(p.bottom, shift)) if start else p
                for *_, p in stretches
            ),
            None if self.capacity is None else self.capacity - start,
        )

    def plus(self, amount: Fraction) -> Cost:
        """Return the cost plus a number."""
        pieces = (piece + Quotient(univariate.make([amount])) for piece in self.pieces)
        return replace(self, pieces=tuple(pieces)) if amount else self

    def scaled(self, factor: Fraction) -> Cost:
        """Return the cost times a number."""
        pieces = (Quotient(scale(p.top, factor), p.bottom) for p in self.pieces)
        return replace(self, pieces=tuple(pieces))


def marginal_cost(value: Fraction, slope: Fraction, flow: Fraction, nu: Fraction) -> Fraction:
    """Return L = l + ν f l', from the value l with its toll, the slope l' and the own flow f.

    ν is 1 for an atomic player, 1/n for the joint flow of n identical ones, and 0 if nonatomic.
    """
    return value + nu * flow * slope if flow else value


def require_valid_cost(cost: Cost, reach: Fraction) -> None:
    """Reject unless the cost is nonnegative, nondecreasing and convex on [0, reach].

    If it has a capacity, that must be its first pole, and the tests end there.
    """
    require(cost.capacity is None or 0 < cost.capacity <= reach, "the capacity is out of reach")
    stretches = list(cost.over(Fraction(0), cost.capacity or reach))
    for left, right, piece in stretches:
        ends = [not univariate.value(piece.bottom, x) for x in (left, right)]
        inside = univariate.count_roots(univariate.sturm_chain(piece.bottom), left, right)
        require(
            ends == [False, right == cost.capacity] and not inside,
            "the cost's first pole is not the edge's capacity",
        )
        require(
            univariate.is_nonnegative(piece.slope.slope.top, left, right), "the cost is not convex"
        )
    start, slope = cost.at(Fraction(0))
    require(start >= 0, "the cost is negative at 0")
    require(slope >= 0, "the cost decreases at 0")
    for (_, b, before), (_, _, after) in pairwise(stretches):
        require(before.value(b) == after.value(b), f"the cost jumps at {written(b)}")
        require(before.slope.value(b) <= after.slope.value(b), f"the slope falls at {written(b)}")
