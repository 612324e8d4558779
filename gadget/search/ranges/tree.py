"""The tree of cases over a whole range. Slabs are halved, the widest first, until they close."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from asrg.errors import UndecidedError
from asrg.numbers.rationals import from_fmpq, to_fmpq
from asrg.numbers.roots import nearest
from asrg.workers.deadline import Deadline
from asrg.workers.pool import Call, Workers
from gadget.gap.directions import power_of_ten
from gadget.kkt.conditions import Step, number_text
from gadget.search.ranges.slabs import OpenCase, Worked, work_on

_SLABS_IN_A_GAP = 4  # A fold keeps a few slabs open, so they get this much finer than a gap.
_MOST_SLABS_IN_A_GAP = 64
_PROBING_PERIOD = 3  # Of halvings. A probe costs about as much as the work on a slab.


@dataclass(eq=False)
class _Branch:
    """An open `case`, until it is replaced by `steps` and further branches."""

    case: OpenCase
    steps: list[Step | _Branch] | None = None


@dataclass(eq=False)
class Slab:
    """The open branches for t from `start` to `end`, after `depth` halvings."""

    start: Fraction
    end: Fraction
    depth: int
    branches: list[_Branch] = field(default_factory=list)
    obstacle: str | None = None


class Tree:
    """A proof in the making for the family that the `header` of a certificate describes."""

    def __init__(self, header: str, low: Fraction, high: Fraction, resolution: Fraction) -> None:
        self.header, self.low, self.high, self.resolution = header, low, high, resolution
        self._root = _Branch(OpenCase())
        self._open = [Slab(low, high, 0, [self._root])]

    def grow(self, pool: Workers, deadline: Deadline, progress: Callable[[], object]) -> None:
        """Work until each gap is within the resolution or has an obstacle, or time is up."""
        waiting, running = deque(self._open), dict[Call[Worked], Slab]()
        while (waiting and not deadline.passed) or running:
            while waiting and len(running) < pool.jobs and not deadline.passed:
                slab = waiting.popleft()
                probe = slab.depth > 0 and slab.depth % _PROBING_PERIOD == 0
                task = (self.header, slab.start, slab.end, [own.case for own in slab.branches])
                running[pool.submit(work_on, *task, probe, deadline)] = slab
            pool.wait_for_one(running) if running else None
            for call in [call for call in running if call.done()]:
                slab = running.pop(call)
                try:
                    waiting += self._take(slab, pool.result(call))
                except UndecidedError as error:  # The other slabs still stand.
                    slab.obstacle = str(error)
            if not waiting and not running:
                waiting += (half for slab in self._too_coarse() for half in self._halved(slab))
            progress()

    def runs(self) -> list[list[Slab]]:
        """Return the open slabs in order, in runs of those that touch."""
        runs: list[list[Slab]] = []
        for slab in sorted(self._open, key=lambda slab: slab.start):
            if not runs or runs[-1][-1].end < slab.start:
                runs.append([])
            runs[-1].append(slab)
        return runs

    def closed(self) -> list[tuple[Fraction, Fraction]]:
        """Return the ranges in which no case is open."""
        ends = [
            self.low,
            *(t for run in self.runs() for t in (run[0].start, run[-1].end)),
            self.high,
        ]
        return [(a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if a < b]

    def obstacle(self, low: Fraction, high: Fraction, otherwise: str) -> str:
        """Return why nothing is proved between two values."""
        slabs = [slab for slab in self._open if low <= slab.start and slab.end <= high]
        reasons = (slab.obstacle for slab in slabs if slab.obstacle)
        return next(reasons, otherwise if slabs else "no audit there was complete")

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

    def _take(self, slab: Slab, worked: Worked) -> list[Slab]:
        """Record the work on a slab, and return the slabs that need work next."""
        left = []
        for branch, proof in zip(slab.branches, worked.proofs, strict=True):
            branch.steps = [_Branch(i) if isinstance(i, OpenCase) else i for i in proof]
            left += [item for item in branch.steps if isinstance(item, _Branch)]
        slab.branches, slab.obstacle = left, worked.obstacle
        if not left:
            self._open.remove(slab)
        is_fine = (slab.end - slab.start) * _SLABS_IN_A_GAP <= self.resolution
        return [] if not left or slab.obstacle or is_fine else self._halved(slab)

    def _too_coarse(self) -> list[Slab]:
        return [
            slab
            for run in self.runs()
            if run[-1].end - run[0].start > self.resolution and not any(s.obstacle for s in run)
            for slab in run
            if (slab.end - slab.start) * _MOST_SLABS_IN_A_GAP > self.resolution
        ]

    def _halved(self, slab: Slab) -> list[Slab]:
        cut = short_value(slab.start, slab.end, Fraction(1, 2))
        halves = [Slab(*ends, slab.depth + 1) for ends in ((slab.start, cut), (cut, slab.end))]
        for branch in slab.branches:
            branch.steps = [{"rule": "split", "variable": "t", "at": number_text(to_fmpq(cut))}]
            for half in halves:
                half.branches.append(_Branch(branch.case))
                branch.steps.append(half.branches[-1])
        self._open = [*(other for other in self._open if other is not slab), *halves]
        return halves


def short_value(start: Fraction, end: Fraction, share: Fraction) -> Fraction:
    """Return a short decimal about that share of the way from start to end."""
    unit = power_of_ten(to_fmpq((end - start) * min(share, 1 - share) / 10))
    return from_fmpq(nearest(to_fmpq(start + share * (end - start)), unit))
