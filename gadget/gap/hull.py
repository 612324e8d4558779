"""The direction that makes the gap's lower bound greatest, by an interior-point method in floats.

Each edge is sampled at some totals. The dual gives each sample a probability: it is the best that
a mix of flows on each edge can do at passing for an equilibrium, and shows where to split.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy
from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.algebra.floats import Entries, Indices, Vector, solver_for
from gadget.gap.directions import Direction, exact_flow, nearest, power_of_ten
from gadget.gap.frames import Frame, multiplier
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import shortest_tree
from gadget.kkt.piecewise import ZERO

_MOST_STEPS = 40
_EVEN = numpy.linspace(0, 1, 33)
_CLOSE = numpy.array([-1 / 64, -1 / 200, 0, 1 / 200, 1 / 64])
_NEAR_POLE = numpy.array([0.95, 0.98, 0.995, 0.999])


@dataclass(frozen=True)
class Mix:
    """The best direction found, and the mix that answers it.

    `value` estimates the sum of the lower bounds, in the frame's units. `cheating[e]` is what the
    mix gains by spreading over edge e's totals. `kept[e]` estimates the
    share of the range that a gap step would leave.
    """

    direction: Direction
    value: float
    flows: dict[Pair, fmpq]
    means: list[fmpq]
    cheating: Vector
    kept: Vector


def best_mix(frame: Frame, *, weighted: bool = False) -> Mix | None:
    """Return the best direction near the frame's; with `weighted`, the weights may change too."""
    with numpy.errstate(all="ignore"):
        problem = _Problem(frame, weighted)
        return problem.solve()


