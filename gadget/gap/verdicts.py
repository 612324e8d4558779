"""From bounds on stretches to a `gap` step, and to exactly what the checker will conclude."""

from __future__ import annotations

from dataclasses import dataclass, fields
from decimal import Decimal
from math import comb

import numpy
from flint import fmpq

from gadget.algebra.floats import Indices, Vector
from gadget.gap.frames import Frame
from gadget.kkt.conditions import Step, number_text
from gadget.kkt.piecewise import Interval


@dataclass
class Stretches:
    """Stretches from `left` to `right`, with a `bound` on each and the values at their ends."""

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
        return Stretches(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @staticmethod
    def joined(parts: list[Stretches]) -> Stretches:
        """Return all these stretches in one table."""
        names = (field.name for field in fields(parts[0]))
        return Stretches(*(numpy.concatenate([getattr(p, n) for p in parts]) for n in names))


@dataclass(frozen=True)
class Verdict:
    """A `gap` step, with the range that it leaves to each total; None if it closes the case.

    `dips` names the edges whose share falls furthest below zero, each with a total where it does.
    """

    step: Step
    ranges: list[Interval] | None
    dips: dict[int, fmpq]


def least_by_edge(edge: Indices, values: Vector, count: int) -> Vector:
    """Return for each of that many edges the least of its values."""
    least = numpy.full(count, numpy.inf)
    numpy.fmin.at(least, edge, values)
    return least


def written(frame: Frame, table: Stretches) -> Verdict:
    """Return the step with these stretches, in short decimals."""
    table = table.rows(numpy.lexsort((table.left, table.span)))
    edge, count = frame.span_edge[table.span], len(frame.width)
    floors = least_by_edge(edge, table.bound, count)
    fine = max(abs(floors.sum()) / count / 100, 1e-300)
    needed = numpy.maximum(
        numpy.maximum(fine, (table.bound - floors[edge]) / 100), 1e-12 * abs(table.bound)
    )
    places = numpy.floor(numpy.log10(needed))
    bounds = numpy.floor((table.bound - 1e-15 * abs(table.bound)) / 10**places)
    digits, lowest = numpy.round(table.multipliers / 10**table.places), int(places.min())
    binomials = [comb(frame.degree, j) for j in range(frame.degree + 1)]
    entries: list[list[list[object]]] = [[] for _ in floors]
    exact: list[list[tuple[fmpq, fmpq, int]]] = [[] for _ in floors]
    columns = (table.span, table.right, bounds, places, digits, table.places)
    for n, end, bound, place, own, own_places in zip(*(c.tolist() for c in columns), strict=True):
        span, e = frame.spans[n], frame.spans[n].edge
        right = span.right if end == frame.span_right[n] else _total(frame, e, end)
        multipliers = [
            _text(int(m) * binomial, int(p) + frame.cost_exponent - span.shift)
            for m, p, binomial in zip(own, own_places, binomials, strict=True)
        ]
        text = _text(int(bound), int(place) + frame.flow_exponent + frame.cost_exponent)
        needed_multipliers = multipliers[:1] if span.left == span.right else multipliers
        entries[e].append([number_text(right), text, needed_multipliers])
        left = exact[e][-1][1] if exact[e] else span.left
        exact[e].append((left, right, int(bound) * 10 ** (int(place) - lowest)))
    direction, pairs = frame.direction, (pair for own in frame.slots for pair in own)
    step: Step = {"rule": "gap", "weights": [*map(number_text, direction.weights)]}
    step |= direction.data(frame.case.part, pairs) | {"edges": entries}
    least = [min(bound for *_, bound in own) for own in exact]
    if (total := sum(least)) > 0:
        return Verdict(step, None, {})
    kept = (
        [s for s in own if s[2] <= floor - total] for own, floor in zip(exact, least, strict=True)
    )
    return Verdict(step, [(own[0][0], own[-1][1]) for own in kept], _dips(frame, table))


def _dips(frame: Frame, table: Stretches) -> dict[int, fmpq]:
    values = numpy.concatenate([table.at_left, table.at_right])
    ends, edge = (
        numpy.concatenate([table.left, table.right]),
        numpy.tile(frame.span_edge[table.span], 2),
    )
    deep = numpy.flatnonzero((values < values.min() / 30) & (ends != 0))
    dips: dict[int, fmpq] = {}
    for n in deep[numpy.argsort(values[deep])].tolist():
        if (e := int(edge[n])) not in dips:
            dips[e] = _total(frame, e, ends[n])
    return dips


def _total(frame: Frame, e: int, offset: float) -> fmpq:
    return frame.centres[e] + fmpq(*Decimal(f"{offset:.15g}").as_integer_ratio()) * frame.unit


def _text(digits: int, exponent: int) -> str:
    return f"{digits}e{exponent}" if digits and exponent else str(digits)
