"""Audit a game along a range of a demand or a parameter, and bracket each change in the count."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from itertools import pairwise
from math import floor, isqrt, log10
from typing import Any

from asrg.capacities.room import require_room
from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game
from asrg.messages import located
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text
from asrg.workers.deadline import TimeLimit
from asrg.workers.pool import Call, Workers, workers
from gadget.search.auditing import audit
from gadget.search.results import Audit
from gadget.search.varying import Variation

_MOST_SAMPLES = 10_000
_DEFAULT_PARTS = 100_000
_SHORTEST_AUDIT = 0.1


@dataclass(frozen=True)
class Sample:
    """The audit of the game at one demand, or at one value of a parameter."""

    demand: Fraction
    audit: Audit

    @property
    def value(self) -> Fraction:
        """The number that varies: `demand`, under a name that suits a parameter too."""
        return self.demand

    @property
    def outcome(self) -> int | str:
        """The number of equilibria, or "infinite" or "undecided"."""
        return self.audit.status if self.audit.count is None else self.audit.count


@dataclass(frozen=True)
class Change:
    """Two demands with different proved outcomes, and no decided sample between them."""

    low: Fraction
    high: Fraction
    before: int | str
    after: int | str


@dataclass(frozen=True, repr=False)
class Sweep:
    """Audits in order of the player's demand. Nothing is proved about the demands between them.

    In a sweep of a `parameter`, its values take the place of the demands, and `player` is None.

    `reason` is None if every audit was decided and every change is bracketed to the resolution.
    Otherwise it says what is missing. If the range goes past what the capacities can carry, the
    samples end there, and `overloaded_from` is the least demand that was proved too much.
    """

    game: Game
    player: str | None
    samples: tuple[Sample, ...]
    reason: str | None
    overloaded_from: Fraction | None = None
    parameter: str | None = None

    @property
    def noun(self) -> str:
        """What the samples are of."""
        return "demand" if self.parameter is None else "value"

    @property
    def caveat(self) -> str:
        """What a sweep does not prove."""
        return (
            f"Only the sampled {self.noun}s are proved; "
            "the count may also change, unseen, between them."
        )

    @property
    def status(self) -> str:
        """Either "complete" or "undecided"."""
        return "undecided" if self.reason else "complete"

    @property
    def changes(self) -> tuple[Change, ...]:
        """The brackets in which the number of equilibria changes."""
        return _changes([sample for sample in self.samples if sample.outcome != "undecided"])

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg sweep --json` prints."""
        return {
            "status": self.status,
            "player": self.player,
            "parameter": self.parameter,
            "changes": [
                {
                    "low": fraction_text(change.low),
                    "high": fraction_text(change.high),
                    "before": change.before,
                    "after": change.after,
                }
                for change in self.changes
            ],
            "samples": [
                dict.fromkeys(("demand", "value"), fraction_text(sample.demand))
                | sample.audit.to_dict(digits=digits)
                for sample in self.samples
            ],
            "overloaded_from": self.overloaded_from and fraction_text(self.overloaded_from),
            "reason": self.reason,
            "note": self.caveat,
        }

    def __str__(self) -> str:
        changes = [
            f"{c.before} to {c.after} between {amount_text(c.low)} and {amount_text(c.high)}"
            for c in self.changes
        ]
        status = f"undecided ({self.reason})" if self.reason else "complete"
        found = "the count goes from " + ", from ".join(changes) if changes else "no change seen"
        if self.overloaded_from is not None:
            found += f"; the capacities cannot carry {amount_text(self.overloaded_from)} or more"
        return f"{status} at {len(self.samples)} {self.noun}s: {found}"

    def __repr__(self) -> str:
        return f"<Sweep {self}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self))}</p><p>{self.caveat}</p>"


