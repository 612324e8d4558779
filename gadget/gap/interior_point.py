"""Maximise the sum of the edges' least sampled shares, by an interior-point method in floats.

The program is: maximise Σ t_e, with t_e at most the share at each sample of edge e, the flow
conserved and not negative, and the weights positive. Its dual gives each sample a probability.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy

from gadget.algebra.floats import Pattern, Vector
from gadget.gap.samples import Samples, Shares

_MOST_STEPS = 40
_ACCURACY = (
    0.2  # A negative optimum only guides a split or a bound, so this fraction of it will do.
)
_TO_BOUNDARY = 0.97  # The fraction of the way to the nearest bound that a step may go.


class Iterate(NamedTuple):
    """The unknowns `y`, their shares, the objective, and the samples' probabilities."""

    y: Vector
    shares: Shares
    objective: float
    probability: Vector


class InteriorPoint:
    """`floor` holds the t_e.

    Each sample's `slack` has the dual variable `probability`, and each of the weighted flows and
    weights in `room` has one in `price`.

    With `free_weights` the weights are unknowns too, with a fixed weighted sum. With a `penalty`,
    which is taken off the shares sample by sample, even that sum is free: it costs `tolerance`
    for each unit of the mean weight.
    """

    def __init__(
        self,
        samples: Samples,
        *,
        free_weights: bool,
        penalty: Vector | None = None,
        tolerance: float = 1e-7,
    ) -> None:
        self.samples, self.free_weights, self.tolerance = samples, free_weights, tolerance
        live = samples.live
        self.legs, self.leg = len(samples.demands), samples.frame.leg[live]
        self.flows, self.y = samples.flow_at[live], samples.start()
        self.penalty = 0.0 if penalty is None else penalty
        self.weight_cost = 0.0 if penalty is None else tolerance / self.legs / 10
        self._lay_out_matrix(fixed_sum=free_weights and penalty is None)
        self.shares = samples.shares(self.y, 0.1)
        least = self._values().min(axis=1)
        self.floor = least - max(abs(least).mean(), 0.02)
        self.slack = self._values() - self.floor[:, None]
        self.probability = 1 / self.slack / (1 / self.slack).sum(axis=1, keepdims=True)
        self.room = numpy.maximum(self._signed(self.y), 1e-9)
        self.price = (self.probability * self.slack).mean() / self.room

    def solve(self, enough: float = numpy.inf) -> Iterate | None:
        """Go on until the sum is `enough`, clearly positive, or known to a fraction of itself."""
        iterate, centring = None, 0.3
        for _ in range(_MOST_STEPS):
            total = float(self._values().min(axis=1).sum())
            duality_gap = (self.probability * self.slack).sum() + self.room @ self.price
            if not numpy.isfinite(total + duality_gap):
                break
            iterate = Iterate(self.y, self.shares, total, self.probability)
            excess = self.floor.sum() - total
            doubt = max(duality_gap, excess)
            if total > enough or doubt < max(self.tolerance, 2 * total, -_ACCURACY * total):
                break
            barrier = duality_gap / (self.slack.size + len(self.room))
            try:
                length = self._advance(
                    barrier * (centring if excess < duality_gap else 0.6), total, duality_gap
                )
            except numpy.linalg.LinAlgError:
                break
            centring = min(max((1 - length) ** 2, 0.05), 0.5)
        return iterate

    def _lay_out_matrix(self, *, fixed_sum: bool) -> None:
        """Place the entries of Newton's matrix: unknowns, conservation, and the weights' sum."""
        samples, live = self.samples, self.samples.live
        places = [samples.flow_at, samples.head_at, samples.tail_at]
        places += [samples.frame.leg] * self.free_weights
        self.at, size, nodes = numpy.concatenate(places).T, samples.size, len(samples.nodes)
        self.same_slot = numpy.tile(numpy.eye(len(live)), (len(places), len(places)))
        weights, own = numpy.arange(self.legs), self.leg if self.free_weights else -1
        rows = numpy.stack([numpy.where(v[live] < 0, -1, v[live] + nodes) for v in places[1:3]])
        last, everything = size + nodes, numpy.arange(size + nodes + 1)
        blocks = [(self.at[:, :, None], self.at[:, None, :]), (self.flows, self.flows)]
        blocks += [(self.flows, own), (own, self.flows), (own, self.leg), (weights, weights)]
        blocks += [(everything, everything), (rows, self.flows), (self.flows, rows)]
        self.pattern = Pattern([*blocks, (last, weights), (weights, last)], last + 1)
        signs = numpy.array([[1.0], [-1.0]]) + 0 * rows
        sizes = samples.demands / samples.demands.max() * fixed_sum
        self.constants = [numpy.where(everything < size, 1e-9, -1e-11), signs, signs, sizes, sizes]

    def _values(self) -> Vector:
        return self.shares.value - self.penalty

    def _signed(self, y: Vector) -> Vector:
        """Return what must stay positive: the weighted flows, and the weights."""
        return numpy.concatenate([y[self.flows] + y[self.leg] * self.samples.k, y[: self.legs]])

    def _advance(self, barrier: float, total: float, duality_gap: float) -> float:
        """Take Newton's step, as far as is safe, and return the fraction of it that was taken."""
        d_y, d_floor, d_slack = self._newton(barrier)
        d_room = self._signed(self.y + d_y) - self.room
        d_probability = (barrier - self.probability * d_slack) / self.slack - self.probability
        d_price = (barrier - self.price * d_room) / self.room - self.price
        primal = _longest_step((self.slack, d_slack), (self.room, d_room))
        dual = _longest_step((self.probability, d_probability), (self.price, d_price))
        for tries_left in reversed(range(6)):  # The model of the shares is only piecewise right.
            self.shares = self.samples.shares(self.y + primal * d_y, duality_gap / len(self.floor))
            expected = min(total, (self.floor + primal * d_floor).sum())
            if self._values().min(axis=1).sum() > expected - duality_gap or not tries_left:
                break
            primal, dual = primal / 3, min(dual, primal)
        self.y, self.floor = self.y + primal * d_y, self.floor + primal * d_floor
        self.slack, self.room = self.slack + primal * d_slack, self.room + primal * d_room
        self.probability = self.probability + dual * d_probability
        self.price = self.price + dual * d_price
        return min(primal, dual)

    def _newton(self, barrier: float) -> tuple[Vector, Vector, Vector]:
        """Return the step in the unknowns, the t_e and the slacks. The t_e are eliminated first."""
        (_, z, marginal, _), k, count = self.shares, self.samples.k, len(self.flows)
        parts = [-marginal, -z, z] + [marginal * z] * self.free_weights
        gradient, scaling = numpy.concatenate(parts).swapaxes(0, 1), self.probability / self.slack
        by_edge = scaling.sum(axis=1)
        mean = gradient @ scaling[..., None] / by_edge[:, None, None]
        centred, residual = gradient - mean, self._values() - self.floor[:, None] - self.slack
        estimate = barrier / self.slack - scaling * residual  # Of the next probabilities.
        slope = centred @ estimate[..., None] + mean
        right = numpy.bincount(self.at.ravel() + 1, slope.ravel(), len(self.constants[0]) + 1)[1:]
        diagonal = self.price / self.room
        force = barrier / self.room - diagonal * (self._signed(self.y) - self.room)
        right[self.flows] += force[:count]
        right[: self.legs] += force[count:] + numpy.bincount(self.leg, force[:count] * k, self.legs)
        right[: self.legs] = (right[: self.legs] - self.weight_cost) * self.free_weights
        block = self._curvature() + (centred * scaling[:, None]) @ centred.swapaxes(1, 2)
        mixed = diagonal[:count] * k
        blocks = [block, diagonal[:count], mixed, mixed, mixed * k, diagonal[count:]]
        d_y = self.pattern.solver(blocks + self.constants)(right.astype(float))[: len(self.y)]
        local = numpy.append(d_y, 0)[self.at][:, None]
        d_floor = (local @ mean)[:, 0, 0] + (1 - estimate.sum(axis=1)) / by_edge
        return d_y, d_floor, (local @ gradient)[:, 0] - d_floor[:, None] + residual

    def _curvature(self) -> Vector:
        """Return how each edge's mean share bends where legs are free, with totals fixed."""
        (_, z, marginal, rates), a = self.shares, self.samples.a
        one = numpy.ones_like(z)
        inner = numpy.stack([-a, -one, one] + [marginal + a * z] * self.free_weights)
        moved, inner = (v.reshape(-1, *z.shape[1:]).swapaxes(0, 1) for v in (inner * rates, inner))
        weighed = moved * self.probability[:, None]
        shared = weighed / (rates.sum(axis=0) + 1e-300)[:, None]
        own = self.same_slot * (weighed @ inner.swapaxes(1, 2))
        return numpy.asarray(own - shared @ moved.swapaxes(1, 2))


def _longest_step(*changes: tuple[Vector, Vector]) -> float:
    """Return the fraction of a step, at most 1, that keeps each of these vectors positive."""
    worst = max((-change / value).max() for value, change in changes)
    return float(_TO_BOUNDARY / max(_TO_BOUNDARY, worst))
