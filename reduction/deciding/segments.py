"""Look for a witness on a segment of equilibria whose costs differ, as they do on a kink."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from asrg.errors import UndecidedError
from asrg.numbers.rationals import to_fmpq
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.product import Product
from reduction.knowledge import Knowledge


def with_best_on_segment(known: Knowledge, bound: Fraction) -> Knowledge:
    """Add the equilibrium on the line of a rational segment that would keep all within the bound.

    Costs are taken to change linearly, as they do while the edges' totals stay the same. The point
    may lie beyond the segment's ends, so it is tested. It is only a further option for the search.
    """
    if known.far_end is None:
        return known
    part, end = known.far_end
    start = known.product.points[part][0]
    if not (isinstance(start, ExactPoint) and isinstance(end, ExactPoint)) or start.form:
        return known
    both = _with(known, part, end).product
    before, after = (
        both.equilibrium([position * (k == part) for k, _ in both.slots]).costs
        for position in (0, 1)
    )
    step = Fraction(0)
    for player, cost in before.items():
        excess, slope = (amount.enclosure()[1] for amount in (cost - bound, after[player] - cost))
        if excess > 0 and slope:
            step = max(step, -excess / slope, key=abs)
    first, last = start.flows, end.flows
    flows = [(first[pair] + (last[pair] - first[pair]) * to_fmpq(step))[0] for pair in first]
    point = ExactPoint.rational(start.part, flows)
    with suppress(UndecidedError):
        if step and point.is_equilibrium():
            return _with(known, part, point)
    return known


def _with(known: Knowledge, part: int, point: Point) -> Knowledge:
    points, entries = list(known.product.points), list(known.entries)
    points[part] = (points[part][0], point)
    entries[part] = {"equilibria": [each.data() for each in points[part]]}
    product = Product(known.product.split, tuple(points))
    return replace(known, product=product, entries=tuple(entries), checked=False)
