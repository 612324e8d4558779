"""A flow of a part as the engine holds it, and the kind whose values are exact."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from flint import fmpq, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import Real, at_root
from asrg.numbers.roots import Root, real_roots
from gadget.equilibria.supports import (
    Ranges,
    Support,
    totals_of,
)
from gadget.kkt.conditions import flow, number_text
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import runs_in_a_circle, slacks_of
from gadget.kkt.piecewise import Curve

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
    """An equilibrium of a part, exact or enclosed."""

    @property
    def part(self) -> Part:
        """The part that this is a flow of."""

    @property
    def used(self) -> list[Pair]:
        """The pairs that carry flow."""

    @property
    def ranges(self) -> Ranges:
        """Narrow bounds on each flow."""

    def values(self) -> tuple[dict[Pair, Real], list[Real], dict[Pair, Real]]:
        """Return the flows in use, each edge's cost per unit, and what each pair pays."""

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

    @property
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
        return {pair: _bounds(at_root(p, self.root)) for pair, p in self.flows.items()}

    def values(self) -> tuple[dict[Pair, Real], list[Real], dict[Pair, Real]]:
        """Return the flows in use, each edge's cost per unit, and what each pair pays."""
        flows, prices = self.flows, [price for price, _ in self._costs()]
        return (
            {pair: at_root(flows[pair], self.root) for pair in self.used},
            [at_root(price, self.root) for price in prices],
            {pair: at_root(flows[pair] * prices[pair[1]], self.root) for pair in self.used},
        )

    def is_stationary(self, support: Support) -> bool:
        """Return whether the point solves the support's equations."""
        return set(self.used) <= set(support.pairs) and not any(
            support.cycle_sums(self._marginal())
        )

    def is_equilibrium(self) -> bool:
        """Decide the KKT conditions. Raises UndecidedError if they hold round a directed cycle."""
        part, root = self.part, self.root
        for (i, _), f in self.flows.items():
            if value_at(f, root) < 0 or value_at(f - part.legs[i].demand, root) > 0:
                return False
        marginal = {pair: value_at(p, root) for pair, p in self._marginal().items()}
        slacks = slacks_of(part, marginal)
        if any(slacks[pair] for pair in self.used):
            return False
        if runs_in_a_circle(part, self.used):
            raise UndecidedError("flow circles on edges that cost nothing")
        return True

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

    def _costs(self) -> list[tuple[fmpq_poly, fmpq_poly]]:
        result, modulus = [], self.root.polynomial
        for cost, x in zip(self.part.costs, totals_of(self.part, self.flows), strict=True):
            value, slope, _ = cost.pieces[piece_at(cost, x, self.root)]
            result.append((value(x) % modulus, slope(x) % modulus))
        return result

    def _marginal(self) -> dict[Pair, fmpq_poly]:
        costs, modulus = self._costs(), self.root.polynomial
        return {
            (i, e): (costs[e][0] + f * costs[e][1]) % modulus for (i, e), f in self.flows.items()
        }


def is_same(first: Point, second: Point) -> bool:
    """Return whether two points coincide. Unless both are exact, overlapping bounds count as that.

    The checker later proves both that listed points differ and that each case names the right one.
    """
    if first == second:
        return True
    theirs = second.ranges
    if any(high < theirs[p][0] or theirs[p][1] < low for p, (low, high) in first.ranges.items()):
        return False
    exact = isinstance(first, ExactPoint) and isinstance(second, ExactPoint)
    return not exact or first.values()[0] == second.values()[0]


def exactly(value: fmpq) -> Real:
    """Return a rational as a Real."""
    return at_root(fmpq_poly([value]), ORIGIN)


def _bounds(value: Real) -> tuple[fmpq, fmpq]:
    bits = 256
    low, high = value.enclosure(bits)
    while (high - low) * 10**40 > max(low, -high):
        bits *= 2
        low, high = value.enclosure(bits)
    return to_fmpq(low), to_fmpq(high)
