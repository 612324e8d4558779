"""The checker's lower bound on the total cost, from prices, for totals in a box."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from gadget.kkt.paths import distances
from gadget.kkt.piecewise import ZERO, Interval
from gadget.optimum.problem import Problem, price_of

Box = tuple[Interval, ...]
_HALVINGS = 30


@dataclass(frozen=True)
class Floor:
    """No flow in a box costs less than `value`, as a price and a tangent for each cost show."""

    value: fmpq
    prices: list[fmpq]
    tangents: list[fmpq]


def whole_box(problem: Problem) -> Box:
    """Return the range of each total."""
    return tuple((ZERO, reach) for reach in problem.part.reach)


def floor_at(problem: Problem, box: Box, prices: list[fmpq], totals: Sequence[fmpq]) -> Floor:
    """Return the bound from these prices. A tangent touches at the given total if that is best."""
    part, value, tangents = problem.part, ZERO, [ZERO] * len(prices)
    for i, leg in enumerate(part.legs):
        value += leg.demand * price_of(problem.cheapest(i, prices), prices)
    for e, own in enumerate(problem.chosen):
        found = {k: _best_tangent(problem, k, prices[k], box[e], totals[e]) for k in own}
        value += min(bound for bound, _ in found.values())
        for k, (_, t) in found.items():
            tangents[k] = t
    return Floor(value, prices, tangents)


def lowered(problem: Problem, prices: list[fmpq]) -> list[fmpq]:
    """Return lower prices that leave every cheapest path's price as it is; they bound better."""
    part, needed = problem.part, [ZERO] * len(prices)
    for leg in part.legs:
        lengths = {e: prices[k] for e, k in zip(leg.edges, leg.curves, strict=True)}
        far = distances(part, lengths, leg.source)
        for e, k in zip(leg.edges, leg.curves, strict=True):
            tail, head = (min(far[node], far[leg.target]) for node in part.ends[e])
            needed[k] = max(needed[k], head - tail)
    return needed


def _best_tangent(
    problem: Problem, k: int, price: fmpq, limits: Interval, hint: fmpq
) -> tuple[fmpq, fmpq]:
    """Return a lower bound on what the edge costs beyond the price, and where its tangent is."""
    part, (low, high) = problem.part, limits
    e, own = part.carriers[k], part.costs[k]
    crossing = [(part.costs[j], problem.fixed[j]) for j in part.curves_on[e] if problem.fixed[j]]

    def slope(t: fmpq, *, right: bool) -> fmpq:
        rise = sum((y * cost.at(t, right=right)[1] for cost, y in [(own, t), *crossing]), ZERO)
        return own.at(t)[0] + rise - price

    def bound(t: fmpq) -> tuple[fmpq, fmpq]:
        value = sum((y * cost.at(t)[0] for cost, y in [(own, t), *crossing]), -price * t)
        return value + min(ZERO, *(slope(t, right=end > t) * (end - t) for end in limits)), t

    points = [hint, low, high, *part.kinks[e]]
    if not problem.is_convex or not own.is_finite(hint):
        left, right = low, high
        for _ in range(_HALVINGS):
            middle = (left + right) / 2
            left, right = (middle, right) if slope(middle, right=True) < 0 else (left, middle)
        points.append(left)
    return max(bound(t) for t in points if low <= t <= high and own.is_finite(t))
