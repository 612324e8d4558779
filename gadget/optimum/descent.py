"""Lower the total cost by Newton's method on the flows of paths. The result proves nothing.

Paths enter when they are cheapest and leave when they are empty. Many flows may have the same
totals, so the Hessian is damped, by an amount that vanishes with the distance from the optimum.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy
from flint import arb_mat, fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import from_float
from asrg.workers.deadline import Deadline
from asrg.workers.reporting import report
from gadget.equilibria.jacobians import approximate_solution
from gadget.kkt.piecewise import ZERO
from gadget.optimum.margins import DIGITS, RAMP, Margins, Smoothed
from gadget.optimum.problem import Flow, Path, Problem, difference, price_of

_Move = tuple[int, Path, Path]
"""A leg, one of its paths, and its fullest path, from which that one takes flow."""

_MOST_FULL_STEPS, _MOST_STEPS_IN_FLOATS = 150, 30
_SHORTEST_STEP = RAMP**2 / 10**10  # It ends a descent towards marginal costs of zero.
_FEW_MOVES, _MOST_PRECISE_MOVES = 30, 400


def descend(problem: Problem, flow: Flow, deadline: Deadline) -> tuple[Flow, list[fmpq]]:
    """Return a flow near a local optimum, and its marginal costs; at the deadline, the latest."""
    for places in range(2, DIGITS // 2, 2):
        smoothed = Smoothed(problem, 1 - fmpq(1, 10**places))
        flow = _minimise(smoothed, flow, deadline)
        if not smoothed.is_beyond_wall(problem.loads(flow)):
            break
    return flow, smoothed.at(problem.loads(flow)).prices


def _minimise(smoothed: Smoothed, flow: Flow, deadline: Deadline) -> Flow:
    problem, full_steps, emptied = smoothed.problem, 0, False
    for count in range(20 * _MOST_FULL_STEPS + 2 * sum(map(len, flow))):
        report(f"lowering the total cost, step {count + 1}")
        margins = smoothed.at(loads := problem.loads(flow))
        prices = margins.prices
        paid = sum((load * price for load, price in zip(loads, prices, strict=True)), ZERO)
        if not emptied:  # A path that has just left must not come straight back.
            flow = [{problem.cheapest(i, prices): ZERO} | own for i, own in enumerate(flow)]
            full_steps += 1
        gap = paid - sum(
            leg.demand * min(price_of(path, prices) for path in own)
            for leg, own in zip(problem.part.legs, flow, strict=True)
        )
        if full_steps > _MOST_FULL_STEPS or deadline.passed:
            break
        moved = None
        if gap * 10**DIGITS > paid:
            moved = _step(smoothed, flow, margins, gap, full_steps > _MOST_STEPS_IN_FLOATS)
        if moved is None and not emptied:
            break
        flow, emptied = moved or (flow, False)
    return [{path: amount for path, amount in own.items() if amount} for own in flow]


def _step(
    smoothed: Smoothed, flow: Flow, margins: Margins, gap: fmpq, precise: bool
) -> tuple[Flow, bool] | None:
    """Return a cheaper flow, and whether the step ended by emptying a path; None if it fails."""
    problem = smoothed.problem
    fullest = [max(own, key=own.__getitem__) for own in flow]
    moves = [(i, p, fullest[i]) for i, own in enumerate(flow) for p in own if p != fullest[i]]
    while True:
        if not moves or not (amounts := _direction(smoothed, moves, margins, gap, precise)):
            return None
        kept = [m for m, a in zip(moves, amounts, strict=True) if a > 0 or flow[m[0]][m[1]]]
        if len(kept) == len(moves):
            break
        moves = kept
    change: Flow = [dict.fromkeys(own, ZERO) for own in flow]
    for (i, path, source), amount in zip(moves, amounts, strict=True):
        change[i][path] += amount
        change[i][source] -= amount
    limits = [flow[i][p] / -a for i, own in enumerate(change) for p, a in own.items() if a < 0]
    if not limits:
        return None
    length = _length(smoothed, problem.loads(flow), problem.loads(change), min(limits))
    changes = zip(problem.part.legs, change, strict=True)
    shares = (abs(amount) / leg.demand for leg, own in changes for amount in own.values())
    if length < min(limits) and length * max(shares) < _SHORTEST_STEP:
        return None
    moved: Flow = []
    for leg, before, own in zip(problem.part.legs, flow, change, strict=True):
        after = {p: smoothed.short(before[p] + length * amount) for p, amount in own.items()}
        after[max(after, key=after.__getitem__)] += leg.demand - sum(after.values())
        moved.append({path: amount for path, amount in after.items() if amount})
    return moved, length == min(limits)


def _direction(
    smoothed: Smoothed, moves: list[_Move], margins: Margins, gap: fmpq, precise: bool
) -> list[fmpq] | None:
    """Return Newton's amounts. If they lead uphill, as own costs allow, all get the mean slope."""
    problem, part = smoothed.problem, smoothed.problem.part
    columns = [difference(path, source) for _, path, source in moves]
    gains = [-sum((sign * margins.prices[k] for k, sign in c.items()), ZERO) for c in columns]
    whole = sum(leg.demand for leg in part.legs)
    damping = [gap / whole / part.legs[i].demand / 10 for i, *_ in moves]
    means = [sum((margins.slopes[k] for k in own), ZERO) / len(own) for own in problem.chosen]
    precise = len(moves) <= _FEW_MOVES or (
        (precise or margins.on_ramp) and len(moves) <= _MOST_PRECISE_MOVES
    )
    for slopes in (margins.slopes, [means[e] for e in part.carriers]):
        # The Hessian is `signs` times the transpose of `rates`, plus the transpose of that.
        rate = [slopes[k] + margins.bends[e] / 2 for k, e in enumerate(part.carriers)]
        entries = [
            (n, part.carriers[k], sign, sign * rate[k])
            for n, column in enumerate(columns)
            for k, sign in column.items()
        ]
        amounts = None if precise else _in_floats(entries, len(part.ends), damping, gains)
        if amounts is None:
            with working_precision(smoothed.bits + 4 * DIGITS):
                amounts = _in_balls(entries, len(part.ends), damping, gains)
        if amounts and sum((a * gain for a, gain in zip(amounts, gains, strict=True)), ZERO) > 0:
            return amounts
    return None


