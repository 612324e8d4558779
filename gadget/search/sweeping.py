"""Audit a game along a range of a demand or a parameter, and bracket each change in the count."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game
from asrg.messages import located
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import NumberLike, as_fraction
from asrg.workers.deadline import Deadline, TimeLimit
from asrg.workers.pool import workers
from gadget.search.sampling import audited, first_demands, rounded
from gadget.search.sweep_results import Sample, Sweep, changes_among
from gadget.search.varying import Variation

_MOST_SAMPLES = 10_000
_DEFAULT_PARTS = 100_000


def sweep(
    game: Game,
    player: str | None = None,
    low: NumberLike | None = None,
    high: NumberLike | None = None,
    *,
    parameter: str | None = None,
    prove: bool = False,
    samples: int = 15,
    resolution: NumberLike | None = None,
    time_limit: TimeLimit = 900,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Sample], None] | None = None,
    news: Callable[[str], object] | None = None,
) -> Sweep:
    """Audit evenly spaced demands of one player, then bisect wherever the count changes.

    The id of a player with a count means all its players at once, and ID_k means one of them.
    Several trips keep their proportions. In place of a player, name a `parameter` to vary that.

    Brackets shrink to `resolution`, by default 1/100,000 of the range. `time_limit` is for the
    whole sweep, and one audit may use half of what is left. That limit and Ctrl-C end in an
    undecided result with the samples so far. Up to `jobs` audits run at once, each searching on the
    Dask cluster at `scheduler` if that is given. `progress` is called with each new sample.

    With `prove`, the count is proved for whole ranges, and the gaps between them shrink to the
    `resolution`. The parameter must enter affinely. `news` is told how that search is going.
    """
    require_game(game)
    at = Variation(game, None if player is None else str(player), parameter)
    start, end, width = _checked_range(low, high, resolution, parameter)
    if not 2 <= samples <= _MOST_SAMPLES:
        raise InputError(f"the number of samples must be from 2 to {_MOST_SAMPLES:,}")
    if prove:
        from gadget.search.ranges.proving import RangeProof  # It needs numpy.

        proof = RangeProof(at, start, end, width, on_sample=progress, on_news=news)
        return proof.run(samples, Deadline.after(time_limit), jobs, scheduler)
    overloaded_from = None
    done: list[Sample] = []
    reason = None
    try:
        with workers(time_limit, jobs) as pool:
            grid, overloaded_from = pool.call(first_demands, at, start, end, samples, width)
            for demands in _rounds(grid, width, done):
                for sample in audited(pool, at, demands, scheduler):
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


def _rounds(
    grid: list[Fraction], width: Fraction, done: Sequence[Sample]
) -> Iterator[list[Fraction]]:
    """Yield the grid, and then the middles of the brackets that `done` has at that moment."""
    yield grid
    while middles := [
        rounded((change.low + change.high) / 2, (change.high - change.low) / 2)
        for change in changes_among(sorted(done, key=lambda sample: sample.demand))
        if change.high - change.low > width and "undecided" not in (change.before, change.after)
    ]:
        yield middles
