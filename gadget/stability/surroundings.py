"""How marginal costs behave next to an equilibrium of a part, in ball arithmetic."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_poly

from asrg.numbers.roots import ends
from gadget.equilibria.jacobians import ball
from gadget.equilibria.points import Point
from gadget.kkt.conditions import total_ranges
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import distances
from gadget.kkt.piecewise import Interval, Ratio

_LENGTH_BITS = 130  # Path lengths are rounded to about the accuracy of a point's ranges.

Side = dict[int, int]
"""The piece that holds for each of an edge's costs, on one side of its total."""


class Rates(NamedTuple):
    """A leg's marginal cost on an edge changes by `total` * S + `own` * z, to first order.

    S is the change of the edge's total, and z that of the leg's flow.
    """

    total: arb
    own: arb


@dataclass(frozen=True)
class Surroundings:
    """An equilibrium's flows and costs as balls. Use it under one `working_precision`."""

    point: Point

    @property
    def part(self) -> Part:
        """The part that this is an equilibrium of."""
        return self.point.part

    @cached_property
    def flows(self) -> dict[Pair, arb]:
        """The flow of each pair that may have any."""
        return {pair: ball(*self.point.ranges[pair]) for pair in self.point.used}

    @cached_property
    def totals(self) -> list[Interval]:
        """Bounds on each edge's total."""
        return total_ranges(self.part, {pair: self.point.ranges[pair] for pair in self.point.used})

    @cached_property
    def sides(self) -> list[list[Side]]:
        """For each edge its one side, or several if the total may be at a breakpoint."""
        part, sides = self.part, []
        for (low, high), marks, own in zip(self.totals, part.marks, part.curves_on, strict=True):
            points = {k: part.costs[k].breakpoints for k in own}
            sides.append(
                [{k: bisect_left(points[k], low) for k in own}]
                + [{k: bisect_right(points[k], b) for k in own} for b in marks if low <= b <= high]
            )
        return sides

    @cached_property
    def tight(self) -> list[Pair]:
        """The pairs that may lie on a cheapest path, with any slope that a kink allows."""
        part, tight = self.part, list[Pair]()
        bare = [self._hull(k, 0) for k in range(len(part.costs))]
        used = {
            (i, e): bare[part.curve[i, e]] + f * part.legs[i].nu * self._hull(part.curve[i, e], 1)
            for (i, e), f in self.flows.items()
        }
        if not all(cost.is_finite() for cost in (*bare, *used.values())):
            return part.pairs
        level = max(cost.upper() for cost in used.values())
        unit = (level if level > 0 else arb(part.size)) / 2**_LENGTH_BITS
        rounded = [_in_units(cost, unit) for cost in bare]
        for i, leg in enumerate(part.legs):
            least, most = {}, {}
            for e in leg.edges:
                least[e], most[e] = (
                    _in_units(used[i, e], unit) if (i, e) in used else rounded[part.curve[i, e]]
                )
            best = distances(part, most, leg.source)[leg.target]
            ahead = distances(part, least, leg.source)
            behind = distances(part, least, leg.target, backward=True)
            tight += [
                (i, e)
                for e, length in least.items()
                if ahead[part.ends[e][0]] + length + behind[part.ends[e][1]] <= best
            ]
        return tight

    def is_used(self, pair: Pair) -> bool:
        """Return whether the pair is certain to carry flow."""
        return self.point.ranges[pair][0] > 0

    def jumps(self, pair: Pair) -> bool:
        """Return whether the pair's marginal cost may be at a kink. A crowd feels none."""
        i, e = pair
        return not self.part.legs[i].nonatomic and self.part.cost(pair).has_kink(*self.totals[e])

    def slope(self, pair: Pair, side: Side) -> arb:
        """Return l' for a pair."""
        k = self.part.curve[pair]
        return self._derivatives(k, side[k])[1]

    def rates(self, pair: Pair, side: Side) -> Rates:
        """Return the derivatives of the pair's marginal cost l(x) + ν f l'(x)."""
        k, nu = self.part.curve[pair], self.part.legs[pair[0]].nu
        _, slope, bend = self._derivatives(k, side[k])
        flow = self.flows.get(pair)
        return Rates(slope if flow is None else slope + flow * nu * bend, slope * nu)

    def _hull(self, k: int, order: int) -> arb:
        """Return a ball that holds a derivative of a cost on all sides."""
        sides = self.sides[self.part.carriers[k]]
        hull, *others = (self._derivatives(k, side[k])[order] for side in sides)
        for other in others:
            hull = hull.union(other)
        return hull

    def _derivatives(self, k: int, piece: int) -> list[arb]:
        if (k, piece) not in self._known:
            total = ball(*self.totals[self.part.carriers[k]])
            self._known[k, piece] = [_at(r, total) for r in self.part.costs[k].ratios[piece]]
        return self._known[k, piece]

    @cached_property
    def _known(self) -> dict[tuple[int, int], list[arb]]:
        return {}


def _at(ratio: Ratio, x: arb) -> arb:
    top, bottom = (arb_poly([arb(c) for c in p.coeffs()])(x) for p in ratio)
    return top / bottom


def _in_units(length: arb, unit: arb) -> tuple[int, int]:
    """Return whole numbers of units below and above a length that is not negative."""
    low, high = ends(length / unit)
    return max(int(low.floor()), 0), int(high.ceil())
