"""The cheapest flow that can be found in a part, with prices that bound all flows from below."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from asrg.numbers.roots import nearest
from asrg.workers.deadline import Deadline
from gadget.gap.directions import power_of_ten
from gadget.kkt.piecewise import ZERO
from gadget.optimum.descent import descend
from gadget.optimum.floors import Box, Floor, floor_at, lowered, whole_box
from gadget.optimum.margins import DIGITS
from gadget.optimum.problem import Flow, Problem
from gadget.optimum.snapping import rational_guesses


@dataclass(frozen=True)
class Plan:
    """A flow within the capacities, its total cost, and prices near its marginal costs."""

    flow: Flow
    cost: fmpq
    prices: list[fmpq]

    def floor(self, problem: Problem, box: Box) -> Floor:
        """Return the lower bound that the prices give in a box."""
        return floor_at(problem, box, self.prices, problem.totals(problem.loads(self.flow)))


def plan_from(problem: Problem, start: Flow, deadline: Deadline) -> Plan | None:
    """Return a local optimum, exact if it proves rational; None if it reaches a capacity."""
    flow, prices = descend(problem, start, deadline)
    if (rounded := _plan(problem, _rounded(problem, flow), list(map(_short, prices)))) is None:
        return None
    slack = rounded.cost / 10 ** (DIGITS - 5)
    for guess in rational_guesses(problem, flow, prices):
        exact = _plan(problem, *guess)
        if exact and exact.cost <= rounded.cost + slack:
            if not problem.is_convex or not exact.cost:
                return exact
            if exact.floor(problem, whole_box(problem)).value == exact.cost:
                return exact
    return rounded


def _plan(problem: Problem, flow: Flow, prices: list[fmpq]) -> Plan | None:
    if (cost := problem.cost(flow)) is None:
        return None
    return Plan(flow, cost, prices if problem.is_convex else lowered(problem, prices))


def _rounded(problem: Problem, flow: Flow) -> Flow:
    """Return the flow in decimals, which keep the certificate short."""
    result = []
    for leg, paths in zip(problem.part.legs, flow, strict=True):
        unit = power_of_ten(leg.demand) / 10 ** (DIGITS + 5)
        own = {path: nearest(amount, unit) for path, amount in paths.items()}
        own[max(own, key=own.__getitem__)] += leg.demand - sum(own.values())
        result.append(own)
    return result


def _short(price: fmpq) -> fmpq:
    return nearest(price, power_of_ten(price) / 10 ** (DIGITS + 5)) if price > 0 else ZERO
