"""How far any equilibrium can lie from a flow with small regrets, on each edge whose cost rises.

docs/fleets.md argues this under "The radius of an edge", with the same letters.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

from certificates.core.arithmetic.univariate import X, add, is_nonnegative, multiply, scale
from certificates.core.model.costs import Cost
from certificates.core.reading import require

_FINEST = -4000  # The exponent of the least radius that is tried


@dataclass(frozen=True)
class Gentleness:
    """`n` atomic players, beside nonatomic ones of weight `w`, on costs with x l'' <= `c` l'.

    Where the players are `alone`, one atomic player or only nonatomic ones, any convex cost serves.
    """

    n: int
    alone: bool
    w: Fraction
    c: Fraction

    def __post_init__(self) -> None:
        require(1 <= self.w < 3 and self.c > 0, "the weight or the steepness is out of range")
        require(self.alone or (self.m0 > 0 and self.m1 >= 0), "the players are too many")

    @property
    def m0(self) -> Fraction:
        """The margin where no atomic player has flow."""
        return self.w - self.n * (1 - self.w) ** 2 / 4

    @property
    def m1(self) -> Fraction:
        """The margin where one atomic player has all the flow."""
        return self.w - ((1 + self.c - self.w) ** 2 + (self.n - 1) * (1 - self.w) ** 2) / 4

    @property
    def spread(self) -> Fraction:
        """An atomic player's flow, or the nonatomic ones' sum, moves by at most this many radii."""
        return 1 + self.n * (1 + (self.c + self.w) / 2)

    def require_gentle(self, cost: Cost, limit: Fraction) -> None:
        """Reject unless the cost rises from 0 on, and is gentle up to the limit."""
        require(not cost.pieces[0].is_constant, "the cost starts out constant, and then rises")
        if not self.alone:
            require(not cost.kinks, "several players share a kink")
            for left, right, piece in cost.over(Fraction(0), limit):
                slope = multiply(piece.slope.top, piece.slope.bottom)  # Over the bottom of l''.
                margin = add(scale(slope, self.c), scale(multiply(X, piece.slope.slope.top), -1))
                require(is_nonnegative(margin, left, right), "the cost is too steep")

    def radius(self, cost: Cost, total: Fraction, limit: Fraction, gap: Fraction) -> Fraction:
        """Return a change of the total that makes the edge's term exceed the gap, or the limit."""
        if not gap:
            return Fraction(0)

        def is_too_far(exponent: int) -> bool:
            rho = Fraction(2) ** exponent
            slope = cost.at(max(total, rho) / 3)[1]
            return self._gamma(rho / (total + rho)) * slope * rho**2 / 3 > gap

        top = limit.numerator.bit_length() - limit.denominator.bit_length() - 1
        exponents = range(_FINEST, top + 1)
        first = bisect_left(exponents, True, key=is_too_far)
        return Fraction(2) ** exponents[first] if first < len(exponents) else limit

    def _gamma(self, relative_change: Fraction) -> Fraction:
        if self.alone:
            return Fraction(1)
        b, kappa = (3 - self.w) / 2, min(self.m0, self.c**2 / 4)
        at_the_border = min(b**2 / 4, kappa * b * relative_change / 6)
        return max(min(self.m0, self.m1, Fraction(1)), at_the_border)
