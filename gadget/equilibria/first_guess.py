"""A first guess at an equilibrium, by an interior-point method in floats. It proves nothing.

Flows are fractions of their demands, and totals of their reach. Each step solves one sparse
system in the potentials and the totals, so tens of thousands of flows take seconds.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import product

import numpy
from flint import fmpq, fmpq_poly

from asrg.numbers.rationals import from_float
from asrg.workers.reporting import report
from gadget.algebra.floats import Pattern, Vector
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import cheapest_path
from gadget.kkt.piecewise import ZERO

Guess = tuple[dict[Pair, fmpq], dict[int, fmpq]]
"""Approximate flows on the pairs that seem to be in use, and the totals that seem to be kinks."""

_MOST_STEPS = 200


def rough_equilibria(part: Part) -> Iterator[Guess]:
    """Yield guesses, with ever fewer small flows.

    Constant costs are nudged apart, so that among tied equilibria the guess is a corner. An edge
    that ties with no slope, as x^4 does at 0, gets a flow that is false but far from small.
    """
    try:
        with numpy.errstate(all="ignore"):
            model = _Model(part)
            at = _follow_central_path(model)
    except OverflowError:
        return
    pins = {e: b for n, (e, b) in enumerate(model.kinks) if at.past[n] + at.short[n] < 1e-7}
    level = model.level(at, *model.costs(at.totals)[:2])
    busy = at.fractions > at.slacks / level
    arrived = (at.fractions * at.slacks).mean() < 1e-8 * level
    floors = (0, 1e-5, 1e-3, 0.01, 0.03, 0.1, 0.25) if arrived else (0,)
    for used in dict.fromkeys(tuple(numpy.flatnonzero(busy & (at.fractions > f))) for f in floors):
        fractions = {part.pairs[n]: from_float(at.fractions[n]) for n in used}
        yield (
            {pair: part.legs[pair[0]].demand * fraction for pair, fraction in fractions.items()},
            pins,
        )


@dataclass
class _Iterate:
    """At a kink, `blend` leads from the left slope to the right one.

    The total is `past` the kink less `short` of it, and each is complementary to an end of `blend`.
    """

    fractions: Vector
    slacks: Vector
    totals: Vector
    potentials: Vector
    blend: Vector
    past: Vector
    short: Vector

    def moved(self, change: _Iterate, length: float) -> _Iterate:
        names = (field.name for field in fields(self))
        return _Iterate(*(getattr(self, name) + length * getattr(change, name) for name in names))


class _Model:
    """The KKT system in arrays over the pairs, with costs in a typical unit."""

    def __init__(self, part: Part) -> None:
        self.leg, self.edge = numpy.array(part.pairs).T
        self.curve, self.carrier = numpy.array([*part.curve.values()]), numpy.array(part.carriers)
        self.weight = numpy.array(
            [float(part.legs[i].demand / part.reach[e]) for i, e in part.pairs]
        )
        self.own = self.weight * numpy.array([float(leg.nu) for leg in part.legs])[self.leg]
        self.has_pole = numpy.array([c.capacity is not None for c in part.costs[: len(part.ends)]])
        rows = [(i, v) for i, leg in enumerate(part.legs) for v in part.nodes(i) if v != leg.source]
        place = {row: n for n, row in enumerate(rows)}
        self.tail, self.head = (
            numpy.array([place.get((i, part.ends[e][side]), -1) for i, e in part.pairs])
            for side in (0, 1)
        )
        self.demand = numpy.array([float(v == part.legs[i].target) for i, v in rows])
        constant = numpy.array([not cost.degree(0) for cost in part.costs])[self.curve]
        self.nudge = 1e-7 * constant * (1 + self.edge * 0.618034 % 1)
        ends, totals = (self.head, self.tail, len(rows) + self.edge), numpy.arange(len(part.ends))
        blocks = [*product(ends, ends), (self.head, self.head), (len(rows) + totals,) * 2]
        self.pattern = Pattern(blocks, len(rows) + len(totals))
        self._read_costs(part, _typical_cost(part))

    def _read_costs(self, part: Part, unit: fmpq) -> None:
        pieces, marks, jumps = [], [], []
        self.kinks = [(e, b) for e, own in enumerate(part.kinks) for b in own]
        for k, (cost, e) in enumerate(zip(part.costs, part.carriers, strict=True)):
            stretch = fmpq_poly([0, part.reach[e]])
            for (top, bottom), *_ in cost.ratios:
                below = bottom(stretch)
                size = max(map(abs, below.coeffs()))
                pieces += [(top(stretch) / size / unit).coeffs(), (below / size).coeffs()]
            marks.append([b / part.reach[e] for b in cost.breakpoints])
            for b in cost.kinks:
                jump = (cost.at(b, right=True)[1] - cost.at(b)[1]) * part.reach[e] / unit
                jumps.append((self.kinks.index((e, b)), k, float(jump)))
        self.coefficients = _padded(pieces, 0).reshape(len(pieces) // 2, 2, -1)
        self.marks = _padded(marks, numpy.inf)
        self.first_piece = numpy.cumsum([0, *(len(own) + 1 for own in marks[:-1])])
        self.kink_edge = numpy.array([e for e, _ in self.kinks], dtype=int)
        self.kink_total = numpy.array([float(b / part.reach[e]) for e, b in self.kinks])
        table = numpy.array(jumps).reshape(-1, 3)
        self.jump_kink, self.jump_curve = table[:, :2].astype(int).T
        self.jump = table[:, 2]

    def costs(self, totals: Vector) -> tuple[Vector, Vector, Vector]:
        """Return each cost with two derivatives; beyond the reach it goes straight on."""
        x = numpy.clip(totals, 0, 1)[self.carrier]
        rows = self.coefficients[self.first_piece + (self.marks < x[:, None]).sum(axis=1)]
        value, first, second = numpy.zeros((3, 2, len(x)))
        for c in rows.T[::-1]:  # Horner's rule, for numerators and denominators at once.
            value, first, second = value * x + c, first * x + value, second * x + 2 * first
        cost = value[0] / value[1]
        slope = (first[0] - cost * first[1]) / value[1]
        bend = (second[0] - 2 * slope * first[1] - cost * second[1]) / value[1]
        beyond = totals[self.carrier] - x
        return cost + slope * beyond, slope, numpy.maximum(bend, 0) * (beyond == 0)

    def by_jumps(self, amounts: Vector) -> Vector:
        """Return for each cost the sum over its kinks of the slope's jump times an amount."""
        terms = self.jump * amounts[self.jump_kink]
        return numpy.bincount(self.jump_curve, terms, len(self.carrier)).astype(float)

    def rise(self, potentials: Vector) -> Vector:
        padded = numpy.append(potentials, 0)
        return numpy.asarray(padded[self.head] - padded[self.tail])

    def inflow(self, flows: Vector) -> Vector:
        size = len(self.demand) + 1
        into, out = (numpy.bincount(ends + 1, flows, size) for ends in (self.head, self.tail))
        return (into - out)[1:].astype(float)

    def level(self, at: _Iterate, cost: Vector, slope: Vector) -> float:
        """Return about what a leg pays per unit, given the costs and their slopes there."""
        marginal = cost[self.curve] + at.fractions * self.own * slope[self.curve]
        return max(float(at.fractions @ marginal / (self.leg[-1] + 1)), 1e-7)


