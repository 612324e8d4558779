"""A case and a direction in floats, measured from the direction so that no digits are lost.

Write z for a leg's flow less the direction's. An edge's share of the gap is the sum over its legs
of weight × (a z + r) z, where a is the leg's slope and r its marginal cost less the rise, both at
the edge's total. Arrays go by *slot*, one for each leg that matters on an edge, and then by edge.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod
from typing import Any

import numpy
from flint import fmpq, fmpq_poly

from asrg.numbers.roots import nearest
from gadget.algebra.floats import Indices, Vector
from gadget.gap.directions import Direction
from gadget.kkt.conditions import Case, flow
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO, exponent_of

_HUGE = 1e150
_FEW_SLOTS = 4


@dataclass(frozen=True)
class Span:
    """A stretch of an edge's range on which each cost is one piece, or a single total.

    `functions` are polynomials in (total - centre)/width: first W, which clears the denominators
    and is 10^`shift` times the checker's, then for each cost W times the change from the centre
    in its value and in its slope. A single total has two spans, for the extreme slopes there.
    `zeros` counts each function's roots at the right end, if that is a pole.
    """

    edge: int
    left: fmpq
    right: fmpq
    functions: list[fmpq_poly]
    shift: int
    zeros: tuple[int, ...] = ()


class Frame:
    """Flows are in units of 10^`flow_exponent`, and costs in units of 10^`cost_exponent`.

    The spans end at breakpoints, and at the `divide` if there is one: an edge and a total on it.
    """

    def __init__(
        self, case: Case, direction: Direction, divide: tuple[int, fmpq] | None = None
    ) -> None:
        self.case, self.direction, self.divide, part = case, direction, divide, case.part
        k, edges = direction.flow, range(len(part.ends))
        self.slots: list[list[Pair]] = [
            [(i, e) for i in part.users[e] if (i, e) in k or case.high[flow((i, e))]] for e in edges
        ]
        totals = [sum((k.get(pair, ZERO) for pair in own), ZERO) for own in self.slots]
        self.centres = [self._centre(e, totals[e]) for e in edges]
        self.curves = [list(dict.fromkeys(part.curve[pair] for pair in own)) for own in self.slots]
        self.prices = {n: part.costs[n].at(self.centres[e]) for e in edges for n in self.curves[e]}
        largest = max(leg.demand for leg in part.legs)
        level = max(value + largest * slope for value, slope in self.prices.values()) or part.size
        self.flow_exponent = (exponent_of(largest) + exponent_of(direction.grid)) // 2
        self.cost_exponent = exponent_of(level / largest) + self.flow_exponent
        self.unit, self.price = fmpq(10) ** self.flow_exponent, fmpq(10) ** self.cost_exponent
        self.widths = [case.width(f"x{e}") or self.unit for e in edges]
        self.width = self._floats(self.widths, self.unit)
        self.offset = self._floats([self.centres[e] - totals[e] for e in edges], self.unit)
        self.centre = self._floats(self.centres, self.unit)
        self._read_slots()
        self.spans = [span for e in edges for span in self._spans(e)]
        self._read_spans()

    def _centre(self, e: int, total: fmpq) -> fmpq:
        low, high = self.case.range(f"x{e}")
        short = total if total in self.case.part.marks[e] else nearest(total, self.direction.grid)
        centre = min(max(short, low), high)
        return centre if self.case.part.costs[e].is_finite(centre) else (low + high) / 2

    def offsets(self, totals: Sequence[fmpq]) -> Vector:
        """Return a total for each edge as its distance from the edge's centre."""
        return self._floats([x - c for x, c in zip(totals, self.centres, strict=True)], self.unit)

    @staticmethod
    def _floats(values: list[fmpq], unit: fmpq) -> Vector:
        return numpy.array([float(value / unit) for value in values])

    def _read_slots(self) -> None:
        case, direction, part = self.case, self.direction, self.case.part
        shape = (len(self.slots), max(map(len, self.slots)))
        table, unit, price = numpy.zeros((*shape, 8)), self.unit, self.price
        slopes = {n: float(slope * unit / price) for n, (_, slope) in self.prices.items()}
        for e, own in enumerate(self.slots):
            place, rows = {n: position for position, n in enumerate(self.curves[e])}, []
            for pair in own:
                n, nu, name = part.curve[pair], part.legs[pair[0]].nu, flow(pair)
                (value, slope), k = self.prices[n], direction.flow.get(pair, ZERO)
                rest = (value + k * slope * nu if k else value) - direction.rise(part, pair)
                ends = float((case.low[name] - k) / unit), float((case.high[name] - k) / unit)
                floats = float(k / unit), float(rest / price), slopes[n], float(nu)
                rows.append((pair[0] + 1, place[n], *ends, *floats))
            table[e, : len(own)] = numpy.reshape(rows, (-1, 8))
        leg, curve, self.low, self.high, self.k, self.rest, self.slope, self.nu = table.T.copy()
        self.leg: Indices = leg.astype(int) - 1  # An empty slot has -1.
        self.curve: Indices = curve.astype(int)
        self.is_lone = (leg > 0) & ((leg > 0).sum(axis=0) == 1)
        self.weight = numpy.array([*map(float, direction.weights), 0.0])[self.leg]
        if not abs(table).max() < _HUGE:
            raise OverflowError("the numbers lie too far apart for floats")

    def _spans(self, e: int) -> list[Span]:
        case, (low, high) = self.case, self.case.range(f"x{e}")
        marks = [b for n in self.curves[e] for b in case.part.costs[n].breakpoints]
        marks += [self.divide[1]] if self.divide and self.divide[0] == e else []
        ends = [low, *sorted({b for b in marks if low < b < high}), high]
        spans = [self._stretch(e, *own) for own in pairwise(ends) if low < high]
        kinks = {n: dict(case.kinks(n)) for n in self.curves[e]}
        for x in {b for own in kinks.values() for b in own} | ({low} if low == high else set()):
            for side in (0, 1):
                functions = [fmpq_poly(1)]
                for n, own in kinks.items():
                    value, slope = case.part.costs[n].at(x)
                    slope = own[x][side] if x in own else slope
                    functions += self._changes(
                        n, fmpq_poly([value]), fmpq_poly([slope]), functions[0]
                    )
                spans.append(Span(e, x, x, functions, 0))
        return sorted(spans, key=lambda span: (span.left, span.right))

    def _stretch(self, e: int, left: fmpq, right: fmpq) -> Span:
        costs = self.case.part.costs
        cleared = {n: costs[n].cleared[costs[n].piece_at(right)] for n in self.curves[e]}
        local = fmpq_poly([self.centres[e], self.widths[e]])
        squares: list[fmpq_poly] = []
        for *_, square in cleared.values():
            squares += [] if square.is_one() or square in squares else [square]
        common = prod(squares, start=fmpq_poly(1))
        shift = -exponent_of(common(left))
        functions = [common := common * fmpq(10) ** shift]
        for n, (value, slope, square) in cleared.items():
            functions += self._changes(
                n, value * (common // square), slope * (common // square), common
            )
        zeros = () if common(right) else tuple(_multiplicity(p, right) for p in functions)
        return Span(e, left, right, [p(local) for p in functions], shift, zeros)

    def _changes(
        self, n: int, value: fmpq_poly, slope: fmpq_poly, square: fmpq_poly
    ) -> list[fmpq_poly]:
        before, price = self.prices[n], self.price
        return [
            (value - before[0] * square) / price,
            (slope - before[1] * square) * (self.unit / price),
        ]

    def _read_spans(self) -> None:
        spans = self.spans
        degrees = [max(p.degree() for p in span.functions) for span in spans]
        self.span_degree: Indices = numpy.array([2 if d == 1 else d for d in degrees])
        self.degree = max(2, *degrees)
        size = max(3, *(len(span.functions) for span in spans))
        self.coefficients = numpy.zeros((len(spans), size, self.degree + 1))
        self.zeros = numpy.zeros((len(spans), size), dtype=int)
        for n, span in enumerate(spans):
            self.zeros[n, : len(span.zeros)] = span.zeros
            for m, p in enumerate(span.functions):
                self.coefficients[n, m, : p.degree() + 1] = [*map(float, p.coeffs())]
        self.span_edge: Indices = numpy.array([span.edge for span in spans])
        ends = [x - self.centres[span.edge] for span in spans for x in (span.left, span.right)]
        self.span_left, self.span_right = self._floats(ends, self.unit).reshape(-1, 2).T
        if (self.span_left == self.span_right).sum() > sum(s.left == s.right for s in spans):
            raise OverflowError("a stretch is too short for floats")

    def ends_at_pole(self, span: Indices, right: Vector) -> numpy.ndarray:
        """Return for stretches of these spans whether each ends at a capacity."""
        return numpy.asarray((self.zeros[span, 0] > 0) & (right == self.span_right[span]))

    def terms(self, edge: Indices, values: Vector) -> tuple[Vector, Vector]:
        """Return W a and W r by slot, row and column, from values by row, function and column.

        Each row lies on one of the edges.
        """
        square, cost, slope = values[:, 0], values[:, 1], values[:, 2]
        if values.shape[1] > 3:
            rows = numpy.arange(len(edge))
            cost, slope = (values[rows, 2 * self.curve[:, edge] + n] for n in (1, 2))
        nu, k, rest, base = (v[:, edge, None] for v in (self.nu, self.k, self.rest, self.slope))
        return nu * (base * square + slope), rest * square + cost + k * nu * slope


def _multiplicity(polynomial: fmpq_poly, root: fmpq) -> int:
    shifted = polynomial(fmpq_poly([root, 1])).coeffs()
    return next((n for n, c in enumerate(shifted) if c), 0)


def multiplier(a: Vector, b: Vector, low: Vector, high: Vector, total: Vector) -> Vector:
    """Return the μ at which the z that minimise a z² + (b - μ) z in their ranges sum to the total.

    The first axis goes by slot, and no a is negative. Where the ranges cannot make the total, μ
    lies well beyond them.
    """
    starts, ends = b + 2 * a * low, b + 2 * a * high
    rates, knots = 0.5 / numpy.where(a > 0, a, numpy.inf), numpy.concatenate([starts, ends])

    def fits(mu: Vector) -> Any:
        z = numpy.where(mu <= starts, low, numpy.where(mu >= ends, high, (mu - b) * rates))
        return z.sum(axis=-3) <= total

    if len(a) <= _FEW_SLOTS:  # Find the last knot that is not too high.
        mu = numpy.where(fits(knots[:, None]), knots, starts.min(axis=0)).max(axis=0)
    else:
        knots.sort(axis=0)
        below = numpy.zeros((1, *total.shape), dtype=int)
        for bit in reversed(range((len(knots) - 1).bit_length())):
            trial = numpy.minimum(below + (1 << bit), len(knots) - 1)
            below = numpy.where(fits(numpy.take_along_axis(knots, trial, 0)), trial, below)
        mu = numpy.take_along_axis(knots, below, 0)[0]
    waiting = mu < starts
    free = (mu < ends) & ~waiting
    lacking = total - numpy.where(free, -b * rates, numpy.where(waiting, low, high)).sum(axis=0)
    rate = (free * rates).sum(axis=0)
    inside = numpy.where(rate > 0, numpy.maximum(mu, lacking / (rate + 1e-300)), mu)
    beyond = total - numpy.minimum(numpy.maximum(total, low.sum(axis=0)), high.sum(axis=0))
    return numpy.asarray(inside + 20 * a.max(axis=0) * beyond)


def lowest(a: Vector, b: Vector, low: Vector, high: Vector) -> Vector:
    """Return the least a z² + b z for z from low to high."""
    z = numpy.minimum(numpy.maximum(-b / numpy.where(a > 0, 2 * a, numpy.inf), low), high)
    ends = numpy.minimum((a * low + b) * low, (a * high + b) * high)
    return numpy.asarray(numpy.minimum((a * z + b) * z, ends))
