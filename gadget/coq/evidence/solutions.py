"""An exact equilibrium of a region with all the variables of its KKT conditions, for Exact.v."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import at_root
from asrg.numbers.roots import Root, ends, round_down
from gadget.coq.evidence.names import Names
from gadget.coq.layout import Region
from gadget.coq.syntax import interval, listing, numbers
from gadget.equilibria.points import ExactPoint, piece_at
from gadget.kkt.piecewise import ZERO, Interval

_DIGITS = 30


@dataclass(frozen=True)
class Solution:
    """Bounds on the variables that are not zero, and the term of the type `point`."""

    bounds: dict[int, Interval]
    text: str

    def range(self, variable: int) -> Interval:
        """Return bounds on a variable; they coincide if it is rational."""
        return self.bounds.get(variable, (ZERO, ZERO))


def exact_solution(region: Region, point: ExactPoint) -> Solution:
    """Return the point with its loads, prices, slopes, distances and slacks."""
    formulas, root = {v: p for v, p in formulas_of(region, point).items() if p}, point.root
    bounds = {v: _short_bounds(p, root) for v, p in formulas.items()}
    # Coq bounds each formula by Horner's rule, and each demand less a flow in the same way.
    limits = [(p, bounds[v]) for v, p in formulas.items()] + [
        (f, (ZERO, region.part.legs[j].demand)) for (j, _), f in point.flows.items()
    ]
    around, bits = (root.low, root.high), 4 * _DIGITS
    while not all(
        low <= (h := _horner(p, around))[0] and h[1] <= high for p, (low, high) in limits
    ):
        bits += bits // 2
        around = _outwards(ends(root.ball(bits)), abs(root.high) / 2**bits)
    entries = (
        f"Entry {v} {listing(numbers(p.coeffs()))} {interval(bounds[v])}"
        for v, p in formulas.items()
    )
    monic = listing(numbers((root.polynomial / root.polynomial.leading_coefficient()).coeffs()))
    fields = f"{monic} {interval(around)}\n  " + listing(entries, "\n   ")
    return Solution(bounds, f"Exactly (Algebraic {fields})")


def formulas_of(region: Region, point: ExactPoint) -> dict[int, fmpq_poly]:
    """Return each variable as a polynomial in the root of the point, which may be any flow."""
    part, names, root, flows = region.part, Names(region), point.root, point.flows
    values = {names.flow(*pair): f for pair, f in flows.items()}
    for e, cost in enumerate(part.costs):
        values[names.load(e)] = x = sum((flows[j, e] for j in part.users[e]), fmpq_poly())
        price, slope, _ = cost.pieces[piece_at(cost, x, root)]
        values[names.price(e)] = price(x) % root.polynomial
        values[names.slope(e)] = slope(x) % root.polynomial
    for j, leg in enumerate(part.legs):
        distance, arrival = {leg.source: fmpq_poly()}, {}
        for e in sorted(leg.edges, key=lambda e: part.ends[e]):
            tail, head = part.ends[e]
            marginal = values[names.price(e)] + flows[j, e] * values[names.slope(e)]
            arrival[e] = distance[tail] + marginal % root.polynomial
            if head not in distance or at_root(arrival[e] - distance[head], root) < 0:
                distance[head] = arrival[e]
        values |= {names.potential(j, v): p for v, p in distance.items()}
        values |= {names.slack(j, e): p - distance[part.ends[e][1]] for e, p in arrival.items()}
    return values


def _short_bounds(polynomial: fmpq_poly, root: Root) -> Interval:
    """Return decimals that hold the value strictly between them, unless it is rational."""
    if polynomial.degree() < 1:
        return polynomial[0], polynomial[0]
    value, bits = at_root(polynomial, root), 256
    while True:
        low, high = map(to_fmpq, value.enclosure(bits))
        if (high - low) * 10**_DIGITS < low:
            return _outwards((low, high), low / 10**_DIGITS)
        bits *= 2


def _outwards(bounds: Interval, step: fmpq) -> Interval:
    return round_down(bounds[0] - step, step), -round_down(-bounds[1] - step, step)


def _horner(polynomial: fmpq_poly, over: Interval) -> Interval:
    low = high = ZERO
    for c in reversed(polynomial.coeffs()):
        corners = [x * y for x in over for y in (low, high)]
        low, high = min(corners) + c, max(corners) + c
    return low, high
