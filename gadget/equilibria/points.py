"""A flow of a part as the engine holds it, and the kind whose values are exact."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any, Protocol

from flint import arb, arb_poly, fmpq, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.precision import working_precision
from asrg.numbers.reals import Real, at_root
from asrg.numbers.roots import Root, ends, real_roots
from gadget.equilibria.supports import Support, better_paths, totals_of
from gadget.kkt.conditions import Ranges, flow, number_text
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import potentials_of, runs_in_a_circle, slacks_of
from gadget.kkt.piecewise import Curve, Interval, Ratio

ORIGIN = real_roots(fmpq_poly([0, 1]))[0]


def value_at(polynomial: fmpq_poly, root: Root) -> Any:
    """Return the value as a Real; at a rational root as FLINT's rational, which is much faster."""
    return polynomial(root.low) if root.low == root.high else at_root(polynomial, root)


def piece_at(cost: Curve, total: fmpq_poly, root: Root) -> int:
    """Return the number of the cost's piece that holds at a total given in terms of a root."""
    return sum(value_at(total - point, root) > 0 for point in cost.breakpoints)


def isolating_interval(root: Root) -> list[str]:
    """Return an interval, as a certificate has it, across which the polynomial changes sign."""
    if root.low == root.high:
        return [str(root.low.floor() - 1), str(root.low.floor() + 1)]
    return [number_text(root.low), number_text(root.high)]


class Point(Protocol):
    """An equilibrium of a part, exact or within bounds."""

    @property
    def part(self) -> Part:
        """The part that this is a flow of."""

    @property
    def used(self) -> list[Pair]:
        """The pairs that carry flow."""

    @property
    def ranges(self) -> Ranges:
        """Narrow bounds on each flow."""

    def values(self) -> tuple[dict[Pair, Real], dict[Pair, Real]]:
        """Return the flows in use, and what each of those pairs pays."""

    def price(self, cost: Curve, edge: int) -> Real:
        """Return the value of a cost at an edge's total."""

    def moved(self, change: Mapping[Pair, fmpq]) -> Point:
        """Return the flow that differs from this one by the change."""

    def is_stationary(self, support: Support) -> bool:
        """Return whether the point solves the support's equations."""

    def data(self) -> dict[str, Any]:
        """Return the point as a certificate has it."""


