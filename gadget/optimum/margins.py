"""The planner's marginal costs, made continuous and finite so that Newton's method applies.

A kink becomes a ramp that is too narrow to show in the result, and near a capacity a cost goes on
as a parabola.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.kkt.piecewise import ZERO, Curve
from gadget.optimum.problem import Problem

DIGITS = 60
RAMP = fmpq(1, 10**DIGITS)
"""Half the width of a ramp, as a share of the kink's total."""


@dataclass(frozen=True)
class Margins:
    """What one more unit that pays a cost adds to the total (`prices`), and each cost's slope.

    `bends[e]` sums load times second derivative over the edge's costs. It is huge if `on_ramp`.
    """

    prices: list[fmpq]
    slopes: list[fmpq]
    bends: list[fmpq]
    on_ramp: bool


@dataclass(frozen=True)
class Smoothed:
    """A problem whose costs are parabolas beyond the share `wall` of their capacities."""

    problem: Problem
    wall: fmpq

    @property
    def bits(self) -> int:
        """The working precision. A place within a ramp takes twice the digits, and more."""
        return (14 if any(self.problem.part.kinks) else 8) * DIGITS

    def short(self, value: fmpq) -> fmpq:
        """Return the value, rounded to the working precision."""
        return value and round_down(value, abs(value) / (1 << self.bits))

    def at(self, loads: Sequence[fmpq]) -> Margins:
        """Return the margins when each cost has that load."""
        problem, part = self.problem, self.problem.part
        prices, slopes, bends, on_ramp = [ZERO] * len(loads), [ZERO] * len(loads), [], False
        for x, own in zip(problem.totals(loads), part.curves_on, strict=True):
            rise = bend = ZERO
            for k in own:
                prices[k], slopes[k], second, ramp = self._derivatives(part.costs[k], x)
                rise += (loads[k] + problem.fixed[k]) * slopes[k]
                bend += (loads[k] + problem.fixed[k]) * second
                on_ramp |= ramp
            bends.append(bend)
            for k in own:
                prices[k] = self.short(prices[k] + rise)
        return Margins(prices, slopes, bends, on_ramp)

    def is_beyond_wall(self, loads: Sequence[fmpq]) -> bool:
        """Return whether some total lies where its cost is not the true one."""
        totals = zip(self.problem.part.costs, self.problem.totals(loads), strict=False)
        return any(c.capacity is not None and x > c.capacity * self.wall for c, x in totals)

    def _derivatives(self, cost: Curve, x: fmpq) -> tuple[fmpq, fmpq, fmpq, bool]:
        inside = x if cost.capacity is None else min(x, cost.capacity * self.wall)
        ratios, beyond = cost.ratios[cost.piece_at(inside)], x - inside
        value, slope, bend = (top(inside) / bottom(inside) for top, bottom in ratios)
        for b in cost.kinks:
            if abs(x - b) <= b * RAMP:
                left = cost.at(b)[1]
                bend = (cost.at(b, right=True)[1] - left) / (2 * b * RAMP)
                return value, left + bend * (x - b + b * RAMP), bend, True
        return value + (slope + bend * beyond / 2) * beyond, slope + bend * beyond, bend, False