class _Problem:
    """Maximise Σ t_e, with t_e at most the share at each sample of edge e.

    The unknowns are the weights w, and w times the changes in the flow and in the potentials. In
    these the share is concave. Rows are samples, by edge and column.
    """

    def __init__(self, frame: Frame, weighted: bool) -> None:
        self.frame, self.weighted, part = frame, weighted, frame.case.part
        x, spans = _samples(frame)
        powers = (x / frame.width[:, None])[..., None] ** numpy.arange(frame.degree + 1)
        values = numpy.einsum("ejfm,ejm->efj", frame.coefficients[spans], powers)
        a, r = frame.terms(numpy.arange(len(x)), values / values[:, :1])
        self.x, self.live = x, frame.leg >= 0
        middle = numpy.median(a.max(axis=2), axis=1)
        energies = middle * frame.width**2
        self.flow_unit = (
            float(numpy.median(frame.width[energies > 0])) if energies.any() else frame.width.max()
        )
        self.cost_unit = (
            float(numpy.median(middle[energies > 0])) * self.flow_unit
            if energies.any()
            else abs(r).max() + 1e-9
        )
        self.a = numpy.maximum(a * (self.flow_unit / self.cost_unit), 1e-4)
        self.r = r / self.cost_unit
        self.k, self.low, self.high = (v / self.flow_unit for v in (frame.k, frame.low, frame.high))
        self.span = numpy.maximum(self.high - self.low, 1e-12)[:, None]
        self.movable = (self.high > self.low)[:, None]
        self.total = (x + frame.offset[:, None]) / self.flow_unit
        self.pairs = [pair for own in frame.slots for pair in own]
        self.nodes = list(
            dict.fromkeys(
                (i, v) for i, e in self.pairs for v in part.ends[e] if v != part.legs[i].source
            )
        )
        legs, first_node = len(part.legs), len(part.legs) + len(self.pairs)
        place = {node: first_node + n for n, node in enumerate(self.nodes)}
        self.flow_at, self.tail_at, self.head_at = numpy.full((3, *frame.leg.shape), -1)
        self.flow_at[self.live] = numpy.arange(legs, first_node)
        for side, table in enumerate((self.tail_at, self.head_at)):
            table[self.live] = [place.get((i, part.ends[e][side]), -1) for i, e in self.pairs]
        demands = numpy.array([float(leg.demand / frame.unit) for leg in part.legs])
        self.demands = demands[frame.leg[self.live]] / self.flow_unit
        self.sizes = demands / demands.max()
        self.legs, self.size = legs, first_node + len(self.nodes)

    def shares(self, y: Vector, blur: float) -> tuple[Vector, Vector, Vector, Vector]:
        """Return the share at each sample, the z and r + a z that attain it, and z's rates."""
        y = numpy.append(y, 0)
        w, change = numpy.where(self.live, y[self.frame.leg], 1)[:, None], y[self.flow_at][:, None]
        a = w * self.a
        b = w * self.r - change * self.a - (y[self.head_at] - y[self.tail_at])[:, None]
        low, high = self.low[:, None], self.high[:, None]
        mu = multiplier(a, b, low, high, self.total)[..., None]
        wanted = (mu - b) / (2 * a)
        z = numpy.minimum(numpy.maximum(wanted, low), high)
        value = ((a * z + b - mu) * z - change * self.r).sum(axis=2) + mu[..., 0] * self.total
        # A leg at a bound gets the rate that a barrier would leave it, which damps the steps.
        pressure = 2 * a * abs(wanted - z)
        resistance = pressure * numpy.maximum(pressure / blur, 1 / self.span)
        return value, z, self.r + self.a * z, self.movable / (2 * a + resistance)

    def solve(self) -> Mix | None:
        live, legs, k = self.live, self.legs, self.k[self.live]
        leg_of, flows = self.frame.leg[live], self.flow_at[live]
        y = numpy.zeros(self.size)
        y[:legs] = [float(w) for w in self.frame.direction.weights]
        y[:legs] = y[:legs] / y[:legs].mean() + self.weighted * 0.1
        inner = _inner_flow(self.frame.case.part, tuple(self.pairs)) * self.demands - k
        y[flows] = y[leg_of] * inner * numpy.minimum(0.3, 0.1 / self.demands)
        value, z, marginal, rates = self.shares(y, 0.1)
        scale = max(abs(value.min(axis=1)).mean(), 0.05)
        floor = value.min(axis=1) - scale
        slack = value - floor[:, None]
        chance = 1 / slack / (1 / slack).sum(axis=1, keepdims=True)
        room = numpy.maximum(numpy.concatenate([y[flows] + y[leg_of] * k, y[:legs]]), 1e-9)
        push = (chance * slack).mean() / room
        best = None
        for _ in range(_MOST_STEPS):
            actual = numpy.concatenate([y[flows] + y[leg_of] * k, y[:legs]])
            products = (chance * slack).sum() + room @ push
            total = value.min(axis=1).sum()
            if not numpy.isfinite(total):
                break
            behind, enough = floor.sum() - total, max(0.1 * abs(total), 1e-7)
            best = total, y, value, chance, z, marginal
            if max(products, behind) < enough * (1 + 6 * (total > 0)):
                break
            target = products / (slack.size + len(room)) * (0.15 if behind < products else 0.6)
            try:
                step = self._step(
                    y,
                    (value, z, marginal, rates),
                    (floor, slack, chance),
                    (actual, room, push),
                    target,
                )
            except numpy.linalg.LinAlgError:
                break
            d_y, d_floor, d_slack = step
            d_room = numpy.concatenate([d_y[flows] + d_y[leg_of] * k, d_y[:legs]]) + actual - room
            d_chance = (target - chance * d_slack) / slack - chance
            d_push = (target - push * d_room) / room - push
            primal = 0.97 / max(0.97, (-d_slack / slack).max(), (-d_room / room).max())
            dual = 0.97 / max(0.97, (-d_chance / chance).max(), (-d_push / push).max())
            for _ in range(6):  # The model of the shares is only piecewise right.
                value, z, marginal, rates = self.shares(y + primal * d_y, products / len(floor))
                if (
                    value.min(axis=1).sum()
                    > min(total, (floor + primal * d_floor).sum()) - products
                ):
                    break
                primal, dual = primal / 3, min(dual, primal)
            y, floor, room = y + primal * d_y, floor + primal * d_floor, room + primal * d_room
            slack, chance, push = (
                slack + primal * d_slack,
                chance + dual * d_chance,
                push + dual * d_push,
            )
        return best and self._mix(*best)

    def _step(
        self,
        y: Vector,
        shares: tuple[Vector, Vector, Vector, Vector],
        samples: tuple[Vector, Vector, Vector],
        signs: tuple[Vector, Vector, Vector],
        target: float,
    ) -> tuple[Vector, Vector, Vector]:
        """Return Newton's step in the unknowns, the t_e and the samples' slacks."""
        (value, z, marginal, rates), (floor, slack, chance), (actual, room, push) = (
            shares,
            samples,
            signs,
        )
        live, legs, size = self.live, self.legs, self.size
        places = [self.flow_at, self.head_at, self.tail_at] + [self.frame.leg] * self.weighted
        gradient = numpy.concatenate([-marginal, -z, z] + [marginal * z] * self.weighted, axis=2)
        one = numpy.ones_like(z)
        inner = numpy.concatenate(
            [-self.a, -one, one] + [marginal + self.a * z] * self.weighted, axis=2
        )
        at, kinds = numpy.concatenate(places, axis=1), len(places)
        # The share curves where a leg is free, less what the fixed total takes back.
        pulled = inner * numpy.tile(rates, kinds)
        same = numpy.tile(numpy.eye(z.shape[2]), (kinds, kinds))
        shared = pulled * (chance / (rates.sum(axis=2) + 1e-300))[..., None]
        block = (
            same * ((pulled * chance[..., None]).swapaxes(1, 2) @ inner)
            - shared.swapaxes(1, 2) @ pulled
        )
        stiff = chance / slack
        mean = (stiff[..., None] * gradient).sum(axis=1) / stiff.sum(axis=1)[:, None]
        centred = gradient - mean[:, None]
        block += (centred * stiff[..., None]).swapaxes(1, 2) @ centred
        lag = value - floor[:, None] - slack
        wish = target / slack - stiff * lag
        pull = (wish[..., None] * centred).sum(axis=1) + mean
        right = numpy.bincount(at.ravel() + 1, pull.ravel(), size + len(self.nodes) + 2)[1:]

        flows, leg_of, k, count = (
            self.flow_at[live],
            self.frame.leg[live],
            self.k[live],
            len(self.pairs),
        )
        hard, force = push / room, target / room - push / room * (actual - room)
        weights, own = numpy.arange(legs), numpy.where(self.weighted, leg_of, -1)
        right[flows] += force[:count]
        right[:legs] = (
            right[:legs] + force[count:] + numpy.bincount(leg_of, force[:count] * k, legs)
        ) * self.weighted
        everything = numpy.arange(size)
        blocks: list[Entries] = [
            (at[:, :, None], at[:, None, :], block),
            (everything, everything, 1e-9),
        ]
        blocks += [
            (flows, flows, hard[:count]),
            (own, own, hard[:count] * k * k),
            (weights, weights, hard[count:]),
        ]
        blocks += [(flows, own, hard[:count] * k), (own, flows, hard[:count] * k)]
        for ends, sign in ((self.head_at[live], 1.0), (self.tail_at[live], -1.0)):
            rows = numpy.where(ends < 0, -1, ends + len(self.nodes))
            blocks += [(rows, flows, sign), (flows, rows, sign)]
        last, balances = len(right) - 1, numpy.arange(size, len(right))
        blocks += [
            (last, weights, self.sizes * self.weighted),
            (weights, last, self.sizes * self.weighted),
            (balances, balances, -1e-11),
        ]
        d_y = solver_for(blocks, len(right))(right.astype(float))[:size]

        local = numpy.append(d_y, 0)[at]
        d_floor = (mean * local).sum(axis=1) + (1 - wish.sum(axis=1)) / stiff.sum(axis=1)
        return d_y, d_floor, (gradient * local[:, None]).sum(axis=2) - d_floor[:, None] + lag

    def _mix(
        self, total: float, y: Vector, value: Vector, chance: Vector, z: Vector, marginal: Vector
    ) -> Mix:
        frame, old, part = self.frame, self.frame.direction, self.frame.case.part
        chance = chance / chance.sum(axis=1, keepdims=True)
        weights = numpy.maximum(y[: self.legs], 1e-9)
        mean_z, mean_r = (
            (chance[..., None] * own).sum(axis=1, keepdims=True) for own in (z, marginal)
        )
        products = (chance[..., None] * (z - mean_z) * (marginal - mean_r)).sum(axis=1)
        cheating = -(products * weights[frame.leg] * self.live).sum(axis=1)
        possible = value - value.min(axis=1, keepdims=True) <= 1.3 * max(-total, 0)
        kept = _extremes(self.x, possible)
        flow_unit, cost_unit = (
            frame.unit * _exact(self.flow_unit),
            frame.price * _exact(self.cost_unit),
        )
        fine = _exact(min(1, max(abs(total) / len(value), 1e-12)) / 300)
        grid, step = power_of_ten(flow_unit * fine), power_of_ten(cost_unit * fine)

        def moved(changes: Vector) -> dict[Pair, fmpq]:
            pairs = zip(self.pairs, changes.tolist(), strict=True)
            return {p: old.flow.get(p, ZERO) + _exact(change) * flow_unit for p, change in pairs}

        def totals(offsets: Vector) -> list[fmpq]:
            return [
                c + _exact(x) * frame.unit
                for c, x in zip(frame.centres, offsets.tolist(), strict=True)
            ]

        flows = moved(y[self.flow_at[self.live]] / weights[frame.leg[self.live]])
        potentials = {
            node: nearest(
                old.potentials.get(node, ZERO) + _exact(p / weights[node[0]]) * cost_unit, step
            )
            for node, p in zip(self.nodes, y[-len(self.nodes) :].tolist(), strict=True)
        }
        own = old.weights
        if self.weighted:
            own = tuple(round_down(w, w * fine) for w in map(_exact, weights.tolist()))
        return Mix(
            Direction(exact_flow(part, flows, grid), potentials, own, grid),
            total * self.flow_unit * self.cost_unit,
            moved(mean_z[:, 0][self.live]),
            totals((chance * self.x).sum(axis=1)),
            cheating / max(abs(total), 1e-6),
            numpy.minimum((kept[1] - kept[0]) / frame.width + 0.1, 1),
        )


