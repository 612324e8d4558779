"""Newton's method on the equations of one support. Its results are guesses, to be proved."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy
from flint import arb_mat, fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import from_float
from asrg.numbers.roots import nearest, round_down
from gadget.algebra.floats import Pattern
from gadget.equilibria.jacobians import approximate_solution, jacobian, rates_over
from gadget.equilibria.supports import Support, is_finite, marginal_costs, rooms, totals_of
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO

FEW_CYCLES = 40
_MOST_SETBACKS = 6
_MOST_RISE = 16  # From a step that multiplies a steep cost by more, the way back takes long.
_DAMPING = [fmpq(1, 2 ** max(n, n * n // 4)) for n in range(24)]
_Solver = Callable[[list[fmpq]], list[fmpq] | None]


def newton(support: Support, start: Sequence[fmpq], digits: int) -> list[fmpq] | None:
    """Return chord flows near a stationary point, to about that many digits; None if it strays.

    Residuals are exact. A large system is factored in floats, which gains ten digits a step.
    """
    part, z, solve = support.part, list(start), None
    flows, demands = support.flows_in_use(z), [leg.demand for leg in part.legs]
    largest, smallest = max(demands), min([*demands, *rooms(part, flows)])
    if smallest <= 0:
        return None
    unit, marginal = smallest / fmpq(10) ** digits, marginal_costs(part, flows)
    decimal = round_down(unit / 100, unit / 100)
    # On the way, flows are binary fractions, which are brought to lowest terms far faster.
    grid = fmpq(2) ** (decimal.p.bit_length() - decimal.q.bit_length() - 4)
    shortest, setbacks, shrink = 1000 * largest, 0, fmpq(1)
    with working_precision(4 * digits + 128 + 2 * (largest / smallest).ceil().bit_length()):
        for _ in range(60 + digits // 4):
            residual = support.cycle_sums(marginal)
            if not any(residual):
                return z
            solve = solve or (_dense if len(z) <= FEW_CYCLES else _sparse)(support, flows)
            step = solve(residual)
            if step is None or (length := max(map(abs, step))) > 1000 * largest:
                return None
            setbacks += length >= shortest and shrink == 1  # A damped step has further to go.
            shortest = min(shortest, length)
            if setbacks > _MOST_SETBACKS:
                return None
            # An old Jacobian gains as many digits a step as it has, and a new one is dear.
            if len(z) <= FEW_CYCLES:
                stale = length * 10 ** (digits // 4) > min(smallest, *flows.values())
            else:
                stale = length * 10**13 > smallest
            if stale:
                solve = None
            ceiling = _MOST_RISE * max(marginal.values())
            for shrink in _DAMPING:
                moved = [nearest(a - b * shrink, grid) for a, b in zip(z, step, strict=True)]
                if is_finite(part, flows := support.flows_in_use(moved)):
                    marginal = marginal_costs(part, flows)
                    if max(marginal.values()) <= ceiling:
                        break
            else:
                return None
            z = moved
            if length < unit:
                return [nearest(each, decimal) for each in z]
    return None


def _dense(support: Support, flows: Mapping[Pair, fmpq]) -> _Solver:
    points = {pair: (f, f) for pair, f in flows.items()}
    rates = rates_over(support, points, [(x, x) for x in totals_of(support.part, flows)])
    if rates is None:
        return lambda _: None
    matrix = jacobian(support, rates)
    return lambda residual: approximate_solution(matrix, arb_mat(len(residual), 1, residual))


def _sparse(support: Support, flows: Mapping[Pair, fmpq]) -> _Solver:
    """Solve for changes in flows, totals and potentials, whose matrix is as sparse as the graph."""
    part, totals = support.part, totals_of(support.part, flows)
    pairs = [pair for pair in support.pairs if pair not in support.held]
    slopes, bends = [], []
    for cost, e in zip(part.costs, part.carriers, strict=True):
        slopes.append(cost.at(totals[e])[1])
        bends.append((cost.bends(totals[e], totals[e]) or (ZERO,))[0])
    sizes = sorted(slope for slope in slopes if slope > 0) or [fmpq(1)]
    unit, nodes = sizes[len(sizes) // 2], dict[Pair, int]()
    rows: list[tuple[Any, ...]] = []
    for i, e in pairs:
        k, leg = part.curve[i, e], part.legs[i]
        ends = (
            -1
            if v == leg.source
            else nodes.setdefault((i, v), len(pairs) + len(totals) + len(nodes))
            for v in part.ends[e]
        )
        by_total = slopes[k] + flows[i, e] * leg.nu * bends[k]
        rows.append((len(pairs) + e, *ends, slopes[k] * leg.nu / unit, by_total / unit))
    total, tail, head = numpy.array([row[:3] for row in rows]).T
    own, shared = numpy.array([[float(row[3]), float(row[4])] for row in rows]).T
    flow, edge = numpy.arange(len(pairs)), len(pairs) + numpy.arange(len(totals))
    blocks = [(flow, flow), (flow, total), (flow, tail), (flow, head)]
    blocks += [(total, flow), (tail, flow), (head, flow), (edge, edge)]
    one = numpy.ones(len(flow))
    size, place = len(pairs) + len(totals) + len(nodes), {p: n for n, p in enumerate(pairs)}
    chords = [place[pair] for pair in support.chords]
    try:
        factors = Pattern(blocks, size).solver(
            [own, shared, one, -one, one, one, -one, -numpy.ones(len(edge))]
        )
        factors(numpy.zeros(size))
    except numpy.linalg.LinAlgError:
        return lambda _: None

    def solve(residual: list[fmpq]) -> list[fmpq] | None:
        scale, right = max(map(abs, residual)), numpy.zeros(size)
        scale = round_down(scale, scale)
        right[chords] = [float(value / scale) for value in residual]
        step = factors(right)[chords]
        if not numpy.isfinite(step).all():
            return None
        return [from_float(value) * (scale / unit) for value in step]

    return solve
