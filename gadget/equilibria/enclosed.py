"""An equilibrium of too high a degree for algebra: the only stationary flow in a small box."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from asrg.errors import UndecidedError
from asrg.numbers.reals import Real, enclosed
from asrg.numbers.roots import round_down
from gadget.equilibria.points import exactly
from gadget.equilibria.supports import (
    Ranges,
    Support,
    ball,
    corners,
    jacobian,
    marginal_costs,
    newton,
    precondition,
    total_ranges,
)
from gadget.kkt.conditions import number_text
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import (
    distances,
    runs_in_a_circle,
)
from gadget.kkt.piecewise import ZERO

_BOX_DIGITS = 45


@dataclass(frozen=True, eq=False)
class EnclosedPoint:
    """The only stationary flow of a support whose chords are within `radius` of `centre`."""

    support: Support
    centre: list[fmpq]
    radius: fmpq
    proof: dict[str, Any]
    _refined: dict[int, Ranges] = field(default_factory=dict)

    @property
    def part(self) -> Part:
        """The part that this is a flow of."""
        return self.support.part

    @property
    def used(self) -> list[Pair]:
        """The pairs that carry flow."""
        return self.support.pairs

    @cached_property
    def ranges(self) -> Ranges:
        """The bounds on each flow that the certificate proves."""
        return self.support.ranges(self.centre, self.radius)

    def values(self) -> tuple[dict[Pair, Real], list[Real], dict[Pair, Real]]:
        """Return the flows in use, each edge's cost per unit, and what each pair pays."""

        def real(pair: Pair | None, edge: int | None) -> Real:
            """Return a flow, a cost per unit, or their product; each grows with every flow."""

            def at(corner: dict[Pair, fmpq]) -> fmpq:
                value = fmpq(1) if pair is None else corner[pair]
                if edge is None:
                    return value
                total = sum((corner[i, edge] for i in self.part.users[edge]), ZERO)
                return value * self.part.costs[edge].at(total)[0]

            low, high = map(at, box)
            if low == high:
                return exactly(low)
            return enclosed(lambda bits: ball(*map(at, corners(self._narrowed(bits)))))

        box = corners(self.ranges)
        return (
            {pair: real(pair, None) for pair in self.used},
            [real(None, e) for e in range(len(self.part.ends))],
            {pair: real(pair, pair[1]) for pair in self.used},
        )

    def is_stationary(self, support: Support) -> bool:
        """Return whether the point solves the support's equations."""
        return set(self.used) == set(support.pairs)

    def is_equilibrium(self) -> bool:
        """Return whether the KKT inequalities hold throughout the box."""
        part, support, ranges = self.part, self.support, self.ranges
        if not all(
            ranges[i, e][0] > 0 and ranges[i, e][1] <= part.legs[i].demand for i, e in self.used
        ):
            return False
        least, most = (marginal_costs(part, corner) for corner in corners(ranges))
        for i, leg in enumerate(part.legs):
            unused = {e: least[i, e] for e in leg.edges if e not in support.edges[i]}
            for start in support.routes[i]:
                detours = distances(part, unused, start)
                for end in support.routes[i].keys() & detours:
                    walk = support.between(i, start, end).items()
                    if detours[end] < sum(most[p] if sign > 0 else -least[p] for p, sign in walk):
                        return False
        return not runs_in_a_circle(part, self.used)

    def data(self) -> dict[str, Any]:
        """Return the point as a certificate has it."""
        return {
            "support": self.support.edges,
            "centre": list(map(number_text, self.centre)),
            **self.proof,
        }

    def _narrowed(self, bits: int) -> Ranges:
        """Return bounds from a smaller box inside this one, which so holds the same point."""
        digits = bits // 3
        if digits <= _BOX_DIGITS + 10:
            return self.ranges if bits <= 128 else self._narrowed(256)
        if digits not in self._refined:
            inner = enclose(self.support, self.centre, digits)
            if inner is None or any(
                abs(a - b) + inner.radius > self.radius
                for a, b in zip(inner.centre, self.centre, strict=True)
            ):
                raise UndecidedError("the box round an equilibrium could not be narrowed")
            self._refined[digits] = inner.ranges
        return self._refined[digits]


def enclose(
    support: Support, start: Sequence[fmpq], digits: int = _BOX_DIGITS
) -> EnclosedPoint | None:
    """Return a box of about that many digits that passes Krawczyk's test, if one is near start."""
    part, flows = support.part, support.flows(start)
    least = min(flows[pair] for pair in support.pairs)
    if least <= 0 or not support.cycles:
        return None
    lost = (max(leg.demand for leg in part.legs) / least).ceil().bit_length() // 3 + 1
    centre = newton(support, start, digits + lost + 8) if lost < 400 else None
    if centre is None:
        return None
    radius = round_down(unit := least / fmpq(10) ** digits, unit)
    ranges, size = support.ranges(centre, radius), len(centre)
    with ctx.workprec(512):
        residual = arb_mat(size, 1, support.cycle_sums(marginal_costs(part, support.flows(centre))))
        matrix = jacobian(support, ranges, total_ranges(part, ranges))
        for places in (6, 20, 60):
            if found := precondition(matrix, places):
                shifts = (arb_mat(found.inverse) * residual).entries()
                spreads = (found.error * arb_mat(size, 1, [radius] * size)).entries()
                if all(abs(a) + b < arb(radius) for a, b in zip(shifts, spreads, strict=True)):
                    return EnclosedPoint(support, centre, radius, found.data([radius] * size))
    return None
