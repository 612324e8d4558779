"""From a family of games to a checked certificate of its counts, range by range."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from asrg.affine import affine_rates
from asrg.errors import InputError, UndecidedError
from asrg.game import require_quotient_costs
from asrg.messages import counted
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import exact_sum, fraction_text
from asrg.workers.deadline import Deadline
from asrg.workers.pool import Workers, workers
from certificates import RejectedError
from certificates.core.families.counts import CLAIM, family_of
from gadget.proofs.certificate import FORMAT, VERSION, laid_out
from gadget.search.ranges.splitting import short_value
from gadget.search.ranges.tree import Tree
from gadget.search.sampling import audited, first_demands, grid, rounded
from gadget.search.sweep_results import Gap, Range, Sample, Sweep
from gadget.search.varying import Variation

Interval = tuple[Fraction, Fraction]

_INTERRUPTED = "the sweep was interrupted"
_OVERLOADED = "the capacities cannot carry the demand"
_SAMPLES_IN_A_RANGE = 5  # So that a picture shows the branches in a narrow range too.
_WITNESS_SHARES = (Fraction(1, 2), Fraction(1, 3), Fraction(4, 5))  # A tie may spoil one audit.


@dataclass
class RangeProof:
    """A sweep that proves the count from `low` to `high`, but for gaps of the `resolution`."""

    at: Variation
    low: Fraction
    high: Fraction
    resolution: Fraction
    on_sample: Callable[[Sample], None] | None = None
    on_news: Callable[[str], object] | None = None
    _samples: dict[Fraction, Sample] = field(default_factory=dict)

    def run(self, samples: int, deadline: Deadline, jobs: int, scheduler: str | None) -> Sweep:
        """Return all that is proved by the deadline, with about that many samples for a picture."""
        whole = Gap(self.low, self.high)
        result = Sweep(
            self.at.game, self.at.player, (), None, None, self.at.parameter, gaps=(whole,)
        )
        try:
            with workers(deadline, jobs, scheduler) as pool:
                values, overload = pool.call(
                    first_demands, self.at, self.low, self.high, samples, self.resolution
                )
                result = replace(result, overloaded_from=overload)
                result = self._proved(pool, result, values[-1])
                with suppress(UndecidedError, KeyboardInterrupt):  # These only illustrate it.
                    self._audit(pool, _spread_over(result.ranges, values))
        except (UndecidedError, KeyboardInterrupt) as stop:
            reason = str(stop) or _INTERRUPTED
            result = replace(result, reason=reason, gaps=(replace(whole, reason=reason),))
        return replace(result, samples=tuple(self._samples[v] for v in sorted(self._samples)))

    def _proved(self, pool: Workers, result: Sweep, last: Fraction) -> Sweep:
        if result.overloaded_from is not None:  # That is within the resolution of one with room.
            last = max(last, result.overloaded_from - self.resolution)
        if last <= self.low:
            raise UndecidedError(_OVERLOADED)
        tree = Tree(pool.call(header_of, self.at, self.low, last), self.low, last, self.resolution)
        unfinished = self._search(pool, tree)
        witnesses = self._witnesses(pool, tree.closed())
        ranges = tuple(Range(*ends, own.audit.count or 0) for ends, own in witnesses.items())
        self._tell("checking the proof")
        text = pool.check(_certificate(tree, witnesses)) if ranges else None
        ends = [self.low, *(end for own in ranges for end in (own.low, own.high)), self.high]
        gaps = []
        for low, high in zip(ends[::2], ends[1::2], strict=True):
            is_wide = min(high, last) - low > self.resolution
            reason = tree.obstacle(low, high, unfinished) if is_wide else None
            gaps += [Gap(low, high, reason or (_OVERLOADED if high > last else None))] * (
                low < high
            )
        reasons = (
            f"between {amount_text(gap.low)} and {amount_text(gap.high)}, {gap.reason}"
            for gap in gaps
            if gap.reason not in (None, _OVERLOADED)
        )
        return replace(
            result, reason=next(reasons, None), ranges=ranges, gaps=tuple(gaps), certificate=text
        )

    def _search(self, pool: Workers, tree: Tree) -> str:
        """Grow the tree for up to half the time, and return why a gap may still be too wide."""

        def tell() -> None:
            left = 1 - sum(b - a for a, b in tree.closed()) / (tree.high - tree.low)
            self._tell(
                f"{float(left):.1e} of the range is open, in {counted(len(tree.gaps()), 'place')}"
            )

        deadline = pool.deadline.share(1 / 2)  # The check takes up to as long as the search.
        with suppress(KeyboardInterrupt):
            tree.grow(pool, deadline, tell)
            if deadline.passed:
                return "the search used up its half of the time limit"
            return "ever shorter ranges did not close it"
        return _INTERRUPTED

    def _witnesses(self, pool: Workers, closed: list[Interval]) -> dict[Interval, Sample]:
        """Return a complete audit within each range that gets one."""
        found: dict[Interval, Sample] = {}
        for share in _WITNESS_SHARES:
            values = {ends: short_value(*ends, share) for ends in closed if ends not in found}
            self._audit(pool, values.values())
            found |= {e: own for e, v in values.items() if (own := self._samples[v]).audit.count}
        return dict(sorted(found.items()))

    def _audit(self, pool: Workers, values: Iterable[Fraction]) -> None:
        for sample in audited(pool, self.at, [v for v in values if v not in self._samples], None):
            self._samples[sample.value] = sample
            if self.on_sample:
                self.on_sample(sample)

    def _tell(self, news: str) -> None:
        if self.on_news:
            self.on_news(news)


def header_of(at: Variation, low: Fraction, high: Fraction) -> str:
    """Return the fields of a certificate that describe the family, or refuse it with the reason."""
    if at.parameter is not None:
        affine_rates(at.game, at.parameter)
    first, last = at(low), at(high)
    header: dict[str, Any] = {"format": FORMAT, "version": VERSION, "claim": CLAIM}
    header |= {"low": fraction_text(low), "high": fraction_text(high)}
    header |= {
        "value": fraction_text(at.value),
        "game": first.to_dict(),
        "last_game": last.to_dict(),
    }
    for game in (first, last):
        require_quotient_costs(game, "a proof over a range")
    ends = zip(first.players, last.players, strict=True)
    most = exact_sum(
        max(a.demand, b.demand) for p, q in ends for a, b in zip(p.trips, q.trips, strict=True)
    )
    poles = {e.id: pole for e in first.edges if (pole := e.cost.capacity) and pole <= most}
    header |= {"capacities": {e: fraction_text(c) for e, c in poles.items()}} if poles else {}
    try:
        family_of(header)
    except RejectedError as error:
        raise InputError(
            f"over a range, each cost must be valid up to the greatest total demand: {error}"
        ) from None
    return json.dumps(header)


def _certificate(tree: Tree, witnesses: dict[Interval, Sample]) -> str:
    ranges = [
        {
            "low": fraction_text(low),
            "high": fraction_text(high),
            "count": fraction_text(sample.audit.count or 0),
            "at": fraction_text(sample.value),
            "audit": json.loads(sample.audit.certificate or "null"),
        }
        for (low, high), sample in witnesses.items()
    ]
    return laid_out(json.loads(tree.header) | {"ranges": ranges, "proof": list(tree.steps())})


def _spread_over(ranges: Iterable[Range], values: list[Fraction]) -> list[Fraction]:
    """Return the values that lie in the ranges, and more in a range that has few."""
    chosen = []
    for own in ranges:
        inside = [value for value in values if own.low <= value <= own.high]
        margin = (own.high - own.low) / 50
        first, last = (rounded(end, margin) for end in (own.low + margin, own.high - margin))
        chosen += (
            inside if len(inside) >= _SAMPLES_IN_A_RANGE else grid(first, last, _SAMPLES_IN_A_RANGE)
        )
    return chosen
