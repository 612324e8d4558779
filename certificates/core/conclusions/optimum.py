"""Bounds on the least total cost, and on that of the equilibria. docs/anarchy.md argues them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.univariate import Interval
from certificates.core.checker import Proved
from certificates.core.conclusions.payments import Payments
from certificates.core.model.costs import Cost
from certificates.core.model.parts import Pair, Part
from certificates.core.proofs.gap import read_direction
from certificates.core.reading import fields, index, items, number, numbers, place, require, table

_BITS = 256
_ZERO = Fraction(0)


@dataclass(frozen=True)
class Totals:
    """Bounds on the `least` total cost of any flow, and on the `best` and the `worst` equilibrium.

    Those two are among the listed equilibria, and None if some part lists none.
    """

    least: Interval
    best: Interval | None
    worst: Interval | None


def total_costs(proved: Proved, data: Any) -> Totals:
    """Return the bounds that the data proves. Each is a sum over the copies, which are apart."""
    payments = Payments(proved, _BITS)
    edges, forced = proved.game.edges, proved.forced
    tolls = sum(edges[edge].toll * sum(forced[edge].values()) for edge in payments.uncontested)
    sums = [[sum(payments.fixed.values(), _ZERO) - tolls] * 2 for _ in range(3)]
    for k, entries in enumerate(items(data, len(proved.parts))):
        own = proved.parts[k]
        enclosures = [known.enclosure(_BITS) for known in own.equilibria]
        for n, entry in enumerate(items(entries, len(own.copies))):
            bill = _without_tolls(payments, k, n)
            with place(f"optimum: part {k}, copy {n}"):
                flow, steps = fields(entry, "flow", "proof")
                least = bill.lower_bound(steps), bill.upper_bound(flow)
                listed = [bill.over(flows) for flows in enclosures]
            for side in (0, 1):
                ends = [bounds[side] for bounds in listed] or [_ZERO]
                for row, amount in zip(sums, (least[side], min(ends), max(ends)), strict=True):
                    row[side] += own.copies[n].scale * amount
    least, best, worst = ((low, high) for low, high in sums)
    if all(part.equilibria for part in proved.parts):
        return Totals(least, best, worst)
    return Totals(least, None, None)


def _without_tolls(payments: Payments, k: int, n: int) -> _Bill:
    """Return the total cost in copy n of part k. The part's costs hold tolls, which are no cost."""
    part, copy = payments.proved.parts[k].part, payments.proved.parts[k].copies[n]
    tolls = [payments.proved.game.edges[edge].toll / copy.scale for edge in copy.edges]
    costs = (cost.plus(-tolls[e]) for cost, e in zip(part.costs, part.carriers, strict=True))
    bill = _Bill(replace(part, costs=tuple(costs)), [defaultdict(Fraction) for _ in tolls])
    for role in payments.roles[k][n].values():
        for e, demand, cost in role.crossings:
            bill.crossing[e][cost.plus(-tolls[e])] += demand
    return bill


@dataclass(frozen=True)
class _Bill:
    """What all pay in a copy. `crossing[e]` has each cost and demand of those with no choice."""

    part: Part
    crossing: list[dict[Cost, Fraction]]

    def over(self, flows: Mapping[Pair, Interval]) -> Interval:
        """Return bounds on the total cost, which grows with every flow."""
        totals, bounds = self.part.totals(flows), []
        for side in (0, 1):
            loads = [_ZERO] * len(self.part.costs)
            for pair, ends in flows.items():
                loads[self.part.pairs[pair]] += ends[side]
            terms = [*zip(self.part.carriers, self.part.costs, loads, strict=True)]
            terms += [(e, *each) for e, own in enumerate(self.crossing) for each in own.items()]
            bounds.append(sum((y * cost.at(totals[e][side])[0] for e, cost, y in terms), _ZERO))
        return bounds[0], bounds[1]

    def upper_bound(self, data: Any) -> Fraction:
        """Return the total cost of a flow that carries every demand."""
        flow, _ = read_direction(self.part, range(len(self.part.legs)), data, {})
        require(self.part.is_acyclic(pair for pair in flow if flow[pair]), "the flow circles")
        return self.over({pair: (amount, amount) for pair, amount in flow.items()})[1]

    def lower_bound(self, steps: Any) -> Fraction:
        """Return the least of the bounds for boxes of totals, which are listed depth first."""
        boxes, bounds = [[(_ZERO, ceiling) for ceiling in self.part.ceilings]], []
        for step in items(steps):
            require(boxes, "the proof goes on after its last box")
            box = boxes.pop()
            if "split" in table(step):
                edge, point = fields(step, "split", "at")
                (low, high), cut = box[e := index(edge, len(box))], number(point)
                require(low < cut < high, "a split lies outside its range")
                boxes += [[*box[:e], half, *box[e + 1 :]] for half in ((cut, high), (low, cut))]
            else:
                given = fields(step, "prices", "tangents")
                bounds.append(self._in_box(box, *(numbers(g, len(self.part.costs)) for g in given)))
        require(not boxes, "a box has no bound")
        return max(_ZERO, min(bounds))

    def _in_box(self, box: list[Interval], prices: list[Fraction], at: list[Fraction]) -> Fraction:
        """The legs pay the prices, at least those of cheapest paths, and each edge the rest."""
        part, bound = self.part, _ZERO
        require(min(prices) >= 0, "a price is negative")
        for leg in part.legs:
            arcs = ((*part.ends[part.carriers[k]], prices[k]) for k in leg.curves)
            bound += leg.demand * distances(arcs, leg.source)[leg.target]
        for curves, limits in zip(part.curves, box, strict=True):
            bound += min(self._rest(k, prices[k], at[k], *limits) for k in curves)
        return bound

    def _rest(self, k: int, price: Fraction, t: Fraction, a: Fraction, b: Fraction) -> Fraction:
        """Bound x (cost(x) - price), plus what crosses, on [a, b] by its two tangents at t."""
        require(a <= t <= b, "a tangent lies outside its range")
        own, ends = self.part.costs[k], []
        paying = [(own, t), *self.crossing[self.part.carriers[k]].items()]
        value = sum(amount * cost.at(t)[0] for cost, amount in paying) - price * t
        for end in (a, b):
            rise = sum(amount * cost.at(t, right=end > t)[1] for cost, amount in paying)
            ends.append(value + (own.at(t)[0] + rise - price) * (end - t))
        return min(value, *ends)
