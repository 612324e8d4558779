"""The least total cost of one part, as a problem for a planner who routes every leg."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from gadget.kkt.parts import Leg, Part
from gadget.kkt.paths import cheapest_path
from gadget.kkt.piecewise import ZERO, Curve

Path = tuple[int, ...]
"""The numbers of the costs that are paid along a path."""
Flow = list[dict[Path, fmpq]]
"""For each leg, its paths with their amounts."""
Crossing = tuple[int, Curve, fmpq]
"""An edge, and the cost and the demand of players who have no choice but to cross it."""


@dataclass(frozen=True)
class Problem:
    """A part in which legs that the planner need not tell apart are one, and so are equal costs.

    Besides the legs' flow, `fixed[k]` units pay cost k. Leg i of the original part is within leg
    `leg_of[i]`, and its cost k is `cost_of[k]`.
    """

    part: Part
    fixed: list[fmpq]
    leg_of: list[int]
    cost_of: list[int]

    @cached_property
    def chosen(self) -> list[list[int]]:
        """For each edge, the costs that some leg pays."""
        paid = set(self.cost_of)
        return [[k for k in own if k in paid] for own in self.part.curves_on]

    @property
    def is_convex(self) -> bool:
        """Whether all legs pay alike on each edge, which makes the total cost convex."""
        return all(len(own) == 1 for own in self.chosen)

    def loads(self, flow: Flow) -> list[fmpq]:
        """Return how much of the legs' flow pays each cost."""
        loads = [ZERO] * len(self.fixed)
        for paths in flow:
            for path, amount in paths.items():
                for k in path:
                    loads[k] += amount
        return loads

    def totals(self, loads: Sequence[fmpq]) -> list[fmpq]:
        """Return the legs' flow on each edge."""
        return [sum((loads[k] for k in own), ZERO) for own in self.chosen]

    def cost(self, flow: Flow) -> fmpq | None:
        """Return what all pay together, or None if the flow reaches a capacity."""
        totals = self.totals(loads := self.loads(flow))
        at = [(c, totals[e]) for c, e in zip(self.part.costs, self.part.carriers, strict=True)]
        if not all(cost.is_finite(x) for cost, x in at):
            return None
        terms = zip(loads, self.fixed, at, strict=True)
        return sum(((load + fixed) * cost.at(x)[0] for load, fixed, (cost, x) in terms), ZERO)

    def cheapest(self, i: int, prices: Sequence[fmpq] | Sequence[float]) -> Path:
        """Return a leg's cheapest path, at a price for each cost."""
        leg = self.part.legs[i]
        lengths = {e: prices[k] for e, k in zip(leg.edges, leg.curves, strict=True)}
        return tuple(self.part.curve[i, e] for e in cheapest_path(self.part, i, lengths))


def problem_of(part: Part, crossings: Iterable[Crossing] = ()) -> Problem:
    """Return the problem of a part that some players cross without a choice."""
    paid = list(zip(part.carriers, part.costs, strict=True))
    crossed = {(e, cost): demand for e, cost, demand in crossings}
    numbers = {key: k for k, key in enumerate(dict.fromkeys([*paid, *crossed]))}
    cost_of, demands, kinds = [numbers[key] for key in paid], dict[Leg, fmpq](), []
    for leg in part.legs:
        curves = tuple(cost_of[k] for k in leg.curves or leg.edges)
        kinds.append(kind := replace(leg, demand=ZERO, curves=curves, count=1, nonatomic=False))
        demands[kind] = demands.get(kind, ZERO) + leg.demand
    merged = Part(
        part.ends,
        tuple(cost for _, cost in numbers),
        part.reach,
        tuple(replace(kind, demand=demand) for kind, demand in demands.items()),
        tuple(e for e, _ in numbers)[len(part.ends) :],
    )
    place = {kind: i for i, kind in enumerate(demands)}
    fixed = [crossed.get(key, ZERO) for key in numbers]
    return Problem(merged, fixed, [place[kind] for kind in kinds], cost_of)


def price_of(path: Path, prices: Sequence[fmpq]) -> fmpq:
    """Return the sum of the prices along a path."""
    return sum((prices[k] for k in path), ZERO)


def difference(path: Path, other: Path) -> dict[int, int]:
    """Return how the load of each cost changes when a unit moves to the path from the other."""
    ours, theirs = set(path), set(other)
    return dict.fromkeys(ours - theirs, 1) | dict.fromkeys(theirs - ours, -1)
