"""Exact searches for one vector from each item, such that their sum stays within a budget.

Every entry is a nonnegative integer. A search returns the position of each item's vector, or None
if no choice fits. It raises TooLargeError if another search is better suited.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate
from math import gcd, isqrt
from operator import add, or_, sub

from asrg.workers.deadline import Deadline

Vector = tuple[int, ...]
Items = Sequence[Sequence[Vector]]

_TABLE_BITS = 2**33
_LARGEST_FRONT = 2**21
_REMEMBERED_NUMBERS = 2**22


class TooLargeError(Exception):
    """The problem is beyond this search."""


def on_a_line(items: Items, budget: Vector, deadline: Deadline) -> list[int] | None:
    """Tabulate all sums in a bitset, if the vectors differ by multiples of one step.

    This is the dynamic programme for SUBSET-SUM: the work is items × the largest sum in steps.
    """
    step, multiples = _line(items)
    starts = [item[own.index(0)] for item, own in zip(items, multiples, strict=True)]
    room = [most - sum(column) for most, *column in zip(budget, *starts, strict=True)]
    pairs = list(zip(room, step, strict=True))
    low = max([0, *(-(spare // -change) for spare, change in pairs if change < 0)])
    high = min([sum(map(max, multiples)), *(spare // c for spare, c in pairs if c > 0)])
    if low > high or any(spare < 0 for spare, change in pairs if not change):
        return None
    stride = isqrt(len(items))
    if high * 3 * stride > _TABLE_BITS or high.bit_length() > len(items) // 2 + 12:
        raise TooLargeError
    mask = (2 << high) - 1

    def extended(sums: int, own: list[int]) -> int:
        deadline.check()
        return reduce(or_, (sums << multiple for multiple in own if multiple <= high)) & mask

    # Keeping every table would take gigabytes, so the way back recomputes them from a few.
    kept, sums = [], 1
    for start in range(0, len(items), stride):
        kept.append((start, sums))
        sums = reduce(extended, multiples[start : start + stride], sums)
    if not sums >> low:
        return None
    goal, choice = sums.bit_length() - 1, []
    for start, sums in reversed(kept):
        block = multiples[start : start + stride]
        tables = list(accumulate(block[:-1], extended, initial=sums))
        for own, table in zip(reversed(block), reversed(tables), strict=True):
            choice.append(next(k for k, m in enumerate(own) if m <= goal and table >> goal - m & 1))
            goal -= own[choice[-1]]
    return choice[::-1]


def _line(items: Items) -> tuple[Vector, list[list[int]]]:
    """Return the longest step such that each vector is its item's least plus a multiple of it."""
    changes = [[tuple(map(sub, vector, min(item))) for vector in item] for item in items]
    sample = max(changes[0])
    axis = next(k for k, entry in enumerate(sample) if entry)
    unit = gcd(*(change[axis] for own in changes for change in own))
    step = tuple(entry * unit // sample[axis] for entry in sample)
    for change in (change for own in changes for change in own):
        if change != tuple(entry * (change[axis] // unit) for entry in step):
            raise TooLargeError
    return step, [[change[axis] // unit for change in own] for own in changes]


def by_halves(items: Items, budget: Vector, deadline: Deadline) -> list[int] | None:
    """Meet in the middle: join the Pareto fronts of two halves. Vectors have two entries."""
    left, right = (_front(items[start::2], budget, deadline) for start in (0, 1))
    firsts = [first for first, _, _ in right]
    for first, second, code in left:
        place = bisect_right(firsts, budget[0] - first) - 1
        if place >= 0 and second + right[place][1] <= budget[1]:
            codes, choice = [code, right[place][2]], [0] * len(items)
            for k in reversed(range(len(items))):
                codes[k % 2], choice[k] = divmod(codes[k % 2], len(items[k]))
            return choice
    return None


def _front(items: Items, budget: Vector, deadline: Deadline) -> list[tuple[int, int, int]]:
    """Return the undominated sums, first entry rising, each with its choice in mixed radix."""
    front = [(0, 0, 0)]
    for item in items:
        if len(front) * len(item) > _LARGEST_FRONT:
            raise TooLargeError
        sums, radix = [], len(item)
        for k, (a, b) in enumerate(item):
            deadline.check()
            sums += [(x + a, y + b, code * radix + k) for x, y, code in front if x + a <= budget[0]]
        sums.sort()
        front, least = [], budget[1] + 1
        for state in sums:
            if state[1] < least:
                front.append(state)
                least = state[1]
    return front


def depth_first(
    items: Items, budget: Vector, deadline: Deadline, *, patience: int | None = None
) -> list[int] | None:
    """Try every choice that the budget allows, for at most `patience` steps, in bounded memory.

    The vector that leaves the scarcest entry the most room comes first. With large items first,
    that finds a choice at once wherever many fit.
    """
    demands = [(0,) * len(budget)]  # The most that the items from each depth on can take.
    for item in reversed(items):
        demands.append(tuple(map(add, demands[-1], map(max, zip(*item, strict=True)))))
    demands.reverse()

    def moves(depth: int, room: Vector) -> Iterator[tuple[int, Vector]]:
        ranked, demand = [], demands[depth + 1]
        for k, vector in enumerate(items[depth]):
            rest = tuple(map(min, map(sub, room, vector), demand))
            if min(rest) >= 0:
                shares = (spare / most for spare, most in zip(rest, demand, strict=True) if most)
                ranked.append((-min(shares, default=1), k, rest))
        return ((k, rest) for _, k, rest in sorted(ranked))

    tried: set[tuple[int, Vector]] = set()
    stack, choice, steps = [moves(0, budget)], [0] * len(items), 0
    while stack:
        deadline.check()
        if (steps := steps + 1) == patience:
            raise TooLargeError
        depth = len(stack)
        if (move := next(stack[-1], None)) is None:
            stack.pop()
            continue
        choice[depth - 1], room = move
        if depth == len(items):
            return choice
        if (depth, room) not in tried:
            if len(tried) * len(budget) < _REMEMBERED_NUMBERS:
                tried.add((depth, room))
            stack.append(moves(depth, room))
    return None