def _padded(rows: list[list[fmpq]], filler: float) -> Vector:
    width = max(1, *map(len, rows))
    return numpy.array([[*map(float, row), *[filler] * (width - len(row))] for row in rows])


def _typical_cost(part: Part) -> fmpq:
    """Return about the cost of an edge on a cheapest path when edges are fairly loaded."""
    fraction = fmpq(1, 2) if len(part.legs) < 20 else fmpq(10, len(part.legs))
    loaded = [
        c.at(part.reach[e] * fraction)[0] for c, e in zip(part.costs, part.carriers, strict=True)
    ]
    lengths = {e: loaded[part.curve[0, e]] for e in part.legs[0].edges}
    cheapest = max((lengths[e] for e in cheapest_path(part, 0, lengths)), default=ZERO)
    return cheapest or max(loaded) or part.size


def _follow_central_path(model: _Model) -> _Iterate:
    start = min(0.25, 1 / numpy.sqrt(len(model.has_pole)))
    totals, half = numpy.full(len(model.has_pole), start), numpy.full(len(model.kinks), 0.5)
    slacks = 1 + abs(model.costs(totals)[0])[model.curve]
    fractions = numpy.full(len(slacks), start)
    at = _Iterate(fractions, slacks, totals, numpy.zeros(len(model.demand)), half, half, half)
    crawls = 0
    for count in range(_MOST_STEPS):
        report(f"guessing an equilibrium, step {count + 1}")
        try:
            change = _newton_step(model, at)
        except numpy.linalg.LinAlgError:
            break
        if change is None:
            break
        room = [
            (at.fractions, change.fractions),
            (at.slacks, change.slacks),
            (at.blend, change.blend),
        ]
        room += [(1 - at.blend, -change.blend), (at.past, change.past), (at.short, change.short)]
        room.append((0.6 * (1 - at.totals)[model.has_pole], -change.totals[model.has_pole]))
        limits = [(-step / value).max(initial=0) / 0.95 for value, step in room]
        length = 1 / max(1, *limits, 4 * abs(change.fractions).max())
        crawls = crawls + 1 if length < 0.01 else 0  # Costs that are not monotone can trap it.
        if not length > 1e-12 or crawls > 5:
            break
        at = at.moved(change, length)
    return at


