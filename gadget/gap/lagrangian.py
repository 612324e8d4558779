"""The Lagrangian relaxation of a case: the best direction, and the relaxed flow that is its dual.

The relaxation lets each edge carry a convex combination of flows with different totals. If even
that cannot meet the equilibrium conditions, the direction refutes the case. Otherwise the search
branches on the edge with the largest relaxation gap.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy
from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import nearest, round_down
from gadget.algebra.floats import Vector
from gadget.gap.directions import Direction, exact_flow, power_of_ten
from gadget.gap.interior_point import InteriorPoint, Iterate
from gadget.gap.samples import Samples
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO

_BOUND_ACCURACY = 0.008  # Of a range. Samples are too coarse to place a bound more finely.
_BOUND_ENOUGH = 0.04  # Of a range. The method crawls over this last bit; the next step is quicker.


@dataclass(frozen=True)
class RelaxedSolution:
    """A solution of the relaxation, in floats. It proves nothing.

    The iterate's weights have the mean 1. Below the `tolerance`, its objective counts as 0.
    """

    samples: Samples
    iterate: Iterate
    tolerance: float

    @property
    def value(self) -> float:
        """An estimate of the sum of the edges' floors, in the frame's units."""
        return self.iterate.objective * self.samples.flow_unit * self.samples.cost_unit

    @property
    def precision(self) -> fmpq:
        """The tolerance, in the part's units."""
        samples, frame = self.samples, self.samples.frame
        return (
            from_float(self.tolerance * samples.flow_unit * samples.cost_unit)
            * frame.unit
            * frame.price
        )

    @cached_property
    def gaps(self) -> Vector:
        """Each edge's relaxation gap, as a fraction of the value.

        It is by how much the convex combination undercuts the share at its mean.
        """
        y, (_, z, marginal, _), objective, probability = self.iterate
        z, marginal = (v - (probability * v).sum(axis=2, keepdims=True) for v in (z, marginal))
        weights = y[self.samples.frame.leg] * self.samples.live
        gaps = -((probability * z * marginal).sum(axis=2) * weights).sum(axis=0)
        return numpy.asarray(gaps / max(abs(objective), 10 * self.tolerance))

    @cached_property
    def kept(self) -> Vector:
        """An estimate of the fraction of each range that a gap step would leave."""
        value, samples = self.iterate.shares.value, self.samples
        near = value - value.min(axis=1, keepdims=True) <= 1.3 * max(-self.iterate.objective, 0)
        possible = numpy.where(near, samples.x, numpy.nan)
        widths = numpy.nanmax(possible, axis=1) - numpy.nanmin(possible, axis=1)
        return numpy.asarray(numpy.minimum(widths / samples.frame.width + 0.1, 1))

    @cached_property
    def totals(self) -> list[fmpq]:
        """The mean of each edge's total."""
        frame, offsets = self.samples.frame, (self.iterate.probability * self.samples.x).sum(axis=1)
        both = zip(frame.centres, offsets.tolist(), strict=True)
        return [centre + from_float(offset) * frame.unit for centre, offset in both]

    def flows(self) -> dict[Pair, fmpq]:
        """Return the mean flows, which are about conserved."""
        z = (self.iterate.probability * self.iterate.shares.z).sum(axis=2)
        return self._moved(z[self.samples.live])

    @cached_property
    def direction(self) -> Direction:
        """The best direction, in short decimals."""
        samples, frame = self.samples, self.samples.frame
        y, (_, z, marginal, _), objective, probability = self.iterate
        part, old = frame.case.part, frame.direction
        weights = numpy.maximum(y[: len(part.legs)], 1e-9)
        size = max(abs(objective), self.tolerance / 1e5)
        fine = from_float(min(1, size / len(part.ends)) / 300)
        # Rounding a flow costs its marginal cost times the error, and a potential's its flow.
        moved, dear = (
            from_float(max(1, (probability * abs(own)).sum(axis=2)[samples.live].max()))
            for own in (z, marginal)
        )
        cost_unit = frame.price * from_float(samples.cost_unit)
        grid = power_of_ten(frame.unit * from_float(samples.flow_unit) * fine / dear)
        step, potentials = power_of_ten(cost_unit * fine / moved), {}
        for node, p in zip(samples.nodes, y[-len(samples.nodes) :].tolist(), strict=True):
            change = from_float(p / weights[node[0]]) * cost_unit
            potentials[node] = nearest(old.potentials.get(node, ZERO) + change, step)
        flows = self._moved(y[samples.flow_at[samples.live]] / weights[frame.leg[samples.live]])
        short = tuple(
            round_down(w, w * fine / moved / dear) for w in map(from_float, weights.tolist())
        )
        return Direction(exact_flow(part, flows, grid), potentials, short, grid)

    def _moved(self, changes: Vector) -> dict[Pair, fmpq]:
        samples, old = self.samples, self.samples.frame.direction.flow
        unit = samples.frame.unit * from_float(samples.flow_unit)
        pairs = zip(samples.pairs, changes.tolist(), strict=True)
        return {pair: old.get(pair, ZERO) + from_float(change) * unit for pair, change in pairs}


def relax(samples: Samples, *, free_weights: bool) -> RelaxedSolution | None:
    """Solve the relaxation. Free weights refute more, as they can single out some legs."""
    return _solution(InteriorPoint(samples, free_weights=free_weights))


def extreme_total(samples: Samples, e: int, *, upper: bool) -> tuple[RelaxedSolution, float] | None:
    """Maximise or minimise an edge's total in the relaxation.

    Returns the solution, and the fraction of the edge's range that its direction leaves.
    """
    x, width = samples.x[e], samples.frame.width[e]
    # At this scale the best weights lie on either side of 1, where the method starts.
    unmoved = numpy.arange(samples.size) < len(samples.demands)
    gap = -samples.shares(samples.start() * unmoved, 1).value.min(axis=1).sum()
    own = samples.a[:, e].max(axis=0).mean() * (width / samples.flow_unit) ** 2
    scale = float(max(own / 2, gap, 5e-4))
    penalty = numpy.zeros_like(samples.x)
    penalty[e] = scale * (x - x.min() if upper else x.max() - x) / width
    method = InteriorPoint(
        samples, free_weights=True, penalty=penalty, tolerance=_BOUND_ACCURACY * scale
    )
    if (solution := _solution(method, enough=-_BOUND_ENOUGH * scale)) is None:
        return None
    return solution, -solution.iterate.objective / solution.tolerance * _BOUND_ACCURACY


def _solution(method: InteriorPoint, enough: float = numpy.inf) -> RelaxedSolution | None:
    if (iterate := method.solve(enough)) is None:
        return None
    y, shares, objective, probability = iterate
    scale = float(y[: method.legs].mean())
    shares = shares._replace(value=shares.value / scale)
    probability = probability / probability.sum(axis=1, keepdims=True)
    iterate = Iterate(y / scale, shares, objective / scale, probability)
    return RelaxedSolution(method.samples, iterate, method.tolerance / scale)