def _in_balls(
    entries: list[tuple[int, int, int, fmpq]], edges: int, damping: list[fmpq], gains: list[fmpq]
) -> list[fmpq] | None:
    signs, rates = arb_mat(len(gains), edges), arb_mat(len(gains), edges)
    for n, e, sign, rate in entries:
        signs[n, e] += sign
        rates[n, e] += rate
    half = signs * rates.transpose()
    hessian = half + half.transpose()
    for n, amount in enumerate(damping):
        hessian[n, n] += amount
    return approximate_solution(hessian, arb_mat(len(gains), 1, gains))


def _in_floats(
    entries: list[tuple[int, int, int, fmpq]], edges: int, damping: list[fmpq], gains: list[fmpq]
) -> list[fmpq] | None:
    signs, rates = numpy.zeros((2, len(gains), edges))
    unit, size = max(*damping, *(abs(rate) for *_, rate in entries)), max(map(abs, gains))
    for n, e, sign, rate in entries:
        signs[n, e] += sign
        rates[n, e] += float(rate / unit)
    half = signs @ rates.T
    extra = [float(amount / unit) for amount in damping] + 1e-12 * abs(half.diagonal())
    with suppress(numpy.linalg.LinAlgError, ZeroDivisionError):
        right = [float(gain / size) for gain in gains]
        amounts = numpy.linalg.solve(half + half.T + numpy.diag(extra), right)
        if numpy.isfinite(amounts).all():
            return [from_float(amount) * (size / unit) for amount in amounts]
    return None


def _length(smoothed: Smoothed, loads: list[fmpq], change: list[fmpq], limit: fmpq) -> fmpq:
    """Return how far to go, up to the limit, for the total cost to have almost stopped falling."""
    problem = smoothed.problem

    def slope(t: fmpq) -> fmpq:
        prices = smoothed.at([y + t * d for y, d in zip(loads, change, strict=True)]).prices
        return sum((price * d for price, d in zip(prices, change, strict=True)), ZERO)

    edges = zip(problem.part.kinks, problem.totals(loads), problem.totals(change), strict=True)
    ramps = [
        (b + side * b * RAMP - x) / d for own, x, d in edges if d for b in own for side in (-1, 1)
    ]
    stops = {t for t in (*ramps, *(fmpq(2**n) for n in range(8))) if 0 < t < limit}
    return _first_flat(slope, [*sorted(stops), limit], smoothed.short)


def _first_flat(
    slope: Callable[[fmpq], fmpq], stops: Sequence[fmpq], short: Callable[[fmpq], fmpq]
) -> fmpq:
    """Return a point where a slope that starts negative is near zero, or else the last stop."""
    low, below = ZERO, slope(ZERO)
    tolerance = -below / 10
    if tolerance <= 0:
        return ZERO
    for high in stops:
        if (above := slope(high)) > (tolerance if high == 1 else 0):
            break
        if high >= 1 and above >= -tolerance:
            return high
        low, below = high, above
    else:
        return low
    for count in range(4 * DIGITS):  # Secants and halvings take turns.
        t = short(low + (high - low) * (fmpq(1, 2) if count % 2 else below / (below - above)))
        if -tolerance <= (here := slope(t)) <= tolerance / 1000:
            return t
        low, below, high, above = (t, here, high, above) if here < 0 else (low, below, t, here)
    return low
