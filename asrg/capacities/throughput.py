"""Decide exactly whether the edges' capacities can carry the players' demands.

Let t be the greatest factor on all demands that fits within the capacities. A flow of finite cost
exists just if t > 1. This is a linear program over paths, solved by generating its columns. Either
answer has a witness that is tested in fractions: paths that stay below every capacity, or prices
on edges at which the cheapest paths cost at least as much as all the capacity is worth.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from asrg.numbers.rationals import from_fmpq, to_fmpq

_FEW_ROWS = 25  # Up to here the exact method is quicker than loading the floating-point one.
_AMPLE = 1.001  # A factor t that rounding cannot spoil.
_ZERO, _ONE = fmpq(0), fmpq(1)

Column = tuple[int, tuple[int, ...]]
"""A crossing, and the rows of the capacities on one of its paths."""


@dataclass(frozen=True)
class Crossing:
    """A demand that must cross a leg. `ahead` gives each edge's head, and its row if it has one."""

    source: str
    target: str
    demand: fmpq
    ahead: Mapping[str, Sequence[tuple[str, int | None]]]

    def cheapest(self, prices: Sequence[fmpq]) -> tuple[fmpq, tuple[int, ...]]:
        """Return the least price of a path, and its rows; of equal ones, that with the fewest."""
        queue: list[tuple[fmpq, int, str, tuple[int, ...]]] = [(_ZERO, 0, self.source, ())]
        done = set()
        while True:
            price, length, node, rows = heapq.heappop(queue)
            if node == self.target:
                return price, rows
            if node not in done:
                done.add(node)
                for head, row in self.ahead[node]:
                    if head not in done and row is None:
                        heapq.heappush(queue, (price, length, head, rows))
                    elif head not in done and row is not None:
                        heapq.heappush(queue, (price + prices[row], length + 1, head, (*rows, row)))


def worth(
    crossings: list[Crossing], capacities: list[fmpq], prices: list[fmpq]
) -> tuple[fmpq, fmpq]:
    """Return what the demands must pay at least at these prices, and the price of all capacity."""
    return (
        sum((each.demand * each.cheapest(prices)[0] for each in crossings), _ZERO),
        sum((price * size for price, size in zip(prices, capacities, strict=True)), _ZERO),
    )


def _fits(crossings: list[Crossing], capacities: list[fmpq], shares: dict[Column, fmpq]) -> bool:
    """Tell whether splitting each demand in proportion to the shares stays below all capacities."""
    sums, loads = [_ZERO] * len(crossings), [_ZERO] * len(capacities)
    for (k, _), share in shares.items():
        sums[k] += share
    for (k, rows), share in shares.items():
        for row in rows:
            loads[row] += crossings[k].demand * share / sums[k]
    return all(sums) and all(load < size for load, size in zip(loads, capacities, strict=True))


def prices_of_overload(crossings: list[Crossing], capacities: list[fmpq]) -> list[fmpq] | None:
    """Return prices that prove that the demand does not fit, or None if it does."""
    shares: dict[Column, fmpq] = {}
    if len(crossings) + len(capacities) > _FEW_ROWS:
        with suppress(OverflowError, FloatingPointError):
            shares, prices = _suggest(crossings, capacities)
            if _fits(crossings, capacities, shares):
                return None
            demand, room = worth(crossings, capacities, prices)
            if demand >= room > 0:
                return prices
    return _simplex(crossings, capacities, list(shares))


def _better_paths(
    crossings: list[Crossing], prices: list[fmpq], levels: list[fmpq]
) -> Iterator[Column]:
    """Yield the cheapest path of each crossing for which it costs less than the present level."""
    for k, (crossing, level) in enumerate(zip(crossings, levels, strict=True)):
        price, rows = crossing.cheapest(prices)
        if price * crossing.demand < level:
            yield k, rows


