"""A case of a family: a range of t, and ranges for the flows and the totals of its equilibria."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.quotients import Quotient
from certificates.core.arithmetic.univariate import Interval, integers
from certificates.core.families.family import Family
from certificates.core.model.costs import Cost
from certificates.core.model.parts import Part, flow_name
from certificates.core.proofs.cases import Case
from certificates.core.proofs.gap import gap
from certificates.core.proofs.replies import reply
from certificates.core.reading import fields, items, number, quoted, require, text

_ZERO = Fraction(0)
_ROUNDS = 2  # Of narrowing by the linear equations; more gain little.
_Equation = tuple[dict[str, int], Interval]


@dataclass(frozen=True)
class FamilyCase:
    """The pairs of a t from `start` to `end` and an equilibrium of its game within the `bounds`.

    Without bounds it holds them all.
    """

    family: Family
    start: Fraction
    end: Fraction
    bounds: dict[str, Interval] | None = None

    @cached_property
    def parts(self) -> list[Part]:
        """The game at each corner."""
        return [self.family.part(*corner) for corner in self.family.corners(self.start, self.end)]

    @cached_property
    def ranges(self) -> dict[str, Interval]:
        """The range of each flow and each total."""
        if self.bounds is not None:
            return self.bounds
        part = self.parts[0]
        flows = {flow_name((i, e)): (_ZERO, self._demand(i)[1]) for i, e in part.pairs}
        return flows | {f"x{e}": (_ZERO, ceiling) for e, ceiling in enumerate(part.ceilings)}

    def corners(self) -> list[Case]:
        """Return an ordinary case with these ranges for the game at each corner."""
        low, high = ({name: ends[side] for name, ends in self.ranges.items()} for side in (0, 1))
        cases = [Case(part, [], {}, dict(low), dict(high)) for part in self.parts]
        for case in cases:
            case.bound_costs()
        return cases

    @cached_property
    def live(self) -> list[set[int]] | None:
        """For each leg, the edges outside which every path is dearer than the cheapest.

        It is None while a capacity is within reach.
        """
        corners, part, found = self.corners(), self.parts[0], []
        if any("c0" not in case.low for case in corners):
            return None
        for i, leg in enumerate(part.legs):
            prices = [
                pick(
                    c.marginal_cost((i, e), side, c.range(flow_name((i, e)))[side]) for c in corners
                )
                for e in leg.edges
                for side, pick in enumerate((min, max))
            ]
            lengths, ends = integers(prices)[0], [part.ends[e] for e in leg.edges]
            least, most = (
                [(*arc, n) for arc, n in zip(ends, lengths[s::2], strict=True)] for s in (0, 1)
            )
            before = distances(least, leg.source)
            after = distances(((head, tail, n) for tail, head, n in least), leg.target)
            limit = distances(most, leg.source)[leg.target]
            through = (before[tail] + n + after[head] for tail, head, n in least)
            found.append({e for e, n in zip(leg.edges, through, strict=True) if n <= limit})
        return found

    def pieces(self, k: int) -> list[tuple[Fraction, Fraction, list[Quotient]]]:
        """Return the stretches of cost k that so much as touch its range, with each corner's piece.

        The corners may differ in their breakpoints, and a game between them has them all.
        """
        costs, (low, high) = self._cost(k)
        points = sorted({point for cost in costs for point in cost.breakpoints})
        return [
            (start, end, [cost.pieces[bisect_right(cost.breakpoints, left)] for cost in costs])
            for left, right in zip((_ZERO, *points), (*points, high), strict=True)
            if (start := max(left, low)) <= (end := min(right, high))
        ]

    def slopes(self, k: int) -> Interval:
        """Return bounds on every slope of cost k in the case."""
        costs, (low, high) = self._cost(k)
        return min(c.at(low)[1] for c in costs), max(c.at(high, right=True)[1] for c in costs)

    def has_kink(self, k: int) -> bool:
        """Return whether cost k has a kink in its range, at some corner."""
        costs, (low, high) = self._cost(k)
        return any(low <= b <= high for cost in costs for b in cost.kinks)

    def within(self, narrower: dict[str, Interval]) -> list[FamilyCase]:
        """Return the case with these ranges and all that follows at once, unless it is empty."""
        bounds, part = self.ranges | narrower, self.parts[0]
        if not _propagate(self._equations(), bounds):
            return []
        case = replace(self, bounds=bounds)
        vars(case)["parts"] = self.parts  # They are the same, so they need not be built again.
        doubtful = [p for p in part.pairs if bounds[flow_name(p)][0] == 0 < bounds[flow_name(p)][1]]
        idle = [flow_name((i, e)) for i, e in doubtful if case.live and e not in case.live[i]]
        return case.within(dict.fromkeys(idle, (_ZERO, _ZERO))) if idle else [case]

    def _cost(self, k: int) -> tuple[list[Cost], Interval]:
        return [part.costs[k] for part in self.parts], self.ranges[f"x{self.parts[0].carriers[k]}"]

    def _demand(self, i: int) -> Interval:
        demands = [part.legs[i].demand for part in self.parts]
        return min(demands), max(demands)

    def _equations(self) -> list[_Equation]:
        """Return signed sums of variables, each with the range of its value."""
        part, equations = self.parts[0], list[_Equation]()
        for e, users in enumerate(part.users):
            flows = {flow_name((i, e)): -1 for i in users}
            equations.append(({f"x{e}": 1} | flows, (_ZERO, _ZERO)))
        for i, leg in enumerate(part.legs):
            low, high = self._demand(i)
            supplies = {leg.source: (low, high), leg.target: (-high, -low)}
            for node, (signs, _) in part.balances(i).items():
                flows = {flow_name((i, e)): sign for e, sign in signs.items()}
                equations.append((flows, supplies.get(node, (_ZERO, _ZERO))))
        return equations


def _propagate(equations: list[_Equation], bounds: dict[str, Interval]) -> bool:
    """Narrow each variable by the others of each equation. Return whether no range is empty."""
    for signs, (low, high) in equations * _ROUNDS:
        least, most = -high, -low  # Bounds on the sum less its value, which is zero
        for name, sign in signs.items():
            a, b = bounds[name]
            least, most = (least + a, most + b) if sign > 0 else (least - b, most - a)
        if least > 0 or most < 0:
            return False
        for name, sign in signs.items():
            (a, b), up, down = bounds[name], *((-least, most) if sign > 0 else (most, -least))
            if (width := b - a) > up or width > down:
                bounds[name] = max(a, b - down), min(b, a + up)
    return True


def split(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """Divide the range of t or of a variable. Both halves hold the point between them."""
    name, listed = fields(step, "variable", "at")
    point = number(listed)
    require(name == "t" or text(name) in case.ranges, f"unknown variable {quoted(name)}")
    low, high = (case.start, case.end) if name == "t" else case.ranges[name]
    require(low < point < high, "a split lies outside its range")
    if name == "t":
        return [replace(case, end=point), replace(case, start=point)]
    return case.within({name: (low, point)}) + case.within({name: (point, high)})


def at_corners(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """Take a `gap` or a `reply` step at every corner, and keep what any of them leaves possible.

    The potentials go with the costs, and the flow k with the demands. So the inequality is affine
    in each of the two, and at any t it is a convex combination of those at the corners.
    """
    kind, weights, *listed, bounds = fields(step, "kind", "for", "potentials", "flows", "bounds")
    require(kind in ("gap", "reply"), "the step is neither a gap nor a reply")
    rule, keys = (gap, ("weights", "edges")) if kind == "gap" else (reply, ("leg", "bounds"))
    corners, left = case.family.corners(case.start, case.end), list[Case]()
    ends = (sorted({corner[side] for corner in corners}) for side in (0, 1))
    potentials, flows = (
        dict(zip(own, items(data, len(own)), strict=True))
        for own, data in zip(ends, listed, strict=True)
    )
    for (costs, demands), own, data in zip(
        corners, case.corners(), items(bounds, len(corners)), strict=True
    ):
        direction = {"potentials": potentials[costs], "flow": flows[demands]}
        left += rule(own, direction | dict(zip(keys, (weights, data), strict=True)))
    if not left:
        return []
    return case.within(
        {v: (min(c.low[v] for c in left), max(c.high[v] for c in left)) for v in case.ranges}
    )
