"""A first guess at an equilibrium, by an interior-point method in floats. It proves nothing."""

from __future__ import annotations

from collections.abc import Iterator

import numpy
from flint import fmpq, fmpq_poly
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import (
    slacks_of,
)
from gadget.kkt.piecewise import ZERO

Vector = NDArray[numpy.float64]


def rough_equilibria(part: Part) -> Iterator[dict[Pair, fmpq]]:
    """Yield approximate flows on the pairs that seem to be in use, with ever fewer small ones.

    Constant costs are nudged apart, so that among tied equilibria the guess is a corner. An edge
    that ties with no slope, as x^4 does at 0, gets a flow that is false but far from small.
    """
    try:
        with numpy.errstate(all="ignore"):
            shares, slacks = _follow_central_path(_Model(part))
    except (OverflowError, numpy.linalg.LinAlgError):
        return
    floors = (0, 1e-5, 1e-3, 0.01, 0.03, 0.1, 0.25)
    for used in dict.fromkeys(
        tuple(numpy.flatnonzero((shares > slacks) & (shares > f))) for f in floors
    ):
        yield {
            part.pairs[k]: part.legs[part.pairs[k][0]].demand * fmpq(*shares[k].as_integer_ratio())
            for k in used
        }


class _Model:
    """The KKT system with flows as shares of their demands, and costs in a typical unit."""

    def __init__(self, part: Part) -> None:
        self.edge = numpy.array([e for _, e in part.pairs])
        self.leg = numpy.array([i for i, _ in part.pairs])
        self.weight = numpy.array(
            [float(part.legs[i].demand / part.reach[e]) for i, e in part.pairs]
        )
        unit = _typical_cost(part)
        self.curves = [
            (
                [float(point / reach) for point in cost.breakpoints],
                [_derivatives(value(fmpq_poly([0, reach])) / unit) for value, _, _ in cost.pieces],
            )
            for cost, reach in zip(part.costs, part.reach, strict=True)
        ]
        rows = [(i, v) for i, leg in enumerate(part.legs) for v in part.nodes(i) if v != leg.source]
        place = {row: k for k, row in enumerate(rows)}
        self.inflow = numpy.zeros((len(rows), len(part.pairs)))
        for column, (i, e) in enumerate(part.pairs):
            for node, sign in zip(part.ends[e], (-1, 1), strict=True):
                if (i, node) in place:
                    self.inflow[place[i, node], column] = sign
        self.demand = numpy.array([float(v == part.legs[i].target) for i, v in rows])
        constant = numpy.array([len(part.costs[e].coefficients[0]) <= 1 for _, e in part.pairs])
        self.nudge = 1e-7 * constant * (1 + numpy.random.default_rng(0).random(len(constant)))
        self.blocks = [numpy.flatnonzero(self.edge == e) for e in range(len(part.ends))]

    def marginal(self, shares: Vector) -> tuple[Vector, Vector, Vector]:
        """Return marginal costs, and their derivatives by the total and by the own share."""
        totals = numpy.bincount(self.edge, shares * self.weight)
        value, slope, bend = numpy.array(
            [
                [polyval(x, c) for c in pieces[numpy.searchsorted(breakpoints, x)]]
                for x, (breakpoints, pieces) in zip(totals, self.curves, strict=True)
            ]
        )[self.edge].T
        own = shares * self.weight
        return value + own * slope + self.nudge, slope + own * bend, slope * self.weight


def _derivatives(polynomial: fmpq_poly) -> list[list[float]]:
    chain = (polynomial, polynomial.derivative(), polynomial.derivative().derivative())
    return [[float(c) for c in p.coeffs()] or [0.0] for p in chain]


def _typical_cost(part: Part) -> fmpq:
    """Return about the cost of a cheapest path when edges are fairly loaded."""
    loaded = {(i, e): part.costs[e].at(part.reach[e] / 2)[0] for i, e in part.pairs}
    slacks = slacks_of(part, loaded)
    cheapest = max((cost for pair, cost in loaded.items() if not slacks[pair]), default=ZERO)
    return cheapest or max(loaded.values()) or fmpq(1)


def _follow_central_path(model: _Model) -> tuple[Vector, Vector]:
    inflow, size = model.inflow, len(model.edge)
    shares, potentials = numpy.full(size, 0.25), numpy.zeros(len(inflow))
    slacks = 1 + abs(model.marginal(shares)[0])
    for _ in range(200):
        marginal, by_total, by_own = model.marginal(shares)
        gap = shares @ slacks / size
        dual, primal = marginal - inflow.T @ potentials, model.demand - inflow @ shares
        error = max(abs(primal).max(), (abs(dual - slacks) / (1 + slacks)).max())
        if not gap > 1e-16 or not numpy.isfinite(error):
            break
        target = gap * min(0.7, max(0.1, error / max(gap, 1e-6) / 10))
        # The Jacobian has one small block for each edge, so the flows are eliminated first.
        solved = numpy.column_stack([inflow.T, target / shares - dual])
        for block in model.blocks:
            matrix = numpy.outer(by_total[block], model.weight[block])
            matrix += numpy.diag(by_own[block] + slacks[block] / shares[block] + 1e-12)
            solved[block] = numpy.linalg.solve(matrix, solved[block])
        reduced = inflow @ solved
        lifted = reduced[:, :-1] + numpy.diag(1e-14 * abs(reduced.diagonal()))
        rise = numpy.linalg.solve(lifted, primal - reduced[:, -1])
        move = solved[:, :-1] @ rise + solved[:, -1]
        change = (target - slacks * move) / shares - slacks
        length = 1 / max(
            1, (-move / shares).max() / 0.95, (-change / slacks).max() / 0.95, 4 * abs(move).max()
        )
        if not length > 1e-12:
            break
        shares, slacks = shares + length * move, slacks + length * change
        potentials = potentials + length * rise
    level = max(abs(inflow.T @ potentials)[shares > 1e-3].max(initial=0), 1e-7)
    return shares, slacks / level
