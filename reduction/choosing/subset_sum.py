"""SUBSET-SUM solved directly. It is a second opinion, so it shares nothing with `packing`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from asrg.errors import UndecidedError
from asrg.workers.deadline import Deadline

_LARGEST_TABLE = 2**29
_MOST_SUMS = 2**22


def has_subset(weights: Sequence[int], target: Fraction, deadline: Deadline) -> bool:
    """Return whether some of the positive weights sum to the target, or raise UndecidedError."""
    unit = gcd(*weights)
    goal, rest = divmod(min(target, sum(weights) - target), unit)
    if rest or goal < 0:
        return False
    sizes = sorted(weight // unit for weight in weights if weight <= goal * unit)
    if goal < min(_LARGEST_TABLE, 2 ** (len(sizes) // 2 + 12)):
        missing = 1 << goal  # Bit k is set if some subset falls short of the goal by k.
        for size in sizes:
            deadline.check()
            missing |= missing >> size
            if missing & 1:
                break
        return bool(missing & 1)
    left, right = (_sums(sizes[start::2], goal, deadline) for start in (0, 1))
    return any(goal - value in right for value in left)


def _sums(sizes: Sequence[int], goal: int, deadline: Deadline) -> set[int]:
    sums = {0}
    for size in sizes:
        deadline.check()
        sums.update([value + size for value in sums if value + size <= goal])
        if len(sums) > _MOST_SUMS:
            raise UndecidedError("the weights have too many different sums")
    return sums
