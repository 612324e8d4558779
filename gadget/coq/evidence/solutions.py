"""An exact equilibrium of a part with all the variables of its KKT conditions, for Exact.v."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from flint import fmpq, fmpq_poly

from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import at_root
from asrg.numbers.roots import Root, composed, ends, round_down
from gadget.coq.evidence.names import variable
from gadget.coq.layout import PlacedPart
from gadget.coq.syntax import coefficients, interval, listing
from gadget.equilibria.points import piece_at
from gadget.kkt.conditions import flow, slack
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO, Interval

_DIGITS = 40  # More than the 128 bits to which the checker bounds a known equilibrium.


@dataclass(frozen=True)
class KKTPoint:
    """Bounds on the variables that are not zero, and the term of the type `point`.

    If the solution is exact, `formulas` has those variables as polynomials in a root of `modulus`.
    """

    bounds: dict[str, Interval]
    text: str
    formulas: dict[str, fmpq_poly] = field(default_factory=dict)
    modulus: fmpq_poly | None = None

    def range(self, name: str) -> Interval:
        """Return bounds on a variable; they coincide if it is rational."""
        return self.bounds.get(name, (ZERO, ZERO))


def exact_solution(placed: PlacedPart, root: Root, flows: Mapping[Pair, fmpq_poly]) -> KKTPoint:
    """Return the flows, given in the root, with their loads, prices, distances and slacks."""
    formulas = {v: p for v, p in formulas_of(placed, root, flows).items() if p}
    bounds = {v: _short_bounds(p, root) for v, p in formulas.items()}
    # Coq bounds each formula by Horner's rule, and each demand less a flow in the same way.
    limits = [(p, bounds[v]) for v, p in formulas.items()] + [
        (f, (ZERO, placed.part.legs[j].demand)) for (j, _), f in flows.items()
    ]
    around, bits = (root.low, root.high), 4 * _DIGITS
    while not all(
        low <= (h := _horner(p, around))[0] and h[1] <= high for p, (low, high) in limits
    ):
        bits += bits // 2
        around = outwards(ends(root.ball(bits)), abs(root.high) / 2**bits)
    entries = (
        f"Entry {variable(v)} {coefficients(p)} {interval(bounds[v])}" for v, p in formulas.items()
    )
    monic = coefficients(root.polynomial / root.polynomial.leading_coefficient())
    fields = f"{monic} {interval(around)}\n  " + listing(entries, "\n   ")
    return KKTPoint(bounds, f"Exactly (Algebraic {fields})", formulas, root.polynomial)


def formulas_of(
    placed: PlacedPart, root: Root, flows: Mapping[Pair, fmpq_poly]
) -> dict[str, fmpq_poly]:
    """Return each variable as a polynomial in the root. The flows need not be an equilibrium."""
    part, values = placed.part, {flow(pair): f for pair, f in flows.items()}
    for e, cost in enumerate(part.costs):
        values[f"x{e}"] = x = sum((flows[j, e] for j in part.users[e]), fmpq_poly())
        price, slope, _ = cost.pieces[piece_at(cost, x, root)]
        values[f"c{e}"], values[f"d{e}"] = composed(price, x, root), composed(slope, x, root)
    for j, leg in enumerate(part.legs):
        distance, arrival = {leg.source: fmpq_poly()}, {}
        for e in placed.upwards(j):
            tail, head = part.ends[e]
            marginal = values[f"c{e}"] + leg.nu * flows[j, e] * values[f"d{e}"]
            arrival[e] = distance[tail] + marginal % root.polynomial
            if head not in distance or at_root(arrival[e] - distance[head], root) < 0:
                distance[head] = arrival[e]
        values |= {f"p{j}.{v}": p for v, p in distance.items()}
        values |= {slack((j, e)): p - distance[part.ends[e][1]] for e, p in arrival.items()}
    return values


def _short_bounds(polynomial: fmpq_poly, root: Root) -> Interval:
    """Return decimals that hold the value strictly between them, unless it is rational."""
    if polynomial.degree() < 1:
        return polynomial[0], polynomial[0]
    value, bits = at_root(polynomial, root), 256
    while True:
        low, high = map(to_fmpq, value.enclosure(bits))
        if (high - low) * 10**_DIGITS < low:
            return outwards((low, high), low / 10**_DIGITS)
        bits *= 2


def outwards(bounds: Interval, step: fmpq) -> Interval:
    """Return short decimals that hold the interval, with about a step to spare at each end."""
    return round_down(bounds[0] - step, step), -round_down(-bounds[1] - step, step)


def _horner(polynomial: fmpq_poly, over: Interval) -> Interval:
    low = high = ZERO
    for c in reversed(polynomial.coeffs()):
        corners = [x * y for x in over for y in (low, high)]
        low, high = min(corners) + c, max(corners) + c
    return low, high
