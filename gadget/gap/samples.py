"""The edges' shares of the gap at sampled totals, as functions of the direction.

The unknowns are the weights w, and w times the changes in the flow and in the potentials. In these
each share is concave. Arrays go by slot, edge and sample.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy
from flint import fmpq

from gadget.algebra.floats import Indices, Vector, median
from gadget.gap.frames import Frame, multiplier
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import shortest_tree

_NEAR_POLE = numpy.array([0.98, 0.995, 0.999, 0.99999])  # Fractions of the way to a capacity.
_POLE_MARGIN = 0.1
"""The nearest sample to a capacity carries this much less flow than its costs belong to. So the
share's leading term at the pole is positive with room to spare, and not just barely."""


class Shares(NamedTuple):
    """Each sample's least share, the z and the r + a z that attain it, and how readily z moves."""

    value: Vector
    z: Vector
    marginal: Vector
    rates: Vector


class Samples:
    """A frame at its samples `x`, in units in which a typical range and slope are 1.

    The unknowns are numbered: weights, flows by `pairs`, potentials by `nodes`. The tables whose
    names end in `_at` give the numbers by slot and edge, with -1 for none.
    The samples crowd towards each edge's `focus`, by that many halvings of the distance.
    """

    def __init__(self, frame: Frame, focus: Sequence[fmpq], halvings: int) -> None:
        self.frame, self.live, part = frame, frame.leg >= 0, frame.case.part
        self.x, spans = _samples(frame, focus, halvings)
        powers = (self.x / frame.width[:, None])[..., None] ** numpy.arange(frame.degree + 1)
        values = numpy.einsum("ejfm,ejm->efj", frame.coefficients[spans], powers)
        a, r = frame.terms(numpy.arange(len(self.x)), values / values[:, :1])
        slopes = median(a.max(axis=0))
        energies = slopes * frame.width**2  # An idle steep edge has next to none, and sets no unit.
        if (rising := energies > 1e-9 * energies.max()).any():
            self.flow_unit = float(median(frame.width[rising]))
            self.cost_unit = float(median(slopes[rising])) * self.flow_unit
        else:
            self.flow_unit, self.cost_unit = float(frame.width.max()), float(abs(r).max()) or 1.0
        # The method needs some slope everywhere, but none that would count over a wide range.
        least = 1e-4 / numpy.clip(frame.width / self.flow_unit, 1, 1e4)[:, None] ** 2
        self.a = numpy.maximum(a * (self.flow_unit / self.cost_unit), least)
        self.r, self.total = r / self.cost_unit, (self.x + frame.offset[:, None]) / self.flow_unit
        at_pole = frame.ends_at_pole(spans, frame.span_right[spans])
        nearest = at_pole & (self.x == self.x.max(axis=1, keepdims=True))
        self.total -= nearest * (_POLE_MARGIN * frame.width / self.flow_unit)[:, None]
        self.low, self.high = (v[..., None] / self.flow_unit for v in (frame.low, frame.high))
        self.movable, self.narrowness = self.high > self.low, 1 / (self.high - self.low + 1e-12)
        self.k = frame.k[self.live] / self.flow_unit
        self.demands = numpy.array([float(leg.demand / frame.unit) for leg in part.legs])
        self.demands /= self.flow_unit
        self.pairs = [frame.slots[e][n] for n, e in numpy.argwhere(self.live).tolist()]
        ends = ((i, v) for i, e in self.pairs for v in part.ends[e] if v != part.legs[i].source)
        self.nodes, first_node = list(dict.fromkeys(ends)), len(part.legs) + len(self.pairs)
        place = {node: first_node + n for n, node in enumerate(self.nodes)}
        self.flow_at, self.tail_at, self.head_at = numpy.full((3, *frame.leg.shape), -1)
        self.flow_at[self.live] = numpy.arange(len(part.legs), first_node)
        for side, table in enumerate((self.tail_at, self.head_at)):
            table[self.live] = [place.get((i, part.ends[e][side]), -1) for i, e in self.pairs]
        self.size = first_node + len(self.nodes)

    def start(self) -> Vector:
        """Return unknowns near the frame's own direction, with some flow on every pair."""
        y, leg = numpy.zeros(self.size), self.frame.leg[self.live]
        weights = numpy.array([*map(float, self.frame.direction.weights)])
        y[: len(weights)] = weights = weights / weights.mean()
        inner = _inner_flow(self.frame.case.part, tuple(self.pairs)) * self.demands[leg] - self.k
        fraction = numpy.minimum(0.3, 0.01 / self.demands)
        y[self.flow_at[self.live]] = (weights * fraction)[leg] * inner
        return y

    def shares(self, y: Vector, barrier: float) -> Shares:
        """Return the shares. A leg at a bound gets the rate that the barrier leaves it."""
        y = numpy.append(y, 0)
        w, change = (
            numpy.where(self.live, y[self.frame.leg], 1)[..., None],
            y[self.flow_at][..., None],
        )
        a = w * self.a
        b = w * self.r - change * self.a - (y[self.head_at] - y[self.tail_at])[..., None]
        mu = multiplier(a, b, self.low, self.high, self.total)
        pull = mu - b
        z = numpy.minimum(numpy.maximum(pull / (2 * a), self.low), self.high)
        value = ((a * z - pull) * z - change * self.r).sum(axis=0) + mu * self.total
        pressure = abs(pull - 2 * a * z)
        resistance = pressure * numpy.maximum(pressure / barrier, self.narrowness)
        return Shares(value, z, self.r + self.a * z, self.movable / (2 * a + resistance))


