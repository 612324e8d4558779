"""The test of a stretch in integers, which are many times faster than fractions.

Only the units change. Multiply flows by F, costs by C, and W by any G > 0: each coefficient that
`holds` tests is then multiplied by F C G. The one rounding is that of `lowest`, downwards.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from fractions import Fraction
from functools import cache, reduce
from itertools import chain
from math import comb

from certificates.core.arithmetic.univariate import (
    ONE,
    Univariate,
    common_denominator,
    integers,
    make,
    multiply,
)
from certificates.core.proofs.cases import Case
from certificates.core.proofs.shares import Expansion, Share, Stretch, Term, holds
from certificates.core.reading import height, require, require_affordable, require_small

_FINE = 2**64  # A factor of C, which makes the loss by rounding negligible.

_Cleared = tuple[Expansion[int], int, int]
"""W, W l and W l' as polynomials in x, times their common denominator; that; and their bits."""


def all_hold(case: Case, share: Share[Fraction], stretches: list[Stretch[Fraction]]) -> bool:
    """Return whether the share is at least its bound on every stretch."""
    whole_share, whole_stretches, bits = _in_whole_units(share, stretches)
    costs = _ClearedCosts(case, {term.cost for term in share.terms})
    for stretch, (left, right, bound, multipliers) in zip(stretches, whole_stretches, strict=True):
        expansion, g = costs.expanded(stretch, len(share.terms), bits)
        scaled = Stretch(left, right, bound, [g * mu for mu in multipliers])
        if not holds(whole_share, scaled, expansion):
            return False
    return True


def _in_whole_units(
    share: Share[Fraction], stretches: list[Stretch[Fraction]]
) -> tuple[Share[int], list[Stretch[int]], int]:
    """Return both with flows times F and costs times C, and the most bits that a number has."""
    flows = [share.total, *chain(*(t[-2:] for t in share.terms), *(s[:2] for s in stretches))]
    costs = [
        *chain.from_iterable((t.w, t.w_nu, t.w_nu_k, t.w_rise) for t in share.terms),
        *chain.from_iterable((s.bound, *s.multipliers) for s in stretches),
    ]
    f = common_denominator(flows)
    c_over_f = common_denominator(costs) * _FINE
    c = c_over_f * f
    terms = [
        Term(
            t.cost,
            w=_times(c, t.w),
            w_nu=_times(c_over_f, t.w_nu),  # It multiplies a flow once more than the others do.
            w_nu_k=_times(c, t.w_nu_k),
            w_rise=_times(c, t.w_rise),
            low=_times(f, t.low),
            high=_times(f, t.high),
        )
        for t in share.terms
    ]
    whole = [
        Stretch(_times(f, a), _times(f, b), _times(f * c, bound), [_times(c, mu) for mu in mus])
        for a, b, bound, mus in stretches
    ]
    numerators = [number.numerator for number in (*flows, *costs)]
    bits = (f * c).bit_length() + max(max(numerators), -min(numerators)).bit_length()
    return Share(terms, _times(f, share.total)), whole, bits


def _times(unit: int, number: Fraction) -> int:
    """The unit is a multiple of the number's denominator, so this is exact."""
    top, bottom = number.as_integer_ratio()
    return top * (unit // bottom)


class _ClearedCosts:
    """Some costs of one edge, times W, the product of the squares of their denominators."""

    def __init__(self, case: Case, numbers: set[int]) -> None:
        self.case, self.costs = case, {k: case.part.costs[k] for k in numbers}
        self.by_pieces: dict[tuple[int, ...], _Cleared] = {}

    def expanded(
        self, stretch: Stretch[Fraction], legs: int, bits: int
    ) -> tuple[Expansion[int], int]:
        """Return the expansion on a stretch times some G, and G, unless that is too much work."""
        left, right, degree = stretch.left, stretch.right, len(stretch.multipliers) - 1
        in_x, denominator, cost_bits = self._at(left) if left == right else self._on(left, right)
        polynomials = [in_x.clearing, *chain(*chain(*in_x.costs.values()))]
        require(max(map(len, polynomials)) <= degree + 1, "a stretch has too few multipliers")
        (a, b), q = integers([left, right])
        size = degree * max(abs(a), abs(b), q).bit_length()
        require_small(size, degree)
        bits += size + cost_bits
        require_affordable((degree + 1) * (legs + degree * len(polynomials)), bits, bits)

        def in_s(polynomial: list[int]) -> list[int]:
            """Return the coefficients of polynomial((a + b s)/(q + q s)) (q + q s)^degree."""
            result = [0] * (degree + 1 - len(polynomial))  # Horner's rule follows.
            for n, c in enumerate(reversed(polynomial), len(result)):
                rows, lead = zip([*result, 0], [0, *result], _binomials(n), strict=True), c * q**n
                result = [a * same + b * lower + lead * one for same, lower, one in rows]
            return result

        costs = {k: [(in_s(c), in_s(d)) for c, d in own] for k, own in in_x.costs.items()}
        return Expansion(in_s(in_x.clearing), costs), denominator * q**degree

    def _at(self, x: Fraction) -> _Cleared:
        """At a single total, each cost has its value, and its least and greatest slope there."""
        extremes = {}
        for k, cost in self.costs.items():
            value, slope = cost.at(x)
            slopes = dict(self.case.kinks(k)).get(x, (slope,))
            extremes[k] = [(make([value]), make([each])) for each in slopes]
        return _over_one_denominator(ONE, extremes)

    def _on(self, left: Fraction, right: Fraction) -> _Cleared:
        """On a longer stretch, each cost is one of its pieces."""
        first = tuple(bisect_right(cost.breakpoints, left) for cost in self.costs.values())
        last = tuple(bisect_left(cost.breakpoints, right) for cost in self.costs.values())
        require(first == last, "a stretch crosses a breakpoint")
        if first not in self.by_pieces:
            pieces = {k: self.costs[k].pieces[n] for k, n in zip(self.costs, first, strict=True)}
            squares = {piece.cleared[2] for piece in pieces.values()} - {ONE}
            cleared = {}
            for k, piece in pieces.items():
                value, slope, own = piece.cleared
                others = reduce(multiply, squares - {own}, ONE)
                cleared[k] = [(multiply(value, others), multiply(slope, others))]
            self.by_pieces[first] = _over_one_denominator(reduce(multiply, squares, ONE), cleared)
        return self.by_pieces[first]


@cache
def _binomials(n: int) -> list[int]:
    return [comb(n, j) for j in range(n + 1)]


def _over_one_denominator(
    clearing: Univariate, costs: dict[int, list[tuple[Univariate, Univariate]]]
) -> _Cleared:
    coefficients = [*clearing, *chain(*chain(*chain(*costs.values())))]
    unit = common_denominator(coefficients)

    def whole(polynomial: Univariate) -> list[int]:
        return [_times(unit, c) for c in polynomial]

    scaled = {k: [(whole(c), whole(d)) for c, d in own] for k, own in costs.items()}
    return Expansion(whole(clearing), scaled), unit, unit.bit_length() + height(coefficients)