@dataclass(frozen=True)
class ExactPoint:
    """A conserved flow whose values are polynomials in a root, which is the `form` of the flows."""

    part: Part = field(compare=False)
    root: Root
    form: tuple[tuple[str, int], ...]
    coefficients: tuple[tuple[fmpq, ...], ...]

    @staticmethod
    def of(
        part: Part, root: Root, form: Mapping[str, int], values: Sequence[fmpq_poly]
    ) -> ExactPoint:
        """Return the point with these reduced values, one for each of the part's pairs."""
        if root.low == root.high:
            return ExactPoint.rational(part, [value(root.low) for value in values])
        weights = tuple((name, weight) for name, weight in form.items() if weight)
        return ExactPoint(part, root, weights, tuple(tuple(value.coeffs()) for value in values))

    @staticmethod
    def rational(part: Part, values: Iterable[fmpq]) -> ExactPoint:
        """Return the point with these flows, one for each of the part's pairs."""
        return ExactPoint(part, ORIGIN, (), tuple((value,) if value else () for value in values))

    def __getstate__(self) -> dict[str, Any]:  # FLINT's polynomials do not pickle.
        return {name: v for name, v in vars(self).items() if name not in ("flows", "prices")}

    @cached_property
    def flows(self) -> dict[Pair, fmpq_poly]:
        """Each flow as a polynomial in the root."""
        return {
            p: fmpq_poly(list(c)) for p, c in zip(self.part.pairs, self.coefficients, strict=True)
        }

    @property
    def used(self) -> list[Pair]:
        """The pairs that carry flow."""
        return [pair for pair, c in zip(self.part.pairs, self.coefficients, strict=True) if c]

    @cached_property
    def ranges(self) -> Ranges:
        """Bounds on each flow that agree to 40 digits."""
        return {pair: self._range(pair) for pair in self.part.pairs}

    @cached_property
    def prices(self) -> list[tuple[fmpq_poly, fmpq_poly, fmpq_poly]]:
        """For each of the part's costs: its value, its left slope and its right slope."""
        part, totals, result = self.part, totals_of(self.part, self.flows), []
        for cost, e in zip(part.costs, part.carriers, strict=True):
            k = piece_at(cost, totals[e], self.root)
            on_kink = any(totals[e] == b for b in cost.kinks)
            value, left = (self._at(ratio, totals[e]) for ratio in cost.ratios[k][:2])
            right = self._at(cost.ratios[k + 1][1], totals[e]) if on_kink else left
            result.append((value, left, right))
        return result

    def values(self) -> tuple[dict[Pair, Real], dict[Pair, Real]]:
        """Return the flows in use, and what each of those pairs pays."""
        flows, curve = {pair: self.flows[pair] for pair in self.used}, self.part.curve
        return (
            {pair: at_root(f, self.root) for pair, f in flows.items()},
            {p: at_root(f * self.prices[curve[p]][0], self.root) for p, f in flows.items()},
        )

    def price(self, cost: Curve, edge: int) -> Real:
        """Return the value of a cost at an edge's total."""
        total = sum((self.flows[i, edge] for i in self.part.users[edge]), fmpq_poly())
        return at_root(self._at(cost.ratios[piece_at(cost, total, self.root)][0], total), self.root)

    def moved(self, change: Mapping[Pair, fmpq] | Mapping[Pair, fmpq_poly]) -> ExactPoint:
        """Return the flow that differs from this one by the change, in terms of the same root."""
        values = (f + change.get(pair, 0) for pair, f in self.flows.items())
        return replace(self, coefficients=tuple(tuple(value.coeffs()) for value in values))

    def is_stationary(self, support: Support) -> bool:
        """Return whether the point solves the support's equations."""
        if not set(self.used) <= set(support.pairs) or not self._is_finite():
            return False
        return not any(support.cycle_sums(self._marginal(support.pairs, 1)))

    def is_equilibrium(self) -> bool:
        """Decide the KKT conditions. Raises UndecidedError if they hold round a directed cycle."""
        part, root, used = self.part, self.root, self.used
        near = {}
        for i, e in used:
            near[i, e], high = self._range((i, e))
            demand = part.legs[i].demand
            if high < 0 or (high > demand and value_at(self.flows[i, e] - demand, root) > 0):
                return False
        if not self._is_finite():
            return False
        if not any(part.kinks) and better_paths(part, near, 20) is not None:
            return False  # Most roots miss by far, and exact signs are slow.
        right = {pair: value_at(p, root) for pair, p in self._marginal(part.pairs, 2).items()}
        if all(own[1] == own[2] for own in self.prices):
            slacks = slacks_of(part, right)
            if any(slacks[pair] for pair in used):
                return False
        else:
            left = {pair: value_at(p, root) for pair, p in self._marginal(used, 1).items()}
            for i, leg in enumerate(part.legs):
                backward = {e: left[i, e] for e in leg.edges if (i, e) in left}
                if not potentials_of(part, i, {e: right[i, e] for e in leg.edges}, backward):
                    return False
        if runs_in_a_circle(part, used):
            raise UndecidedError("flow circles on edges that cost nothing")
        return True

    def coincides_with(self, other: ExactPoint) -> bool:
        """Return whether this point's form, taken of the other's flows, leads to those flows."""
        named, modulus = {flow(p): f for p, f in other.flows.items()}, other.root.polynomial
        t = sum((weight * named[name] for name, weight in self.form), fmpq_poly())
        return (
            not self.root.polynomial(t) % modulus
            and value_at(t - self.root.low, other.root)
            >= 0
            >= value_at(t - self.root.high, other.root)
            and all(f(t) % modulus == other.flows[pair] for pair, f in self.flows.items())
        )

    def data(self) -> dict[str, Any]:
        """Return the point as a certificate has it."""
        flows = {flow(pair): [str(c) for c in p.coeffs()] for pair, p in self.flows.items() if p}
        if not self.form:
            return {"flows": flows}
        root = {
            "form": {name: str(weight) for name, weight in self.form},
            "polynomial": [str(c) for c in self.root.polynomial.coeffs()],
            "interval": isolating_interval(self.root),
        }
        return {"flows": flows, "root": root}

    def _range(self, pair: Pair) -> Interval:
        p = self.flows[pair]
        if p.degree() <= 0:
            return p[0], p[0]
        for bits in (256 << doublings for doublings in count()):
            with working_precision(bits):
                value = arb_poly([arb(c) for c in p.coeffs()])(self.root.ball(bits))
                if value.rel_accuracy_bits() > 140:
                    break
        return ends(value)

    def _at(self, ratio: Ratio, x: fmpq_poly) -> fmpq_poly:
        modulus, (top, bottom) = self.root.polynomial, ratio
        inverse = bottom if bottom.is_one() else (bottom(x) % modulus).xgcd(modulus)[1]
        return top(x) * inverse % modulus

    def _is_finite(self) -> bool:
        totals = zip(self.part.costs, totals_of(self.part, self.flows), strict=False)
        return all(c.capacity is None or value_at(x - c.capacity, self.root) < 0 for c, x in totals)

    def _marginal(self, pairs: Iterable[Pair], side: int) -> dict[Pair, fmpq_poly]:
        """Return marginal costs with the left (1) or the right (2) slope."""
        part, result = self.part, {}
        for pair in pairs:
            price, leg = self.prices[part.curve[pair]], part.legs[pair[0]]
            marginal = leg.marginal_cost(price[0], price[side], self.flows[pair])
            result[pair] = marginal % self.root.polynomial
        return result


def is_same(first: Point, second: Point) -> bool:
    """Return whether two points coincide. Unless both are exact, overlapping bounds count as that.

    The checker later proves both that listed points differ and that each case names the right one.
    """
    if first == second:
        return True
    theirs = second.ranges
    if any(high < theirs[p][0] or theirs[p][1] < low for p, (low, high) in first.ranges.items()):
        return False
    if isinstance(first, ExactPoint) and isinstance(second, ExactPoint):
        return first.coincides_with(second)
    return True


def exactly(value: fmpq) -> Real:
    """Return a rational as a Real."""
    return at_root(fmpq_poly([value]), ORIGIN)
