"""Hints that let Coq's test of sign settle the shape of each price."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from flint import fmpq, fmpq_poly

from gadget.coq.evidence.names import Names
from gadget.coq.evidence.solutions import Solution
from gadget.coq.layout import Layout, Region
from gadget.kkt.conditions import Case
from gadget.kkt.piecewise import ZERO, Curve, is_nonnegative


def squares(layout: Layout) -> Iterator[tuple[fmpq_poly, fmpq_poly]]:
    """Yield (s, q) for each s² q with a repeated root whose sign the library tests."""
    pieces = dict.fromkeys(own for curve in layout.curves for own in curve.coefficients)
    for slope in (fmpq_poly(list(own)).derivative() for own in pieces):
        for tested in (slope.derivative(), _spare(slope)):
            factors = tested.factor_squarefree()[1] if tested else []
            root = prod((p ** (power // 2) for p, power in factors), start=fmpq_poly(1))
            if root.degree() > 0:
                yield root, tested // root**2


def is_gentle(region: Region, case: Case, known: Solution) -> bool:
    """Return whether x l'' <= 2 l' from the case's loads to the solution's, where it has any."""
    for e, cost in enumerate(region.part.costs):
        least, most = known.range(Names(region).load(e))
        stretches = cost.over(min(least, case.low[f"x{e}"]), max(most, case.high[f"x{e}"]))
        if most and not all(
            is_nonnegative(_spare(cost.pieces[k][1]), low, high) for low, high, k in stretches
        ):
            return False
    return True


def rises_from_zero(cost: Curve) -> bool:
    """Return whether the slope is positive at each positive load."""
    return len(cost.coefficients[0]) > 1


def slope_floor(region: Region) -> tuple[fmpq, int]:
    """Return c > 0 and m with 2 c x^m <= l'(x) for each price of the region that rises from 0."""
    part = region.part
    rising = [both for both in zip(part.costs, part.reach, strict=True) if rises_from_zero(both[0])]
    power, least = max((len(cost.coefficients[0]) for cost, _ in rising), default=0), fmpq(1, 2)
    while not all(
        is_nonnegative(cost.pieces[k][1] - fmpq_poly([2 * least]).left_shift(power), low, high)
        for cost, most in rising
        for low, high, k in cost.over(ZERO, most)
    ):
        least **= 2
    return least, power


def _spare(slope: fmpq_poly) -> fmpq_poly:
    return 2 * slope - slope.derivative().left_shift(1)