def _samples(frame: Frame, focus: Sequence[fmpq], halvings: int) -> tuple[Vector, Indices]:
    """Return for each edge equally many totals, as offsets from its centre, and their spans."""
    rows: list[list[tuple[float, int]]] = [[] for _ in frame.width]
    lefts, rights = frame.span_left.tolist(), frame.span_right.tolist()
    middles = frame.offsets(focus).tolist()
    even = numpy.linspace(0, 1, 1 + 3 * min(max(3, frame.degree), 12))
    steps = [0, *(sign / 24 / 2**n for n in range(halvings) for sign in (-1, 1))]
    for n, span in enumerate(frame.spans):
        left, right, width = lefts[n], rights[n], frame.width[span.edge]
        places = even if right - left > width / 3 else even[::3] if left < right else even[:1]
        if not frame.case.part.costs[span.edge].is_finite(span.right):
            places = numpy.concatenate([places[:-1], _NEAR_POLE])
        near = (middles[span.edge] + float(width) * step for step in steps)
        close = [x for x in near if left < x < left + (right - left) * places[-1]]
        rows[span.edge] += [(x, n) for x in (*(left + (right - left) * places).tolist(), *close)]
    longest = max(map(len, rows))
    table = numpy.array([(row * longest)[:longest] for row in rows])
    return table[..., 0], table[..., 1].astype(int)


@lru_cache(maxsize=16)
def _inner_flow(part: Part, pairs: tuple[Pair, ...]) -> Vector:
    """Return fractions of the demands that use every one of the pairs which lies on some walk."""
    fractions: dict[Pair, float] = dict.fromkeys(pairs, 0.0)
    edges: dict[int, list[int]] = defaultdict(list)
    for i, e in pairs:
        edges[i].append(e)
    for i, own in edges.items():
        leg, lengths = part.legs[i], dict.fromkeys(own, 1)
        trees = [
            shortest_tree(part, lengths, *end) for end in ((leg.source, False), (leg.target, True))
        ]
        own = [e for e in own if all(part.ends[e][side] in trees[side] for side in (0, 1))]
        for side, tree in enumerate(trees):  # One walk leads to each edge, and on from it.
            walks = Counter(part.ends[e][side] for e in own)
            for node, e in reversed([*tree.items()][1:]):
                fractions[i, e] += walks[node] / len(own)
                walks[part.ends[e][side]] += walks[node]
        for e in own:
            fractions[i, e] += 1 / len(own)
    return numpy.array([*fractions.values()])
