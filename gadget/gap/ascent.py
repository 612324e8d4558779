"""Maximise the sum of the edges' least sampled shares, by an interior-point method in floats.

The program is: maximise Σ t_e, with t_e at most the share at each sample of edge e, the flow
conserved and not negative, and the weights positive with a fixed weighted sum.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy

from gadget.algebra.floats import Pattern, Vector
from gadget.gap.samples import Samples, Shares

_MOST_STEPS = 40


class Summit(NamedTuple):
    """The unknowns reached, their shares, and the dual: a probability for each sample."""

    y: Vector
    shares: Shares
    chance: Vector


class Ascent:
    """`floor` holds the t_e. A sample's `slack` has its `chance`, and `room` its `push`."""

    def __init__(self, samples: Samples, weighted: bool) -> None:
        self.samples, self.weighted, live = samples, weighted, samples.live
        self.legs, self.leg = len(samples.demands), samples.frame.leg[live]
        self.flows, self.y = samples.flow_at[live], samples.start()
        places = [samples.flow_at, samples.head_at, samples.tail_at] + [
            samples.frame.leg
        ] * weighted
        self.at, size, nodes = numpy.concatenate(places).T, samples.size, len(samples.nodes)
        self.same_slot = numpy.tile(numpy.eye(len(live)), (len(places), len(places)))
        weights, own = numpy.arange(self.legs), self.leg if weighted else -1
        rows = numpy.stack([numpy.where(v[live] < 0, -1, v[live] + nodes) for v in places[1:3]])
        last, everything = size + nodes, numpy.arange(size + nodes + 1)
        blocks = [(self.at[:, :, None], self.at[:, None, :]), (self.flows, self.flows)]
        blocks += [(self.flows, own), (own, self.flows), (own, self.leg), (weights, weights)]
        blocks += [(everything, everything), (rows, self.flows), (self.flows, rows)]
        self.pattern = Pattern([*blocks, (last, weights), (weights, last)], last + 1)
        signs = numpy.array([[1.0], [-1.0]]) + 0 * rows
        sizes = samples.demands / samples.demands.max() * weighted
        self.constants = [numpy.where(everything < size, 1e-9, -1e-11), signs, signs, sizes, sizes]
        self.shares = samples.shares(self.y, 0.1)
        least = self.shares.value.min(axis=1)
        self.floor = least - max(abs(least).mean(), 0.02)
        self.slack = self.shares.value - self.floor[:, None]
        self.chance = 1 / self.slack / (1 / self.slack).sum(axis=1, keepdims=True)
        self.room = numpy.maximum(self._signed(self.y), 1e-9)
        self.push = (self.chance * self.slack).mean() / self.room

    def climb(self) -> Summit | None:
        """Go on until the sum is clearly positive, or known to within a fraction of itself."""
        summit, pace = None, 0.3
        for _ in range(_MOST_STEPS):
            total = self.shares.value.min(axis=1).sum()
            products = (self.chance * self.slack).sum() + self.room @ self.push
            if not numpy.isfinite(total + products):
                break
            summit, behind = Summit(self.y, self.shares, self.chance), self.floor.sum() - total
            if max(products, behind) < max(1e-7, 2 * total, -0.2 * total):
                break
            target = products / (self.slack.size + len(self.room))
            try:
                length = self._advance(
                    target * (pace if behind < products else 0.6), total, products
                )
            except numpy.linalg.LinAlgError:
                break
            pace = min(max((1 - length) ** 2, 0.05), 0.5)
        return summit

    def _signed(self, y: Vector) -> Vector:
        """Return what must stay positive: the weighted flows, and the weights."""
        return numpy.concatenate([y[self.flows] + y[self.leg] * self.samples.k, y[: self.legs]])

    def _advance(self, target: float, total: float, products: float) -> float:
        """Take Newton's step, as far as is safe, and return the share of it that was taken."""
        d_y, d_floor, d_slack = self._newton(target)
        d_room = self._signed(self.y + d_y) - self.room
        d_chance = (target - self.chance * d_slack) / self.slack - self.chance
        d_push = (target - self.push * d_room) / self.room - self.push
        primal = 0.97 / max(0.97, (-d_slack / self.slack).max(), (-d_room / self.room).max())
        dual = 0.97 / max(0.97, (-d_chance / self.chance).max(), (-d_push / self.push).max())
        for tries_left in reversed(range(6)):  # The model of the shares is only piecewise right.
            self.shares = self.samples.shares(self.y + primal * d_y, products / len(self.floor))
            expected = min(total, (self.floor + primal * d_floor).sum())
            if self.shares.value.min(axis=1).sum() > expected - products or not tries_left:
                break
            primal, dual = primal / 3, min(dual, primal)
        self.y, self.floor = self.y + primal * d_y, self.floor + primal * d_floor
        self.slack, self.room = self.slack + primal * d_slack, self.room + primal * d_room
        self.chance, self.push = self.chance + dual * d_chance, self.push + dual * d_push
        return float(min(primal, dual))

    def _newton(self, target: float) -> tuple[Vector, Vector, Vector]:
        """Return the step in the unknowns, the t_e and the slacks. The t_e are eliminated first."""
        (value, z, marginal, _), k, count = self.shares, self.samples.k, len(self.flows)
        parts = [-marginal, -z, z] + [marginal * z] * self.weighted
        gradient, stiff = numpy.concatenate(parts).swapaxes(0, 1), self.chance / self.slack
        stiffness = stiff.sum(axis=1)
        mean = gradient @ stiff[..., None] / stiffness[:, None, None]
        centred, lag = gradient - mean, value - self.floor[:, None] - self.slack
        wish = target / self.slack - stiff * lag
        pull = centred @ wish[..., None] + mean
        right = numpy.bincount(self.at.ravel() + 1, pull.ravel(), len(self.constants[0]) + 1)[1:]
        hard = self.push / self.room
        force = target / self.room - hard * (self._signed(self.y) - self.room)
        right[self.flows] += force[:count]
        right[: self.legs] += force[count:] + numpy.bincount(self.leg, force[:count] * k, self.legs)
        right[: self.legs] *= self.weighted
        block = self._curvature() + (centred * stiff[:, None]) @ centred.swapaxes(1, 2)
        mixed = hard[:count] * k
        blocks = [block, hard[:count], mixed, mixed, mixed * k, hard[count:], *self.constants]
        d_y = self.pattern.solver(blocks)(right.astype(float))[: len(self.y)]
        local = numpy.append(d_y, 0)[self.at][:, None]
        d_floor = (local @ mean)[:, 0, 0] + (1 - wish.sum(axis=1)) / stiffness
        return d_y, d_floor, (local @ gradient)[:, 0] - d_floor[:, None] + lag

    def _curvature(self) -> Vector:
        """Return how each edge's mean share bends where legs are free, with totals fixed."""
        (_, z, marginal, rates), a = self.shares, self.samples.a
        one = numpy.ones_like(z)
        inner = numpy.stack([-a, -one, one] + [marginal + a * z] * self.weighted)
        pulled, inner = (v.reshape(-1, *z.shape[1:]).swapaxes(0, 1) for v in (inner * rates, inner))
        weighed = pulled * self.chance[:, None]
        shared = weighed / (rates.sum(axis=0) + 1e-300)[:, None]
        own = self.same_slot * (weighed @ inner.swapaxes(1, 2))
        return numpy.asarray(own - shared @ pulled.swapaxes(1, 2))