def _suggest(
    crossings: list[Crossing], capacities: list[fmpq]
) -> tuple[dict[Column, fmpq], list[fmpq]]:
    """Return shares of paths and prices of capacities from floating point, proving nothing."""
    from concurrent.futures import ThreadPoolExecutor

    import highspy
    import numpy

    program, first = highspy.Highs(), len(capacities)  # type: ignore[no-untyped-call,unused-ignore]
    program.setOptionValue("output_flag", False)
    program.setOptionValue("threads", 1)
    for row in range(first + len(crossings)):
        program.addRow(
            -highspy.kHighsInf, float(row < first), 0, numpy.empty(0, "int32"), numpy.empty(0)
        )

    def add(gain: float, most: float, entries: dict[int, float]) -> None:
        rows, values = numpy.array(list(entries), "int32"), numpy.array(list(entries.values()))
        if program.addCol(-gain, 0, most, len(rows), rows, values) == highspy.HighsStatus.kError:
            raise FloatingPointError

    add(1, 2, {first + k: 1.0 for k in range(len(crossings))})
    columns: list[Column] = []
    prices = [1 / size for size in capacities]
    fresh = [(k, crossing.cheapest(prices)[1]) for k, crossing in enumerate(crossings)]
    while fresh:
        for k, rows in fresh:
            loads = {row: float(crossings[k].demand / capacities[row]) for row in rows}
            add(0, highspy.kHighsInf, loads | {first + k: -1.0})
        columns += fresh
        with ThreadPoolExecutor(1) as thread:  # A run fixes the number of helpers of its thread.
            thread.submit(program.run).result()
        if program.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise FloatingPointError
        solution = program.getSolution()
        duals = [fmpq(max(round(-dual * 2**50), 0), 2**50) for dual in solution.row_dual]
        prices = [dual / size for dual, size in zip(duals, capacities, strict=False)]
        if solution.col_value[0] > _AMPLE:
            break
        levels = [dual * fmpq(10**9 - 1, 10**9) for dual in duals[first:]]
        fresh = sorted(set(_better_paths(crossings, prices, levels)).difference(columns))
    shares = (fmpq(round(value * 2**50), 2**50) for value in solution.col_value[1:])
    top = max(prices) or _ONE  # At an exact tie, the true prices are small multiples of one unit.
    return (
        {column: share for column, share in zip(columns, shares, strict=True) if share > 0},
        [to_fmpq(from_fmpq(price / top).limit_denominator(10**6)) for price in prices],
    )


def _simplex(
    crossings: list[Crossing], capacities: list[fmpq], fresh: list[Column]
) -> list[fmpq] | None:
    """Maximise t in fractions, and return the final prices unless t passes 1.

    The rows say that a load is at most its capacity, and t at most a crossing's summed shares.
    Each row of the tableau holds its value, the slack variables, t, and the paths so far; the
    last is the objective. Bland's rule makes it end.
    """
    first, size = len(capacities), len(capacities) + len(crossings)
    tableau = [
        [value, *(fmpq(int(i == j)) for j in range(size)), fmpq(int(i >= first))]
        for i, value in enumerate([*capacities, *[_ZERO] * len(crossings)])
    ]
    objective = [*[_ZERO] * (size + 1), -_ONE]
    basis = list(range(1, size + 1))
    while True:
        for k, rows in fresh:
            for line in *tableau, objective:
                load = crossings[k].demand * sum((line[1 + row] for row in rows), _ZERO)
                line.append(load - line[1 + first + k])
        while entering := next((j for j, gain in enumerate(objective) if j and gain < 0), None):
            *_, leaving = min(
                (line[0] / line[entering], basis[i], i)
                for i, line in enumerate(tableau)
                if line[entering] > 0
            )
            scale = tableau[leaving][entering]
            pivot = [(j, entry / scale) for j, entry in enumerate(tableau[leaving]) if entry]
            for i, line in enumerate([*tableau, objective]):
                if factor := line[entering] - int(i == leaving):
                    for j, entry in pivot:
                        line[j] -= factor * entry
            basis[leaving] = entering
            if objective[0] > 1:
                return None
        prices = objective[1 : first + 1]
        if not (fresh := list(_better_paths(crossings, prices, objective[first + 1 : size + 1]))):
            return prices
