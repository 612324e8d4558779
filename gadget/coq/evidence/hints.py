"""Hints that let Coq settle the sign of a polynomial on an interval."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from flint import fmpq, fmpq_poly

from asrg.numbers.roots import round_down
from gadget.coq.syntax import coefficients, listing, number
from gadget.kkt.piecewise import ZERO, Curve

_HALVINGS = 30  # A certificate's tangents have about 10^-6 to spare, and this finds 10^-9.


def squares(polynomials: Iterable[fmpq_poly]) -> str:
    """Return (s, q) for each polynomial s² q with a repeated root, where halving would not end."""
    found = []
    for tested in filter(None, polynomials):
        factors = tested.factor_squarefree()[1]
        root = prod((p ** (power // 2) for p, power in factors), start=fmpq_poly(1))
        if root.degree() > 0:
            found.append(f"({coefficients(root)}, {coefficients(tested // root**2)})")
    return listing(dict.fromkeys(found))


def convexity(curves: Iterable[Curve]) -> str:
    """Return the squares for the second derivatives of these prices."""
    return squares(bend for curve in curves for *_, bend in curve.pieces)


def hint(pieces: Sequence[fmpq_poly], low: fmpq, high: fmpq) -> str:
    """Return the hint for a function with these pieces, which is not negative from low to high."""
    convex = (p for p in pieces if p.degree() > 1 and min(p.coeffs()[2:]) >= 0)
    least = next((_least_at(p, low, high) for p in convex if low < high), ZERO)
    return f"(Hint {number(least)} {squares(pieces)})"


def _least_at(convex: fmpq_poly, low: fmpq, high: fmpq) -> fmpq:
    slope = convex.derivative()
    if slope(low) >= 0 or slope(high) <= 0:
        return low if slope(low) >= 0 else high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if slope(middle) < 0 else (low, middle)
    return round_down(high, high - low)
