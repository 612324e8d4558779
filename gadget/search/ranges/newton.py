"""Multipliers for the `newton` rule, from linear programs over the checker's own forms.

Floats only suggest them. The forms are centred exactly first, so narrow ranges lose no accuracy.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy
from flint import fmpq
from numpy.typing import NDArray

from asrg.numbers.rationals import from_float, to_fmpq
from asrg.numbers.roots import nearest, round_down
from certificates.core.families.family_cases import FamilyCase
from certificates.core.families.newton import case_forms, narrowed
from gadget.gap.directions import power_of_ten
from gadget.kkt.conditions import Step, number_text

_Array = NDArray[numpy.float64]

_LEAST_GAIN = 0.1  # The share of a range that a bound must cut off to be worth the checker's time
_LEAST_LEFT = 1e-5  # A step leaves this share of a range, so that the numbers stay short.
_SLACK = 0.001  # The share of what is left that a bound gives up to rounding
_NOISE = 1e-13  # Of a row's size. What elimination leaves below this is taken for rounding.
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_iteration_limit": 10_000,
    "threads": 1,
}


class Linearized:
    """The rows low <= A u <= high, one for each quantity, with unknowns u between -1 and 1.

    It raises RejectedError if the case has no forms.
    """

    def __init__(self, case: FamilyCase) -> None:
        self._case, (self._forms, self._ranges) = case, case_forms(case)
        self._names = [
            name
            for name, form in self._forms.items()
            if form or any(self._ranges[name])  # Most flows are plainly 0.
        ]
        forms = [self._forms[name] for name in self._names]
        unknowns = sorted({unknown for form in forms for unknown in form if unknown})
        self._matrix = numpy.array([[float(form.get(u, 0)) for u in unknowns] for form in forms])
        self._low, self._high = (
            numpy.array([float(self._ranges[n][side] - self._centre(n)) for n in self._names])
            for side in (0, 1)
        )
        self._sizes = abs(self._matrix).sum(axis=1) + numpy.maximum(-self._low, self._high).clip(0)
        self._sizes += numpy.maximum(self._low, -self._high).clip(0)
        self._mixing = self._eliminated()
        self._rows = self._mixing @ self._matrix

    def step(self, targets: list[str], grain: Fraction) -> Step | None:
        """Return a step that closes the case, or narrows these quantities; t to that grain."""
        program = _Program(self._rows, *self._mixed_bounds())
        if (ray := program.contradiction()) is not None:
            for duals in (ray @ self._mixing, -ray @ self._mixing):
                if (room := self._room(duals)) > 0:
                    entry = [str(self._ranges["t"][0]), self._rounded(duals, room)]
                    return {"rule": "newton", "bounds": {"t<": entry}}
            return None
        bounds = dict(self._bounds(program, targets, float(grain)))
        return {"rule": "newton", "bounds": bounds} if bounds else None

    def left_by(self, step: Step) -> list[FamilyCase]:
        """Return what the checker leaves of the case after that step."""
        return narrowed(self._case, self._forms, self._ranges, step["bounds"])

    def _centre(self, name: str) -> Fraction:
        return self._forms[name].get((), Fraction(0))

    def _eliminated(self) -> _Array:
        """Return the matrix that solves the equations, puts them into all rows, and scales those.

        Near a fold the equations almost depend on each other, which is beyond HiGHS's tolerances.
        """
        mixing = numpy.diag(1 / numpy.where(self._sizes > 0, self._sizes, 1))
        rows, waiting = mixing @ self._matrix, list(numpy.flatnonzero(self._low == self._high))
        while waiting and rows.size and (own := abs(rows[waiting])).max() > _NOISE:
            position, column = numpy.unravel_index(own.argmax(), own.shape)
            pivot = waiting.pop(position)
            factors = rows[:, column] / rows[pivot, column]
            factors[pivot] = 0
            rows -= numpy.outer(factors, rows[pivot])
            mixing -= numpy.outer(factors, mixing[pivot])
        mixing /= abs(rows).sum(axis=1, keepdims=True).clip(100 * _NOISE)
        return mixing

    def _mixed_bounds(self) -> tuple[_Array, _Array]:
        up, down = self._mixing.clip(0), (-self._mixing).clip(0)
        return up @ self._low - down @ self._high, up @ self._high - down @ self._low

    def _bounds(
        self, program: _Program, targets: list[str], grain: float
    ) -> Iterator[tuple[str, list[Any]]]:
        rows = [self._names.index(name) for name in targets if name in self._names]
        distinct = {
            (self._matrix[q].tobytes(), self._centre(self._names[q])): q for q in rows[::-1]
        }
        for q in sorted(q for q in distinct.values() if self._low[q] < self._high[q]):
            name, width = self._names[q], self._high[q] - self._low[q]
            ends, found = {1: -self._low[q], -1: self._high[q]}, {}
            for sign in ends:
                # A flow that is positive at all makes its edge sure, so any gain counts there.
                decides = sign > 0 and name[0] == "f" and not self._ranges[name][0]
                gain = 2 * _SLACK if name == "t" else _LEAST_LEFT if decides else _LEAST_GAIN
                enough = ends[sign] - width * gain
                if program.has_reached(-sign * self._matrix[q], enough):
                    continue
                if (duals := program.duals(sign * self._rows[q])) is None:
                    continue
                multipliers = (sign * numpy.eye(1, len(duals), q)[0] - duals) @ self._mixing
                if sign * multipliers[q] > 0:
                    multipliers /= abs(multipliers[q])
                    if (end := -self._room(multipliers, but=q)) < enough:
                        found[sign] = multipliers, end
            left = sum(found[s][1] if s in found else ends[s] for s in ends)
            margin = max(left * _SLACK, width * _LEAST_LEFT, grain * (name == "t"))
            for sign, (multipliers, end) in found.items():
                moved = sign * to_fmpq(self._centre(name)) - from_float(end + margin)
                point = sign * round_down(moved, from_float(margin))
                low, high = map(to_fmpq, self._ranges[name])
                if low < point < high:
                    rounded = self._rounded(multipliers, margin) | {name: str(sign)}
                    yield name + "><"[sign < 0], [number_text(point), rounded]

    def _room(self, multipliers: _Array, but: int | None = None) -> float:
        """Return the least of the sum of multiples of form - quantity, without one quantity."""
        most = numpy.maximum(multipliers * self._low, multipliers * self._high)
        if but is not None:
            most[but] = 0
        noise = _NOISE / 100 * abs(multipliers) @ self._sizes
        return float(-abs(multipliers @ self._matrix).sum() - most.sum() - noise)

    def _rounded(self, multipliers: _Array, room: float) -> dict[str, str]:
        """Return short multipliers, which change the sum by less than the room."""
        rows, short = numpy.flatnonzero(multipliers * self._sizes), dict[str, fmpq]()
        for q in rows:
            unit = power_of_ten(from_float(room / len(rows) / self._sizes[q] / 10))
            short[self._names[q]] = nearest(from_float(multipliers[q]), unit)
        return {name: number_text(own) for name, own in short.items() if own}


class _Program:
    """One linear program, solved for many objectives."""

    def __init__(self, rows: _Array, low: _Array, high: _Array) -> None:
        import highspy

        self._rows, self._low, self._high, size = rows, low, high, rows.shape[1]
        self._statuses, self._solutions = highspy.HighsModelStatus, list[_Array]()
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(size, -numpy.ones(size), numpy.ones(size))
        own, columns = numpy.nonzero(abs(rows) > 1e-9)  # HiGHS drops smaller entries anyway.
        starts = numpy.searchsorted(own, range(len(rows)))
        ends = low.clip(-2, 2), high.clip(-2, 2)
        self._highs.addRows(len(rows), *ends, len(own), starts, columns, rows[own, columns])

    def contradiction(self) -> _Array | None:
        """Return multipliers that, up to their sign, show that there is no solution."""
        misses = numpy.maximum(self._low, -self._high) - abs(self._rows).sum(axis=1)
        if misses.max() > 1e-3:  # One row alone may do, and HiGHS has no ray for an empty one.
            return numpy.eye(1, len(misses), int(misses.argmax())).ravel()
        self._highs.setOptionValue("simplex_strategy", 1)  # Only the dual method leaves a ray.
        if self._highs.run().name == "kError":  # HiGHS may have fixed another number of threads.
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        self._highs.setOptionValue("simplex_strategy", 4)
        if self._highs.getModelStatus() != self._statuses.kInfeasible:
            return None
        return numpy.array(self._highs.getDualRay()[2])

    def duals(self, costs: _Array) -> _Array | None:
        """Return the rows' multipliers where these costs are least."""
        self._highs.changeColsCost(len(costs), numpy.arange(len(costs)), costs)
        self._highs.run()
        if self._highs.getModelStatus() != self._statuses.kOptimal:
            return None
        solution = self._highs.getSolution()
        self._solutions.append(numpy.array(solution.col_value))
        return numpy.array(solution.row_dual)

    def has_reached(self, row: _Array, value: float) -> bool:
        """Tell whether the row had at least that value at some solution so far."""
        return any(row @ solution >= value for solution in self._solutions)
