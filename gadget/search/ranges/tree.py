"""The tree of cases over a whole range. Slabs are halved, the widest first, until they close."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from asrg.errors import UndecidedError
from asrg.numbers.rationals import to_fmpq
from asrg.workers.deadline import Deadline
from asrg.workers.pool import Call, Workers
from certificates.core.arithmetic.univariate import Interval
from gadget.kkt.conditions import Step, number_text
from gadget.search.ranges.slabs import OpenCase, Proof, work_on
from gadget.search.ranges.splitting import short_value

_SLABS_IN_A_GAP = 4  # A fold keeps a few slabs open, so they get this much finer than a gap.
_MOST_SLABS_IN_A_GAP = 64
_WIDEST_GAP = Fraction(
    1, 1000
)  # Of the range. Wider cases are split, lest they leave needless gaps.
_PROBING_PERIOD = 6  # Of halvings. A probe costs about as much as the work on a slab.


@dataclass(eq=False)
class _Branch:
    """An open `case`, until it is replaced by `steps` and further branches."""

    case: OpenCase
    steps: list[Step | _Branch] | None = None

    def lies_in(self, span: Interval) -> bool:
        """Tell whether the case's range of t does."""
        return span[0] <= self.case.start and self.case.end <= span[1]


@dataclass(eq=False)
class _Slab:
    """Open branches whose ranges of t overlap, after `depth` halvings."""

    branches: list[_Branch]
    depth: int

    @property
    def span(self) -> Interval:
        """The range of t that they cover."""
        return min(b.case.start for b in self.branches), max(b.case.end for b in self.branches)

    @property
    def length(self) -> Fraction:
        """That of the span."""
        return self.span[1] - self.span[0]


class Tree:
    """A proof in the making for the family that the `header` of a certificate describes."""

    def __init__(self, header: str, low: Fraction, high: Fraction, resolution: Fraction) -> None:
        self.header, self.low, self.high, self.resolution = header, low, high, resolution
        self._root = _Branch(OpenCase(low, high))
        self._open = [_Slab([self._root], 0)]
        self._given_up: list[OpenCase] = []

    def grow(self, pool: Workers, deadline: Deadline, progress: Callable[[], object]) -> None:
        """Work until each gap is within the resolution or has an obstacle, or time is up."""
        waiting, running = deque(self._open), dict[Call[list[Proof]], _Slab]()
        while (waiting and not deadline.passed) or running:
            while waiting and len(running) < pool.jobs and not deadline.passed:
                slab = waiting.popleft()
                probe = slab.depth > 0 and slab.depth % _PROBING_PERIOD == 0
                gap = min(self.resolution, slab.length, (self.high - self.low) * _WIDEST_GAP)
                task = (self.header, [own.case for own in slab.branches], gap / _SLABS_IN_A_GAP)
                running[pool.submit(work_on, *task, probe, deadline)] = slab
            pool.wait_for_one(running) if running else None
            for call in [call for call in running if call.done()]:
                slab = running.pop(call)
                try:
                    proofs = pool.result(call)
                except UndecidedError as error:  # The other slabs still stand.
                    proofs = [[replace(own.case, obstacle=str(error))] for own in slab.branches]
                waiting += self._take(slab, proofs)
            if not waiting and not running:
                waiting += (half for slab in self._too_coarse() for half in self._halved(slab))
            progress()

    def gaps(self) -> list[Interval]:
        """Return the ranges in which some case is open, in order."""
        return _union([*(slab.span for slab in self._open), *self._abandoned()])

    def closed(self) -> list[Interval]:
        """Return the ranges in which no case is open."""
        ends = [self.low, *(t for gap in self.gaps() for t in gap), self.high]
        return [(a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if a < b]

    def obstacle(self, low: Fraction, high: Fraction, otherwise: str) -> str:
        """Return why nothing is proved between two values."""
        reasons = (c.obstacle for c in self._given_up if c.obstacle and low <= c.start < high)
        is_open = any(low <= start < high for start, _ in self.gaps())
        return next(reasons, otherwise if is_open else "no audit there was complete")

    def steps(self) -> Iterator[Step]:
        """Yield the proof, depth first."""
        waiting: list[Step | _Branch] = [self._root]
        while waiting:
            if not isinstance(item := waiting.pop(), _Branch):
                yield item
            elif item.steps is None:
                yield {"rule": "open"}
            else:
                waiting += reversed(item.steps)

    def _abandoned(self) -> list[Interval]:
        return _union((case.start, case.end) for case in self._given_up)

    def _take(self, slab: _Slab, proofs: list[Proof]) -> list[_Slab]:
        """Record the work on a slab, and return the slabs that need work next."""
        left = []
        for branch, proof in zip(slab.branches, proofs, strict=True):
            branch.steps = [_Branch(i) if isinstance(i, OpenCase) else i for i in proof]
            left += [item for item in branch.steps if isinstance(item, _Branch)]
        self._given_up += (own.case for own in left if own.case.obstacle)
        rest = self._replace(slab, [left], slab.depth)
        wide = (own for own in rest if own.length * _SLABS_IN_A_GAP > self.resolution)
        return [half for own in wide for half in self._halved(own)]

    def _too_coarse(self) -> list[_Slab]:
        return [
            slab
            for start, end in self.gaps()
            if end - start > self.resolution
            and not any(start <= case.start < end for case in self._given_up)
            for slab in self._open
            if start <= slab.span[0] < end and slab.length * _MOST_SLABS_IN_A_GAP > self.resolution
        ]

    def _halved(self, slab: _Slab) -> list[_Slab]:
        """Cut the slab where a stretch ends that is given up, or else in the middle."""
        start, end = slab.span
        cuts = (t for ends in self._abandoned() for t in ends if start < t < end)
        cut = next(cuts, short_value(start, end, Fraction(1, 2)))
        halves = list[_Branch](), list[_Branch]()
        for branch in slab.branches:
            if (case := branch.case).start < cut < case.end:
                halves[0].append(_Branch(replace(case, end=cut, is_stalled=False)))
                halves[1].append(_Branch(replace(case, start=cut, is_stalled=False)))
                split = {"rule": "split", "variable": "t", "at": number_text(to_fmpq(cut))}
                branch.steps = [split, halves[0][-1], halves[1][-1]]
            else:
                halves[cut <= case.start].append(branch)
        return self._replace(slab, halves, slab.depth + 1)

    def _replace(self, slab: _Slab, groups: Iterable[list[_Branch]], depth: int) -> list[_Slab]:
        """Put slabs of these branches in its place, but for those in a stretch that is given up."""
        abandoned, slabs = self._abandoned(), []
        for group in groups:
            kept = [own for own in group if not any(map(own.lies_in, abandoned))]
            for span in _union((own.case.start, own.case.end) for own in kept):
                slabs.append(_Slab([own for own in kept if own.lies_in(span)], depth))
        self._open = [*(other for other in self._open if other is not slab), *slabs]
        return slabs


def _union(ranges: Iterable[Interval]) -> list[Interval]:
    """Return the ranges in order, with those joined that touch."""
    joined: list[Interval] = []
    for start, end in sorted(ranges):
        if joined and start <= joined[-1][1]:
            start, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((start, end))
    return joined