def sweep(
    game: Game,
    player: str | None = None,
    low: NumberLike | None = None,
    high: NumberLike | None = None,
    *,
    parameter: str | None = None,
    samples: int = 15,
    resolution: NumberLike | None = None,
    time_limit: TimeLimit = 900,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Sample], None] | None = None,
) -> Sweep:
    """Audit evenly spaced demands of one player, then bisect wherever the count changes.

    The id of a player with a count means all its players at once, and ID_k means one of them.
    Several trips keep their proportions. In place of a player, name a `parameter` to vary that.

    Brackets shrink to `resolution`, by default 1/100,000 of the range. `time_limit` is for the
    whole sweep, and one audit may use half of what is left. That limit and Ctrl-C end in an
    undecided result with the samples so far. Up to `jobs` audits run at once, each searching on the
    Dask cluster at `scheduler` if that is given. `progress` is called with each new sample.
    """
    require_game(game)
    at = Variation(game, None if player is None else str(player), parameter)
    start, end, width = _checked_range(low, high, resolution, parameter)
    if not 2 <= samples <= _MOST_SAMPLES:
        raise InputError(f"the number of samples must be from 2 to {_MOST_SAMPLES:,}")
    overloaded_from = None
    done: list[Sample] = []
    reason = None
    try:
        with workers(time_limit, jobs) as pool:
            grid, overloaded_from = pool.call(_first_demands, at, start, end, samples, width)
            for demands in _rounds(grid, width, done):
                for sample in _audited(pool, at, demands, scheduler):
                    done.append(sample)
                    if progress:
                        progress(sample)
    except UndecidedError as error:
        reason = str(error)
    except KeyboardInterrupt:
        reason = "the sweep was interrupted"
    done.sort(key=lambda sample: sample.demand)
    gaps = (
        f"{at.place(sample.demand)}, {sample.audit.reason}"
        for sample in done
        if sample.outcome == "undecided"
    )
    return Sweep(
        game, at.player, tuple(done), reason or next(gaps, None), overloaded_from, parameter
    )


def _checked_range(
    low: object, high: object, resolution: NumberLike | None, parameter: str | None
) -> tuple[Fraction, Fraction, Fraction]:
    with located(f"the range of {parameter or 'demands'}"):
        start, end = as_fraction(low), as_fraction(high)
        if start >= end or (parameter is None and start < 0):
            raise InputError(
                f"it needs {'0 <= ' * (parameter is None)}low < high, "
                f"not {amount_text(start)} to {amount_text(end)}"
            )
    with located("resolution"):
        width = (end - start) / _DEFAULT_PARTS if resolution is None else as_fraction(resolution)
        if width <= 0:
            raise InputError(f"{amount_text(width)} is not positive")
    return start, end, width


def _first_demands(
    at: Variation, start: Fraction, end: Fraction, samples: int, width: Fraction
) -> tuple[list[Fraction], Fraction | None]:
    """Return the evenly spaced demands, and one from which the capacities are too small."""
    greatest = at(end)  # A cost of the wrong shape shows there.
    # More of a parameter may mean more room or less, so there is no first value that is too much.
    for value in [start] if at.parameter is None else _grid(start, end, samples):
        game = at(value)
        with located(at.place(value)):
            require_room(game)
    if _has_room(greatest):
        return _grid(start, end, samples), None
    overload = _least_overload(at, start, end, width)
    return [d for d in _grid(start, overload, samples + 1) if _has_room(at(d))], overload


def _has_room(game: Game) -> bool:
    try:
        require_room(game)
    except InputError:
        return False
    return True


def _least_overload(at: Variation, low: Fraction, high: Fraction, width: Fraction) -> Fraction:
    """Return a demand that the capacities cannot carry, within the width of one that they can."""
    while high - low > width:
        middle = _rounded((low + high) / 2, (high - low) / 2)
        low, high = (middle, high) if _has_room(at(middle)) else (low, middle)
    # The limit itself is usually a simple fraction, and is then the least demand that is too much.
    simple = high.limit_denominator(max(isqrt(int(1 / width)) // 2, 1))
    return simple if low < simple < high and not _has_room(at(simple)) else high


def _grid(start: Fraction, end: Fraction, samples: int) -> list[Fraction]:
    step = (end - start) / (samples - 1)
    return [start, *(_rounded(start + k * step, step) for k in range(1, samples - 1)), end]


def _rounds(
    grid: list[Fraction], width: Fraction, done: Sequence[Sample]
) -> Iterator[list[Fraction]]:
    """Yield the grid, and then the middles of the brackets that `done` has at that moment."""
    yield grid
    while middles := [
        _rounded((change.low + change.high) / 2, (change.high - change.low) / 2)
        for change in _changes(sorted(done, key=lambda sample: sample.demand))
        if change.high - change.low > width and "undecided" not in (change.before, change.after)
    ]:
        yield middles


def _audited(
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


def _rounded(demand: Fraction, step: Fraction) -> Fraction:
    """Move a demand by at most a twentieth of the step, to a decimal that is short to read."""
    unit = Fraction(10) ** (floor(log10(step.numerator) - log10(step.denominator)) - 1)
    return round(demand / unit) * unit


def _changes(samples: Sequence[Sample]) -> tuple[Change, ...]:
    return tuple(
        Change(left.demand, right.demand, left.outcome, right.outcome)
        for left, right in pairwise(samples)
        if left.outcome != right.outcome
    )
