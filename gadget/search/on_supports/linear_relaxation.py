"""The linear relaxation of a case. Floats find multipliers; the checker decides if they work.

Each variable is mapped to [0, 1] across its present range, in exact arithmetic, before anything
is rounded. So the floats keep their accuracy however narrow the ranges or large the data.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy
from flint import fmpq
from numpy.typing import NDArray

from asrg.errors import UndecidedError
from asrg.numbers.rationals import from_float
from asrg.numbers.roots import round_down
from gadget.kkt.conditions import (
    Case,
    Monomial,
    Polynomial,
    Step,
    equations,
    flow,
    number_text,
    polynomial_data,
)
from gadget.kkt.piecewise import ZERO, exponent_of
from gadget.search.on_supports.envelopes import envelope

Vector = NDArray[numpy.float64]
_Term = tuple[int, str, tuple[str, ...]]  # A sign, a variable to multiply by or "", and facts.
_LEAST_GAIN = 0.05
_MOST_ENTRIES = 100_000_000  # The matrix is dense, and with its copies then takes about 2 GB.
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",  # It leaves no dual ray.
    "simplex_iteration_limit": 100_000,
    "simplex_scale_strategy": 0,  # The rows are scaled already.
    "threads": 1,
}


@dataclass
class _Row:
    """A fact in the unit coordinates, and how a certificate derives it."""

    local: Polynomial
    relation: str
    terms: list[_Term]
    statement: Step | None = None
    slack: str | None = None
    exponent: int = 0


class LinearRelaxation:
    """One linear program for a case, solved for as many objectives as are wanted."""

    def __init__(self, case: Case) -> None:
        self._case = case
        # A slack is no column but makes its row an inequality: its vast range would drown the rest.
        self._width = {v: ZERO if v[0] == "s" else case.width(v) for v in case.low}
        self._columns: dict[Monomial, int] = {
            (variable,): k for k, variable in enumerate(v for v, w in self._width.items() if w)
        }
        self._rows = [row for row in self._facts() if row.local]
        for row in self._rows:
            for monomial in filter(None, row.local):
                self._columns.setdefault(monomial, len(self._columns))
        if len(self._rows) * len(self._columns) > _MOST_ENTRIES:
            raise UndecidedError("a case needs a search on supports, and is too large for one")
        self._matrix = numpy.zeros((len(self._rows), len(self._columns) + 1))  # Constants last.
        for position, row in enumerate(self._rows):
            row.exponent = exponent_of(max(map(abs, row.local.values())))
            unit = fmpq(10) ** -row.exponent
            for monomial, c in row.local.items():
                self._matrix[position, self._columns.get(monomial, -1)] = float(c * unit)
        self._equal = numpy.array([row.relation == "=" for row in self._rows], dtype=bool)
        self._point: Vector = numpy.full(len(self._columns), 0.5)
        self._highs = self._load()

    def refute(self) -> list[Step] | None:
        """Return steps that close the case, if the relaxation shows that it is empty."""
        constants, slopes = self._matrix[:, -1], self._matrix[:, :-1]
        for sign in (1, -1):  # One row alone may do, and the solver has no ray for an empty one.
            most = sign * constants + numpy.maximum(sign * slopes, 0).sum(axis=1)
            for row in numpy.flatnonzero((most < -1e-6) & (self._equal | (sign > 0))):
                return self._contradiction(sign * numpy.eye(1, len(self._rows), int(row))[0])
        if self._solve():
            self._point = numpy.clip(self._highs.getSolution().col_value, 0, 1)
            return None
        _, found, ray = self._highs.getDualRay()
        return self._contradiction(ray / abs(ray).max()) if found and ray.any() else None

    def position(self, variable: str) -> float:
        """Return where in its range, from 0 to 1, the variable lies at a central solution."""
        return float(self._point[self._columns[variable,]]) if self._width[variable] else 0.0

    def slacks(self) -> dict[str, float]:
        """Return the slacks at a central solution, each against the spread of its row."""
        values = self._matrix @ numpy.append(self._point, 1)
        return {row.slack: float(v) for row, v in zip(self._rows, values, strict=True) if row.slack}

    def tighten(self, variables: list[str]) -> list[Step]:
        """Narrow the case's ranges for these variables, and return the steps that justify it."""
        self._highs.setOptionValue("simplex_strategy", 4)  # Primal: only the objective changes.
        steps: list[Step] = []
        bounds, solutions = [], []
        least, most = numpy.ones(len(self._columns)), numpy.zeros(len(self._columns))
        for variable in (v for v in variables if self._width[v]):
            column = self._columns[variable,]
            for sign, side in ((1, ">"), (-1, "<")):
                # A flow that is positive at all decides its pair, so any gain counts there.
                decides = side == ">" and variable[0] == "f" and not self._case.low[variable]
                enough = 1e-7 if decides else _LEAST_GAIN
                if (least[column] if sign > 0 else 1 - most[column]) < enough:
                    continue
                self._highs.changeColCost(column, sign)
                solved = self._solve()
                solution = self._highs.getSolution()
                self._highs.changeColCost(column, 0)
                if not solved:
                    continue
                solutions.append(numpy.array(solution.col_value))
                least, most = (
                    numpy.minimum(least, solutions[-1]),
                    numpy.maximum(most, solutions[-1]),
                )
                found = self._bound(variable, sign, numpy.array(solution.row_dual), enough, steps)
                bounds += [(variable, side, *found)] if found else []
        if solutions:
            self._point = numpy.clip(numpy.mean(solutions, axis=0), 0, 1)
        for variable, side, point, _ in bounds:
            self._case.narrow(variable, side, point)
        entries = [[v + side, number_text(point), terms] for v, side, point, terms in bounds]
        return [*steps, {"rule": "tighten", "bounds": entries}] if bounds else []

    def _bound(
        self, variable: str, sign: int, duals: Vector, enough: float, steps: list[Step]
    ) -> tuple[fmpq, list[list[object]]] | None:
        """Return a bound on the variable from the duals, with its terms, if it gains enough."""
        width = self._width[variable]
        exponent = exponent_of(width)
        scale = float(width / fmpq(10) ** exponent)
        multipliers = self._rounded(duals * scale)
        least = -self._greatest(multipliers, self._columns[variable,], sign * scale) / scale
        gain = least if sign > 0 else least + 1
        if not gain > enough:
            return None
        moved = width * from_float(gain)
        step = min(moved, max(width - moved, width / 10**6)) / 200
        start = self._case.low[variable] if sign > 0 else -self._case.high[variable]
        return sign * round_down(start + moved, step), self._terms(multipliers, exponent, steps)

    def _contradiction(self, ray: Vector) -> list[Step] | None:
        for multipliers in (self._rounded(ray), self._rounded(-ray)):
            if self._greatest(multipliers) < 0:
                steps: list[Step] = []
                terms = self._terms(multipliers, 0, steps)
                return [*steps, {"rule": "contradiction", "terms": terms}]
        return None

    def _rounded(self, duals: Vector) -> dict[int, str]:
        """Return usable multipliers by row, in the short decimals that the certificate gets."""
        rows = numpy.flatnonzero(numpy.where(self._equal, abs(duals), duals) > 1e-10)
        return {int(row): f"{duals[row]:.8e}" for row in rows}

    def _greatest(self, multipliers: dict[int, str], column: int = 0, cost: float = 0) -> float:
        """Bound the combination less cost * column from above, with room for rounding errors."""
        weights = numpy.array([float(weight) for weight in multipliers.values()])
        combined = weights @ self._matrix[list(multipliers)]
        combined[column] -= cost
        safety = 1e-13 * len(combined) * (abs(weights).sum() + abs(cost))
        return float(combined[-1] + numpy.maximum(combined[:-1], 0).sum() + safety)

    def _terms(
        self, multipliers: dict[int, str], exponent: int, steps: list[Step]
    ) -> list[list[object]]:
        terms: list[list[object]] = []
        for position, weight in multipliers.items():
            row = self._rows[position]
            if row.statement:
                name = self._case.new_name()
                data = polynomial_data(row.statement["polynomial"])
                steps.append({"rule": "curve", "name": name, **row.statement, "polynomial": data})
                row.terms, row.statement = [(1, "", (name,))], None
            negative, digits, power = Decimal(weight).as_tuple()
            whole = "".join(map(str, digits))
            short = whole.rstrip("0")
            power = int(power) + len(whole) - len(short) + exponent - row.exponent
            for sign, variable, facts in row.terms:
                text = (
                    ("-" if (sign < 0) != bool(negative) else "")
                    + short
                    + (f"e{power}" if power else "")
                )
                terms.append([{variable: text} if variable else text, *facts])
        return terms

    def _facts(self) -> Iterator[_Row]:
        case, width = self._case, self._width
        known = equations(case.part)
        for name, polynomial in known.items():
            slack = "s" + name.removeprefix("slack")
            spare = name.startswith("slack") and case.width(slack)
            row = _Row(self._local(polynomial), "=", [(1, "", (name,))])
            yield replace(row, relation=">=", slack=slack) if spare else row
        for k, (cost, e) in enumerate(zip(case.part.costs, case.part.carriers, strict=True)):
            x, d = f"x{e}", f"d{k}"
            corners = tuple((b, s) for b, own in case.kinks(k) if own[0] < own[1] for s in own)
            lines = envelope(cost, (x, f"c{k}", d), *case.range(x), corners) if width[x] else []
            for polynomial, relation in lines:
                statement = {"edge": k, "polynomial": polynomial, "relation": relation}
                yield _Row(self._local(polynomial), relation, [], statement)
            if width[d]:
                product = {(d, *monomial): c for monomial, c in known[f"total{e}"].items()}
                yield _Row(self._local(product), "=", [(1, d, (f"total{e}",))])
                for other in (flow((i, e)) for i in case.part.users[e]):
                    yield from self._mccormick(d, other) if width[other] else ()

    def _mccormick(self, d: str, f: str) -> Iterator[_Row]:
        area = self._width[d] * self._width[f]
        yield _Row({(d,): area, (d, f): -area}, ">=", [(1, "", (f"{d}>", f"{f}<"))])
        yield _Row({(f,): area, (d, f): -area}, ">=", [(1, "", (f"{d}<", f"{f}>"))])
        both = {(): area, (d,): -area, (f,): -area, (d, f): area}
        yield _Row(both, ">=", [(1, "", (f"{d}<", f"{f}<"))])

    def _local(self, polynomial: Polynomial) -> Polynomial:
        """Put low + width * variable in for each variable."""
        low, width = self._case.low, self._width
        result: Polynomial = defaultdict(lambda: ZERO)
        for monomial, c in polynomial.items():
            expansion: list[tuple[Monomial, fmpq]] = [((), c)]
            for name in monomial:
                expansion = [(m, k * low[name]) for m, k in expansion] + [
                    ((*m, name), k * width[name]) for m, k in expansion
                ]
            for term, k in expansion:
                result[term] += k
        return {monomial: c for monomial, c in result.items() if c}

    def _load(self) -> Any:
        import highspy

        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        size, lower = len(self._columns), -self._matrix[:, -1]
        highs.addVars(size, numpy.zeros(size), numpy.ones(size))
        rows, columns = numpy.nonzero(abs(self._matrix[:, :-1]) > 1e-9)
        starts = numpy.searchsorted(rows, range(len(lower)))
        upper = numpy.where(self._equal, lower, numpy.inf)
        highs.addRows(
            len(lower), lower, upper, len(rows), starts, columns, self._matrix[rows, columns]
        )
        return highs

    def _solve(self) -> bool:
        """Return whether there is an optimum. A solver's error is neither a yes nor a no."""
        import highspy

        if self._highs.run() == highspy.HighsStatus.kError:
            # Start afresh, with any number of helpers that HiGHS has fixed for this thread.
            self._highs.clearSolver()
            self._highs.setOptionValue("threads", 0)
            if self._highs.run() == highspy.HighsStatus.kError:
                status = self._highs.modelStatusToString(self._highs.getModelStatus())
                raise UndecidedError(f"the linear solver HiGHS failed, with the status '{status}'")
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
