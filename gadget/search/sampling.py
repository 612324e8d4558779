"""Choose the values at which a sweep audits its game, and audit them."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, isqrt, log10

from asrg.capacities.room import require_room
from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import located
from asrg.workers.pool import Call, Workers
from gadget.search.auditing import audit
from gadget.search.results import Audit
from gadget.search.sweep_results import Sample
from gadget.search.varying import Variation

_SHORTEST_AUDIT = 0.1


def first_demands(
    at: Variation, start: Fraction, end: Fraction, samples: int, width: Fraction
) -> tuple[list[Fraction], Fraction | None]:
    """Return the evenly spaced demands, and one from which the capacities are too small."""
    greatest = at(end)  # A cost of the wrong shape shows there.
    # More of a parameter may mean more room or less, so there is no first value that is too much.
    for value in [start] if at.parameter is None else grid(start, end, samples):
        game = at(value)
        with located(at.place(value)):
            require_room(game)
    if _has_room(greatest):
        return grid(start, end, samples), None
    overload = _least_overload(at, start, end, width)
    return [d for d in grid(start, overload, samples + 1) if _has_room(at(d))], overload


def _has_room(game: Game) -> bool:
    try:
        require_room(game)
    except InputError:
        return False
    return True


def _least_overload(at: Variation, low: Fraction, high: Fraction, width: Fraction) -> Fraction:
    """Return a demand that the capacities cannot carry, within the width of one that they can."""
    while high - low > width:
        middle = rounded((low + high) / 2, (high - low) / 2)
        low, high = (middle, high) if _has_room(at(middle)) else (low, middle)
    # The limit itself is usually a simple fraction, and is then the least demand that is too much.
    simple = high.limit_denominator(max(isqrt(int(1 / width)) // 2, 1))
    return simple if low < simple < high and not _has_room(at(simple)) else high


def grid(start: Fraction, end: Fraction, samples: int) -> list[Fraction]:
    """Return that many short decimals from start to end, about evenly spaced."""
    step = (end - start) / (samples - 1)
    return [start, *(rounded(start + k * step, step) for k in range(1, samples - 1)), end]


def audited(
    pool: Workers,
    at: Variation,
    demands: Sequence[Fraction],
    scheduler: str | None,
) -> Iterator[Sample]:
    """Give each worker a whole audit at a time: a small one has too few cases to share out."""
    waiting = deque(demands)
    running: dict[Call[Audit], Fraction] = {}
    while waiting or running:
        while waiting and len(running) < pool.jobs:
            demand = waiting.popleft()
            share = max(round(pool.deadline.seconds_left / 2, 1), _SHORTEST_AUDIT)
            running[pool.submit(_audit_at, at, demand, share, scheduler)] = demand
        pool.wait_for_one(running)
        for call in [call for call in running if call.done()]:
            yield Sample(running.pop(call), pool.result(call))


def _audit_at(at: Variation, demand: Fraction, seconds: float, scheduler: str | None) -> Audit:
    return audit(at(demand), time_limit=seconds, scheduler=scheduler)


def rounded(demand: Fraction, step: Fraction) -> Fraction:
    """Move a demand by at most a twentieth of the step, to a decimal that is short to read."""
    unit = Fraction(10) ** (floor(log10(step.numerator) - log10(step.denominator)) - 1)
    return round(demand / unit) * unit