def _newton_step(model: _Model, at: _Iterate) -> _Iterate | None:
    """Return Newton's step towards the next point of the path, or None at its end."""
    cost, slope, bend = model.costs(at.totals)
    edge, curve, level = model.edge, model.curve, model.level(at, cost, slope)
    beyond = at.totals[model.kink_edge] - model.kink_total
    slope = slope + model.by_jumps(at.blend - (beyond > 0))
    own = at.fractions * model.own
    dual = cost[curve] + own * slope[curve] + model.nudge - model.rise(at.potentials)
    primal = model.demand - model.inflow(at.fractions)
    excess = at.totals - numpy.bincount(edge, at.fractions * model.weight)
    off = [primal, excess, (dual - at.slacks) / (level + at.slacks), beyond - at.past + at.short]
    error = max(abs(own).max(initial=0) for own in off)
    products = [at.fractions * at.slacks / level, at.past * (1 - at.blend), at.short * at.blend]
    gap = numpy.concatenate(products).mean()
    if not gap > 1e-16 or not numpy.isfinite(error):
        return None
    target = gap * min(0.7, max(0.1, error / max(gap, 1e-6) / 10))

    give = 1 / (at.past / (1 - at.blend) + at.short / at.blend)
    drift = (beyond - target / (1 - at.blend) + target / at.blend) * give
    by_total = slope[curve] + own * (bend + model.by_jumps(give))[curve]
    ease = 1 / (slope[curve] * model.own + at.slacks / at.fractions + 1e-12 * level)
    offset = ease * (target * level / at.fractions - dual - own * model.by_jumps(drift)[curve])
    # A fraction changes by offset + ease * (the change in its rise - by_total * that in its total).
    into, out_of = (1.0, -1.0, -model.weight), (ease, -ease, -ease * by_total)
    blocks = [a * b for a, b in product(into, out_of)] + [1e-14 * ease, numpy.ones(len(excess))]
    right = [primal - model.inflow(offset), numpy.bincount(edge, offset * model.weight) - excess]
    solution = model.pattern.solver(blocks)(numpy.concatenate(right))
    potentials, totals = solution[: len(primal)], solution[len(primal) :]

    fractions = offset + ease * (model.rise(potentials) - by_total * totals[edge])
    blend = totals[model.kink_edge] * give + drift
    return _Iterate(
        fractions,
        (target * level - at.slacks * fractions) / at.fractions - at.slacks,
        totals,
        potentials,
        blend,
        (target + at.past * blend) / (1 - at.blend) - at.past,
        (target - at.short * blend) / at.blend - at.short,
    )
