"""Run one of the paper's two algorithms: estimate the work, choose δ, search, and check.

The paper's δ = ε / (2^(n+5)·m²·n²·Ψ⁶) covers the worst case, at many times the work that a game
needs. Here δ starts from the slopes that can occur at equilibrium, and shrinks until the result
passes the check.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from asrg.errors import InputError, UndecidedError
from asrg.game import Game
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import to_fmpq
from solver.arithmetic import (
    ROUNDING_FAILURES,
    Arithmetic,
    Number,
    exact_value,
    floats,
    is_finite,
    magnitude,
    multiprecision,
)
from solver.links import ParallelLinks
from solver.paper.epsilon import equilibrium_gap, restore_demands
from solver.paper.eqmcost import eq_m_cost
from solver.paper.graphflow import GraphFlowResult, PaperSetting
from solver.paper.smoothness import lambda_bound, psi_bound, rising_costs, symmetric_loads
from solver.paper.type_sets import average_types, count_type_sets, recover_flows, type_sets
from solver.prices import Flow

Progress: TypeAlias = Callable[[int, int | None], object]

MAX_EVALUATIONS = 5 * 10**7
"""The evaluations of a cost, by the estimate, past which a run is refused."""

_MOST_STEPS = 10**5  # Past this, the length of the numbers alone makes a search hopeless.
_MOST_DEPTH = 64
_FLOAT_STEPS = 44
_ROUGH_BITS = 64
_ATTEMPTS = 6
_CALLS_PER_REPORT = 32


@dataclass(frozen=True)
class _Plan:
    """The paper's Λ and Ψ, the slope that flat links get, and the tolerance on demands."""

    ceiling: Number
    psi: Number
    least_slope: Fraction
    tolerance: Number


class _Meter:
    """Counts the calls of GraphFlow against their estimate."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._done, self._total = progress, 0, 0

    def expect(self, calls: int) -> None:
        self._total = self._done + calls
        if self._progress:
            self._progress(self._done, self._total)

    def count(self) -> None:
        self._done += 1
        if self._done % _CALLS_PER_REPORT == 0:
            self.expect(max(self._total - self._done, 1))


def run_paper_method(
    game: Game, network: ParallelLinks, method: str, epsilon: Fraction, progress: Progress | None
) -> Flow:
    """Return an ε-equilibrium that meets the demands exactly, with rows in the game's order."""
    if not network.demands:
        return [[Fraction(0)] * len(game.edges) for _ in game.players]
    check_size(network, method, steps=min(max(-magnitude(epsilon), 8), 32))
    demands = [player.demand for player in game.players]
    plan, meter = _plan(network, epsilon), _Meter(progress)
    for attempt in range(_ATTEMPTS):
        steps, bits = _steps_and_bits(network, plan)
        calls = check_size(network, method, steps=steps)
        for arithmetic in [floats()] * (steps <= _FLOAT_STEPS) + [multiprecision(bits)]:
            meter.expect(calls)
            with suppress(*ROUNDING_FAILURES):
                for flow in _candidates(network, demands, method, plan, arithmetic, meter.count):
                    with working_precision(2 * bits), suppress(FloatingPointError):
                        restored = restore_demands(network, flow, demands)
                        if equilibrium_gap(network, restored) <= to_fmpq(epsilon):
                            meter.expect(0)
                            return restored
        plan = replace(plan, tolerance=plan.tolerance / 2 ** (8 << attempt))
    raise UndecidedError(f"the method '{method}' found no ε-equilibrium; use the method 'newton'")


