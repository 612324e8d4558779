"""The best direction for a case, and the mix of flows that answers it.

A *mix* gives each edge a probability for each of its sampled totals. It is the best that chance can
do at passing for an equilibrium, and where it cheats most is where to split.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy
from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import nearest, round_down
from gadget.algebra.floats import Vector
from gadget.gap.ascent import Ascent, Summit
from gadget.gap.directions import Direction, exact_flow, power_of_ten
from gadget.gap.samples import Samples
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO


@dataclass(frozen=True)
class Mix:
    """`value` estimates the sum of the edges' lower bounds, in the frame's units.

    `cheating[e]` is what the mix gains by spreading over edge e's totals, as a share of the value.
    `kept` estimates the mean share of the ranges that a gap step would leave.
    """

    value: float
    cheating: Vector
    kept: float
    _samples: Samples
    _summit: Summit

    @cached_property
    def means(self) -> list[fmpq]:
        """The mean of each edge's total."""
        frame, offsets = self._samples.frame, (self._summit.chance * self._samples.x).sum(axis=1)
        both = zip(frame.centres, offsets.tolist(), strict=True)
        return [centre + from_float(offset) * frame.unit for centre, offset in both]

    def flows(self) -> dict[Pair, fmpq]:
        """Return the mean flows, which are about conserved."""
        z = (self._summit.chance * self._summit.shares.z).sum(axis=2)
        return self._moved(z[self._samples.live])

    @cached_property
    def direction(self) -> Direction:
        """Return the direction, in short decimals."""
        samples, y, frame = self._samples, self._summit.y, self._samples.frame
        part, old = frame.case.part, frame.direction
        weights = numpy.maximum(y[: len(part.legs)], 1e-9)
        total = self.value / samples.flow_unit / samples.cost_unit
        fine = from_float(min(1, max(abs(total) / len(part.ends), 1e-12)) / 300)
        # Rounding a flow costs its marginal cost times the error, and a potential's its flow.
        _, z, marginal, _ = self._summit.shares
        moved, dear = (
            from_float(max(1, (self._summit.chance * abs(own)).sum(axis=2)[samples.live].max()))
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
        samples, old = self._samples, self._samples.frame.direction.flow
        unit = samples.frame.unit * from_float(samples.flow_unit)
        pairs = zip(samples.pairs, changes.tolist(), strict=True)
        return {pair: old.get(pair, ZERO) + from_float(change) * unit for pair, change in pairs}


def best_mix(samples: Samples, *, weighted: bool) -> Mix | None:
    """Return the best direction with its mix; with `weighted`, the weights may change too."""
    if (summit := Ascent(samples, weighted).climb()) is None:
        return None
    y, (value, z, marginal, _), chance = summit
    chance, frame = chance / chance.sum(axis=1, keepdims=True), samples.frame
    z, marginal = (own - (chance * own).sum(axis=2, keepdims=True) for own in (z, marginal))
    cheating = -((chance * z * marginal).sum(axis=2) * y[frame.leg] * samples.live).sum(axis=0)
    least = value.min(axis=1, keepdims=True)
    total = float(least.sum())
    possible = numpy.where(value - least <= 1.3 * max(-total, 0), samples.x, numpy.nan)
    kept = (numpy.nanmax(possible, axis=1) - numpy.nanmin(possible, axis=1)) / frame.width
    return Mix(
        total * samples.flow_unit * samples.cost_unit,
        cheating / max(abs(total), 1e-6),
        float(numpy.minimum(kept + 0.1, 1).mean()),
        samples,
        summit._replace(chance=chance),
    )
