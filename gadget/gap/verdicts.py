"""From bounds on stretches to a `gap` step, and to exactly what the checker will conclude."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import comb

import numpy
from flint import fmpq

from gadget.algebra.floats import Indices, Vector
from gadget.gap.frames import Frame
from gadget.kkt.conditions import Step, number_text
from gadget.kkt.piecewise import Interval

_DEEP = 30  # A minimum counts if it is within this factor of the lowest.


@dataclass
class Stretches:
    """Stretches from `left` to `right`, with a `bound` on each and the values at their ends.

    Each has its `multipliers`, which end at these decimal `places`.
    """

    span: Indices
    left: Vector
    right: Vector
    bound: Vector
    at_left: Vector
    at_right: Vector
    multipliers: Vector
    places: Vector

    def rows(self, chosen: numpy.ndarray) -> Stretches:
        """Return some of the stretches."""
        return Stretches(*(column[chosen] for column in vars(self).values()))

    @staticmethod
    def joined(parts: list[Stretches]) -> Stretches:
        """Return all these stretches in one table."""
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return parts[0] if len(parts) == 1 else Stretches(*map(numpy.concatenate, columns))


class Verdict:
    """A `gap` step with these stretches, and what the checker will conclude from it.

    The bounds are rounded down to short decimals, each by a hundredth of its distance from the
    edge's entry in `floors`, or of their mean.
    """

    def __init__(self, frame: Frame, table: Stretches, floors: Vector) -> None:
        self._frame = frame
        self._table = table = table.rows(numpy.lexsort((table.left, table.span)))
        self._edge = edge = frame.span_edge[table.span]
        fine = max(abs(floors.sum()) / len(floors) / 100, 1e-300)
        unit = numpy.maximum(abs(table.bound - floors[edge]) / 100, 1e-12 * abs(table.bound))
        places = numpy.floor(numpy.log10(numpy.maximum(fine, unit)))
        digits = numpy.floor((table.bound - 1e-15 * abs(table.bound)) / 10**places)
        self._bounds = [(int(d), int(p)) for d, p in zip(digits, places, strict=True)]

    @cached_property
    def ranges(self) -> list[Interval] | None:
        """The range that the step leaves to each total; None if it closes the case."""
        lowest = min(place for _, place in self._bounds)
        bounds: list[dict[int, int]] = [{} for _ in self._frame.width]
        for row, (digits, place) in enumerate(self._bounds):
            bounds[self._edge[row]][row] = digits * 10 ** (place - lowest)
        floors = [min(own.values()) for own in bounds]
        if (total := sum(floors)) > 0:
            return None
        ranges = []
        for e, (own, floor) in enumerate(zip(bounds, floors, strict=True)):
            kept = [row for row, bound in own.items() if bound <= floor - total]
            left = self._right(kept[0] - 1) if kept[0] > min(own) else self._frame.case.low[f"x{e}"]
            ranges.append((left, self._right(kept[-1])))
        return ranges

    @cached_property
    def step(self) -> Step:
        """The step, as a certificate has it."""
        frame, table = self._frame, self._table
        entries: list[list[list[object]]] = [[] for _ in frame.width]
        multipliers = numpy.round(table.multipliers / 10**table.places).tolist()
        columns = zip(table.span.tolist(), multipliers, table.places.tolist(), strict=True)
        degrees = frame.span_degree.tolist()
        for row, (n, digits, places) in enumerate(columns):
            span, degree, (bound, place) = frame.spans[n], degrees[n], self._bounds[row]
            shift = frame.cost_exponent - span.shift
            entries[span.edge].append(
                [
                    number_text(self._right(row)),
                    _text(bound, place + frame.flow_exponent + frame.cost_exponent),
                    [
                        _text(int(digits[j]) * comb(degree, j), int(places[j]) + shift)
                        for j in range(degree + 1)
                    ],
                ]
            )
        direction, pairs = frame.direction, (pair for own in frame.slots for pair in own)
        step: Step = {"rule": "gap", "weights": [*map(number_text, direction.weights)]}
        return step | direction.data(frame.case.part, pairs) | {"edges": entries}

    @cached_property
    def minima(self) -> list[tuple[int, fmpq]]:
        """Where shares fall far below zero: edges, each with a total, the lowest share first.

        An edge appears at most once on each side of the direction's total.
        """
        table = self._table
        values = numpy.concatenate([table.at_left, table.at_right])
        ends, edge = numpy.concatenate([table.left, table.right]), numpy.tile(self._edge, 2)
        deep = numpy.flatnonzero((values < values.min() / _DEEP) & (ends != 0))
        found: dict[tuple[int, bool], float] = {}
        for n in deep[numpy.argsort(values[deep])].tolist():
            found.setdefault((int(edge[n]), bool(ends[n] > 0)), ends[n])
        return [(e, _total(self._frame, e, offset)) for (e, _), offset in found.items()]

    def _right(self, row: int) -> fmpq:
        frame, n, end = self._frame, self._table.span[row], self._table.right[row]
        span = frame.spans[n]
        return span.right if end == frame.span_right[n] else _total(frame, span.edge, end)


def least_by_edge(edge: Indices, values: Vector, count: int) -> Vector:
    """Return for each of that many edges the least of its values."""
    least = numpy.full(count, numpy.inf)
    numpy.fmin.at(least, edge, values)
    return least


def _total(frame: Frame, e: int, offset: float) -> fmpq:
    return frame.centres[e] + fmpq(*Decimal(f"{offset:.15g}").as_integer_ratio()) * frame.unit


def _text(digits: int, exponent: int) -> str:
    return f"{digits}e{exponent}" if digits and exponent else str(digits)