def check_size(network: ParallelLinks, method: str, *, steps: int) -> int:
    """Estimate the calls of GraphFlow, if one binary search takes that many steps.

    Refuse a hopeless size. Searches nested d deep, each starting from what is left of the one
    around it, take about C(steps + d, d) steps together.
    """
    links, groups = len(network.links), len(network.demands)
    searches = [(sum(network.counts), 1)]
    if method == "types":
        depths = range(1, min(groups, links, _MOST_DEPTH + 1) + 1)
        searches = [(depth, count_type_sets(groups, depth)) for depth in depths]
    calls = evaluations = 0
    for depth, times in searches:
        if depth > _MOST_DEPTH or steps > _MOST_STEPS:
            evaluations += MAX_EVALUATIONS + 1
            break
        calls += times * math.comb(steps + depth, depth)
        evaluations += times * math.comb(steps + depth + 1, depth + 1) * links * depth
    if evaluations > MAX_EVALUATIONS:
        cause = "players" if method == "players" else "links"
        raise InputError(
            f"the method '{method}' is exponential in the number of {cause}, and at this size and "
            f"accuracy would evaluate costs more than {MAX_EVALUATIONS:,} times; ask for fewer "
            "digits, or use the default method, 'newton'"
        )
    return calls


def _plan(network: ParallelLinks, epsilon: Fraction) -> _Plan:
    rough = multiprecision(_ROUGH_BITS)
    players, total = sum(network.counts), rough.rational(network.total)
    least_slope = epsilon / (8 * network.total)
    costs = rising_costs(network, least_slope, rough)
    setting = PaperSetting(costs, math.inf, total * rough.unit * 256)

    # Nobody's marginal cost is above that of one player with the whole demand. That also stands
    # in for Λ where the links cannot easily carry the demand n times over.
    single = lambda_bound(setting, 1, total, rough)
    fits = network.capacity is None or network.capacity > 2 * players * network.total
    ceiling = lambda_bound(setting, players, total, rough) if fits else single
    loads = symmetric_loads(setting, players, single, total)
    ends = [load if cost.capacity else total for cost, load in zip(costs, loads, strict=True)]
    jets = [(load, cost.jet(load)) for cost, load in zip(costs, loads, strict=True) if load]
    steepness = max([single / total, *(2 * jet[1] + load * jet[2] for load, jet in jets)])
    tolerance = min(rough.rational(epsilon) / steepness, total / 256) / (16 * players)
    return _Plan(ceiling, psi_bound(costs, ends, total), least_slope, tolerance)


def _steps_and_bits(network: ParallelLinks, plan: _Plan) -> tuple[int, int]:
    """Return the steps that a binary search is likely to take, and the bits that are enough."""
    rough = multiprecision(_ROUGH_BITS)
    slope = rough.rational(plan.least_slope)
    usual, flat = (
        max(int(rough.log(span / plan.tolerance) / rough.log(2)), 1)
        for span in (rough.rational(network.total), plan.ceiling / slope)
    )
    return flat if network.rooms else usual, max(usual, flat) + _ROUGH_BITS


def _candidates(
    network: ParallelLinks,
    demands: list[Fraction],
    method: str,
    plan: _Plan,
    arithmetic: Arithmetic,
    on_call: Callable[[], None],
) -> Iterator[Flow]:
    """Yield EqMCost's one flow, or the flow that each type set leads to."""
    costs = rising_costs(network, plan.least_slope, arithmetic)
    ceiling, psi, tolerance = map(arithmetic.convert, (plan.ceiling, plan.psi, plan.tolerance))
    if not is_finite(psi * ceiling):
        raise OverflowError("Ψ is too large for floats")
    setting = PaperSetting(costs, psi, tolerance / (8 * len(costs)))

    def search(demands: list[Fraction], sizes: list[int]) -> GraphFlowResult:
        wanted = list(map(arithmetic.rational, demands))
        return eq_m_cost(
            setting, wanted, sizes, ceiling=ceiling, tolerance=tolerance, on_call=on_call
        )

    if method == "players":
        order = sorted((i for i, demand in enumerate(demands) if demand), key=lambda i: -demands[i])
        found = search([demands[i] for i in order], [1] * len(order))
        rows = dict(zip(order, zip(*found.flows, strict=True), strict=True))
        yield _exact(rows.get(i, [0] * len(costs)) for i in range(len(demands)))
        return
    for type_set in type_sets(len(network.demands), len(costs)):
        loads = search(*average_types(network, type_set)).loads
        yield _exact(recover_flows(costs, loads, list(map(arithmetic.rational, demands))))


def _exact(rows: Iterable[Sequence[Number]]) -> Flow:
    return [[max(exact_value(amount), Fraction(0)) for amount in row] for row in rows]