def _samples(frame: Frame) -> tuple[Vector, Indices]:
    """Return for each edge equally many totals, as offsets from its centre, and their spans."""
    rows: list[list[tuple[float, int]]] = [[] for _ in frame.width]
    lefts, rights = frame.span_left.tolist(), frame.span_right.tolist()
    for n, span in enumerate(frame.spans):
        left, right, width = lefts[n], rights[n], frame.width[span.edge]
        shares = _EVEN if right - left > width / 3 else _EVEN[::4] if left < right else _EVEN[:1]
        if not frame.case.part.costs[span.edge].is_finite(span.right):
            shares = numpy.concatenate([shares[:-1], _NEAR_POLE])
        close = [
            x for x in (width * _CLOSE).tolist() if left < x < left + (right - left) * shares[-1]
        ]
        rows[span.edge] += [(x, n) for x in (*(left + (right - left) * shares).tolist(), *close)]
    longest = max(map(len, rows))
    table = numpy.array([(row * longest)[:longest] for row in rows])
    return table[..., 0], table[..., 1].astype(int)


@lru_cache(maxsize=16)
def _inner_flow(part: Part, pairs: tuple[Pair, ...]) -> Vector:
    """Return shares of the demands that use every one of the pairs which lies on some walk."""
    shares: dict[Pair, float] = dict.fromkeys(pairs, 0.0)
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
                shares[i, e] += walks[node] / len(own)
                walks[part.ends[e][side]] += walks[node]
        for e in own:
            shares[i, e] += 1 / len(own)
    return numpy.array([*shares.values()])


def _extremes(x: Vector, chosen: numpy.ndarray) -> tuple[Vector, Vector]:
    return numpy.where(chosen, x, numpy.inf).min(axis=1), numpy.where(chosen, x, -numpy.inf).max(
        axis=1
    )


def _exact(value: float) -> fmpq:
    return fmpq(*float(value).as_integer_ratio())
