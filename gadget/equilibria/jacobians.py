"""The derivative of a support's equations over ranges, in ball arithmetic, and its inverse."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_mat, fmpq

from asrg.numbers.roots import ends, round_down
from gadget.equilibria.supports import Support
from gadget.kkt.conditions import Ranges, number_text
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO, Interval

Rates = dict[Pair, tuple[Interval, Interval]]


def rates_over(support: Support, flows: Ranges, totals: Sequence[Interval]) -> Rates | None:
    """Bound how marginal costs on the cycles grow with the total, and further with the own flow.

    There are no bounds if the ranges hold a kink, or come too close to a capacity.
    """
    part, rates, ranges = support.part, {}, {}
    for pair in dict.fromkeys(pair for cycle in support.cycles for pair in cycle):
        k, (low, high), nu = part.curve[pair], totals[pair[1]], part.legs[pair[0]].nu
        if k not in ranges:
            cost = part.costs[k]
            smooth = cost.is_finite(high) and (low == high or not cost.has_kink(low, high))
            if not smooth or (bends := cost.bends(low, high)) is None:
                return None
            slope = cost.at(low)[1]
            ranges[k] = (slope, slope if low == high else cost.at(high)[1]), bends
        slopes, bends = ranges[k]
        least, most = (slopes[n] + flows[pair][n] * nu * bends[n] for n in (0, 1))
        rates[pair] = (least, most), (slopes[0] * nu, slopes[1] * nu)
    return rates


def jacobian(support: Support, rates: Rates) -> arb_mat:
    """Return a ball matrix round the derivative of the cycle sums."""
    crossing, derivatives = support.crossing(), arb_mat(len(rates), len(support.cycles))
    for n, ((i, e), (shared, own)) in enumerate(rates.items()):
        entries = ball(*shared), ball(shared[0] + own[0], shared[1] + own[1])
        for column, j, sign in crossing[e]:
            derivatives[n, column] += sign * entries[i == j]
    return _incidence(support, rates) * derivatives


def regularity(support: Support, rates: Rates) -> dict[str, Any] | None:
    """Return the fields of a `box` step if no mean of these Jacobians is singular.

    The totals get radii of their own, since a steep edge's total moves far less than its flows.
    """
    size, edges, places = (
        len(support.cycles),
        len(support.part.ends),
        list(enumerate(rates.items())),
    )
    centres = {p: tuple(((a + b) / 2,) * 2 for a, b in both) for p, both in rates.items()}
    middle, incidence = jacobian(support, centres), _incidence(support, rates)  # type: ignore[arg-type]
    forms, spreads = arb_mat(size + edges, size), arb_mat(len(rates), size + edges)
    crossing = support.crossing()
    for n in range(size):
        forms[n, n] = 1
    for n, ((i, e), (shared, own)) in places:
        spreads[n, size + e] = (shared[1] - shared[0]) / 2
        for column, j, sign in crossing[e]:
            forms[size + e, column] = sign
            spreads[n, column] = (own[1] - own[0]) / 2 if i == j else ZERO
    for digits in (8, 40):
        if (found := precondition(middle, digits)) is None:
            return None
        solved = forms * arb_mat(found.inverse)
        error = _sizes(solved * incidence) * spreads
        rest = _sizes(forms - solved * middle)
        for row in range(size + edges):
            for column in range(size):
                error[row, column] += rest[row, column]
        if radii := _weights(error):
            return found.data(radii[:size]) | {"totals": [*map(number_text, radii[size:])]}
        if all(entry < 1e-5 for entry in rest.entries()):
            break
    return None


def plain_regularity(support: Support, rates: Rates) -> dict[str, Any] | None:
    """Return the fields of a `pinned` step if no Jacobian is singular. Totals get no radii."""
    matrix = jacobian(support, rates)
    for digits in (8, 40):
        if (found := precondition(matrix, digits)) and (radii := _weights(found.error)):
            return found.data(radii)
    return None


def _incidence(support: Support, rates: Rates) -> arb_mat:
    place = {pair: n for n, pair in enumerate(rates)}
    incidence = arb_mat(len(support.cycles), len(place))
    for row, cycle in enumerate(support.cycles):
        for pair, sign in cycle.items():
            incidence[row, place[pair]] = sign
    return incidence


def _sizes(matrix: arb_mat) -> arb_mat:
    return arb_mat(matrix.nrows(), matrix.ncols(), [c.abs_upper() for c in matrix.entries()])


def _weights(error: arb_mat) -> list[fmpq] | None:
    """Return positive weights in whose norm the matrix, which has no negative entry, shrinks."""
    size = error.nrows()
    weights = approximate_solution(1 - error * fmpq(21, 20), arb_mat(size, 1, [1] * size))
    if weights is None or min(weights) <= 0:
        return None
    weights = [round_down(weight, weight / 1000) for weight in weights]
    image = (error * arb_mat(size, 1, weights)).entries()
    return weights if all(a < arb(b) for a, b in zip(image, weights, strict=True)) else None


def ball(low: fmpq, high: fmpq) -> arb:
    """Return a ball that holds the interval."""
    return arb((low + high) / 2) + arb(0, arb(abs(high - low) / 2).upper())


@dataclass(frozen=True)
class Preconditioner:
    """A rounded inverse C of a ball matrix J, and an entrywise bound on |I - C J|."""

    inverse: list[list[fmpq]]
    error: arb_mat

    def data(self, radii: Iterable[fmpq]) -> dict[str, Any]:
        """Return the fields of a certificate."""
        inverse = [[number_text(entry) for entry in row] for row in self.inverse]
        return {"inverse": inverse, "radii": [number_text(radius) for radius in radii]}


def precondition(matrix: arb_mat, digits: int) -> Preconditioner | None:
    """Return the midpoint's inverse, each row rounded to that many digits; None if singular."""
    size = matrix.nrows()
    entries = approximate_solution(matrix, arb_mat(size, size, 1))
    if entries is None:
        return None
    rows = [entries[k * size : (k + 1) * size] for k in range(size)]
    units = [max(map(abs, row)) / 10**digits for row in rows]
    if not all(units):
        return None
    inverse = [
        [round_down(c + u / 1000, u) for c in row] for row, u in zip(rows, units, strict=True)
    ]
    return Preconditioner(inverse, _sizes(1 - arb_mat(inverse) * matrix))


def approximate_solution(matrix: arb_mat, right: arb_mat) -> list[fmpq] | None:
    """Return an approximate solution for the midpoints, row by row."""
    try:
        entries = matrix.mid().solve(right, algorithm="approx").entries()
    except ZeroDivisionError:
        return None
    return [ends(c.mid())[0] for c in entries] if all(c.is_finite() for c in entries) else None
