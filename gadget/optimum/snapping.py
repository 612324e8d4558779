"""From many digits of an optimum to exact fractions, where it has them. The caller tests them."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from gadget.algebra.linear import solution_near
from gadget.equilibria.supports import simple_near
from gadget.kkt.piecewise import ZERO
from gadget.optimum.problem import Flow, Problem, difference

_MOST_PATHS = 400


def rational_guesses(
    problem: Problem, flow: Flow, prices: list[fmpq]
) -> Iterator[tuple[Flow, list[fmpq]]]:
    """Yield rational flows nearby, with prices at which each leg's paths cost exactly the same.

    A tie with no slope, as x^4 has at 0, leaves few digits right, so coarser guesses follow.
    """
    if sum(map(len, flow)) - len(flow) <= _MOST_PATHS:
        yield from filter(None, (_snapped(problem, flow, prices, n) for n in (50, 24, 7)))


def _snapped(
    problem: Problem, flow: Flow, prices: list[fmpq], digits: int
) -> tuple[Flow, list[fmpq]] | None:
    """Hold the total of each edge that is not affine there, which leaves linear equations.

    The unknowns are the flows of paths, and for each total on a kink a shift of its prices.
    """
    part, error = problem.part, fmpq(1, 10**digits)
    totals, held = problem.totals(problem.loads(flow)), set[int]()
    for e, x in enumerate(totals):
        marks = [b for b in part.marks[e] if abs(x - b) <= error * b]
        if marks or any(
            part.costs[k].degree(part.costs[k].piece_at(x)) > 1 for k in part.curves_on[e]
        ):
            totals[e] = (
                marks[0] if marks else simple_near(x, part.reach[e], 10 ** (digits // 2 - 1))
            )
            if abs(totals[e] - x) > error * part.reach[e] or not part.costs[e].is_finite(totals[e]):
                return None
            held.add(e)
    kinked = [e for e in sorted(held) if totals[e] in part.kinks[e]]
    fullest = [max(own, key=own.__getitem__) for own in flow]
    moves = [
        (i, path)
        for i, own in enumerate(flow)
        for path, amount in own.items()
        if path != fullest[i] and amount > error * part.legs[i].demand
    ]
    base = [{path: leg.demand} for path, leg in zip(fullest, part.legs, strict=True)]
    columns = [difference(path, fullest[i]) for i, path in moves]
    # Each load, total and price is a row: its factor for each unknown, and then its constant.
    loads = [
        [*(fmpq(column.get(k, 0)) for column in columns), *[ZERO] * len(kinked), load]
        for k, load in enumerate(problem.loads(base))
    ]
    rows, forms = [], list(loads)
    for e, own in enumerate(part.curves_on):
        offset = _combined([(1, loads[k]) for k in own], -totals[e])
        rows += [offset] if e in held else []
        at = {k: part.costs[k].at(totals[e]) for k in own}
        crossing = sum((slope * problem.fixed[k] for k, (_, slope) in at.items()), ZERO)
        rise = _combined([(slope, loads[k]) for k, (_, slope) in at.items()], crossing)
        if e in kinked:
            rise[len(moves) + kinked.index(e)] = fmpq(1)
        for k, (value, slope) in at.items():
            forms[k] = _combined([(1, rise), (slope, offset)], value)
    rows += [_combined([(sign, forms[k]) for k, sign in c.items()], ZERO) for c in columns]
    guess = [simple_near(flow[i][path], part.legs[i].demand, 10**9) for i, path in moves]
    for e in kinked:
        shift = prices[e] - _value(forms[e], [*guess[: len(moves)], *[ZERO] * len(kinked)])
        # The kink may be in one player's cost alone, and the others flat.
        steepest = max(part.costs[k].at(totals[e], right=True)[1] for k in part.curves_on[e])
        guess.append(simple_near(shift, steepest * totals[e], 10**9))
    if (solved := solution_near(rows, guess)) is None:
        return None
    for (i, path), amount in zip(moves, solved, strict=False):
        base[i][path] = amount
        base[i][fullest[i]] -= amount
    exact = [_value(form, solved) for form in forms]
    if min(*exact, *(amount for own in base for amount in own.values())) < 0:
        return None
    return base, exact


def _combined(terms: list[tuple[fmpq | int, list[fmpq]]], constant: fmpq) -> list[fmpq]:
    result = [*[ZERO] * (len(terms[0][1]) - 1), constant]
    for factor, row in terms:
        result = [a + factor * b if b else a for a, b in zip(result, row, strict=True)]
    return result


def _value(row: list[fmpq], unknowns: list[fmpq]) -> fmpq:
    return sum((a * z for a, z in zip(row, unknowns, strict=False) if a), row[-1])
