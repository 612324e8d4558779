"""An equilibrium that has no exact form, but proved bounds that can be narrowed on demand."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from flint import arb, fmpq

from asrg.errors import UndecidedError
from asrg.numbers.reals import Real, enclosed
from gadget.equilibria.jacobians import ball
from gadget.equilibria.points import exactly
from gadget.equilibria.supports import Support
from gadget.kkt.conditions import Ranges, total_ranges
from gadget.kkt.parts import Pair, Part
from gadget.kkt.piecewise import ZERO, Curve, Interval

DIGITS = 45
_BITS_AT_HAND = 200
_Bounds = tuple[Ranges, list[Interval]]


@dataclass(frozen=True, eq=False)
class BoundedPoint:
    """An equilibrium within `ranges`, as `proof` shows.

    `narrower(digits)` gives proved bounds on an equilibrium nearby, or None. With a `support`, the
    point is known to solve that support's equations.
    """

    part: Part
    ranges: Ranges
    proof: dict[str, Any]
    narrower: Callable[[int], Ranges | None]
    support: Support | None = None
    _refined: dict[int, _Bounds | None] = field(default_factory=dict)

    @cached_property
    def used(self) -> list[Pair]:
        """The pairs that may carry flow."""
        return [pair for pair, (_, high) in self.ranges.items() if high]

    def values(self) -> tuple[dict[Pair, Real], dict[Pair, Real]]:
        """Return the flows in use, and what each of those pairs pays."""
        return (
            {pair: self._real(pair, None, pair[1]) for pair in self.used},
            {pair: self._real(pair, self.part.cost(pair), pair[1]) for pair in self.used},
        )

    def price(self, cost: Curve, edge: int) -> Real:
        """Return the value of a cost at an edge's total."""
        return self._real(None, cost, edge)

    def is_stationary(self, support: Support) -> bool:
        """Return whether the point is known to solve the support's equations."""
        return self.support is not None and set(self.support.pairs) == set(support.pairs)

    def moved(self, change: Mapping[Pair, fmpq]) -> BoundedPoint:
        """Return the flow that differs from this one by the change."""
        narrower = partial(_narrower_moved, self.narrower, change)
        return BoundedPoint(self.part, _moved(self.ranges, change), {}, narrower)

    def data(self) -> dict[str, Any]:
        """Return the point as a certificate has it."""
        return self.proof

    def _real(self, pair: Pair | None, cost: Curve | None, edge: int) -> Real:
        """Return a flow, a cost per unit, or their product; each grows with every flow."""
        low, high = self._ends(pair, cost, edge, 0)
        if low == high:
            return exactly(low)
        return enclosed(partial(self._ball, (low, high), (pair, cost, edge)))

    def _ball(self, at_hand: Interval, what: tuple[Any, Any, int], bits: int) -> arb:
        return ball(*(at_hand if bits <= _BITS_AT_HAND else self._ends(*what, bits)))

    def _ends(self, pair: Pair | None, cost: Curve | None, edge: int, bits: int) -> Interval:
        flows, totals = self._bounds(bits)
        low, high = flows[pair] if pair else (fmpq(1), fmpq(1))
        if cost is None:
            return low, high
        return low * cost.at(totals[edge][0])[0], high * cost.at(totals[edge][1])[0]

    def _bounds(self, bits: int) -> _Bounds:
        """Return bounds on flows and totals. Narrower ones must lie within the certificate's."""
        digits = bits // 3 if bits else 0
        if digits not in self._refined:
            self._refined[digits] = None  # Every flow asks, so a failure is remembered too.
            inner = self.narrower(digits) if digits else self.ranges
            if inner and all(
                low <= inner[pair][0] and inner[pair][1] <= high
                for pair, (low, high) in self.ranges.items()
            ):
                self._refined[digits] = inner, total_ranges(self.part, inner)
        if (bounds := self._refined[digits]) is None:
            raise UndecidedError("the bounds on an equilibrium could not be narrowed")
        return bounds


def _moved(ranges: Ranges, change: Mapping[Pair, fmpq]) -> Ranges:
    return {p: (a + change.get(p, ZERO), b + change.get(p, ZERO)) for p, (a, b) in ranges.items()}


def _narrower_moved(
    narrower: Callable[[int], Ranges | None], change: Mapping[Pair, fmpq], digits: int
) -> Ranges | None:
    ranges = narrower(digits)
    return ranges and _moved(ranges, change)
