"""Show that no choice of one option in each slot keeps every player within its budget.

docs/decisions.md argues each step. Nothing here knows about games.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import gcd
from operator import add, le, or_, sub
from typing import Any

from certificates.core.arithmetic.univariate import integers
from certificates.core.reading import (
    RejectedError,
    fields,
    items,
    number,
    quoted,
    require,
    table,
    text,
)

LONGEST_LINE, MOST_LINE_WORK = 2**31, 2**40
LARGEST_TABLE, MOST_TABLE_WORK = 2**22, 2**26

Vector = tuple[int, ...]
Slots = list[list[Vector]]


class BeyondLimitsError(RejectedError):
    """The search may be right, but is too large to follow."""


@dataclass(frozen=True)
class Budget:
    """Option k of a slot takes `amounts[slot][k]`, and a choice may take at most `most` in all."""

    amounts: dict[int, list[Fraction]]
    most: Fraction


def require_no_choice(budgets: Mapping[str, Budget], sums: Any, search: Any) -> None:
    """Reject unless every choice exceeds some budget.

    The budgets and their weighted `sums` first rule out single options, and `search` does the rest.
    """
    method, listed = (None, []) if search is None else fields(search, "method", "sums")
    searched = [_weighted(budgets, data) for data in items(listed)]
    rows = [*budgets.values(), *(_weighted(budgets, data) for data in items(sums)), *searched]
    left = {slot: list(range(len(own))) for row in rows for slot, own in row.amounts.items()}
    while True:
        before = dict(left)
        for row in rows:
            extras, spare = _beyond_the_least(row, left)
            if spare < 0:
                return
            for slot, own in extras.items():
                left[slot] = [k for k, extra in own.items() if extra <= spare]
        if left == before:
            break
    require(method in ("line", "halves", "table"), "the sums leave a choice, and no search follows")
    require(searched, "the search has no sum")
    slots, room = _in_integers([_beyond_the_least(row, left) for row in searched], left)
    found = {"line": _on_a_line, "halves": _by_halves, "table": _by_table}[text(method)]
    require(not found(slots, room), "the search leaves a choice")


def _weighted(budgets: Mapping[str, Budget], data: Any) -> Budget:
    """Return a sum of budgets. Any choice that keeps them all keeps it."""
    amounts: dict[int, list[Fraction]] = {}
    most = Fraction(0)
    for name, multiplier in table(data).items():
        factor = number(multiplier)
        require(name in budgets, f"a sum has the unknown player {quoted(name)}")
        require(factor > 0, "a multiplier is not positive")
        most += factor * budgets[name].most
        for slot, own in budgets[name].amounts.items():
            before = amounts.get(slot, [Fraction(0)] * len(own))
            amounts[slot] = [a + factor * b for a, b in zip(before, own, strict=True)]
    return Budget(amounts, most)


Extras = tuple[dict[int, dict[int, Fraction]], Fraction]


def _beyond_the_least(row: Budget, left: dict[int, list[int]]) -> Extras:
    """Return what each option left takes beyond its slot's least, and what is spare for that."""
    least = {slot: min(own[k] for k in left[slot]) for slot, own in row.amounts.items()}
    extras = {slot: {k: row.amounts[slot][k] - least[slot] for k in left[slot]} for slot in least}
    return extras, row.most - sum(least.values())


def _in_integers(rows: Sequence[Extras], left: dict[int, list[int]]) -> tuple[Slots, Vector]:
    """Return the options that no other beats, an entry for each row, and the room that they have.

    The slots that take most come first. That changes no verdict, and keeps the tables small.
    """
    columns, room = [], []
    for extras, spare in rows:
        amounts = [extras.get(slot, {}).get(k, 0) for slot, own in left.items() for k in own]
        (*column, most), _ = integers([*amounts, spare])
        unit = gcd(*column) or 1
        columns.append([amount // unit for amount in column])
        room.append(most // unit)
    vectors, slots = zip(*columns, strict=True), []
    for own in left.values():
        options = {next(vectors) for _ in own}
        slots.append(sorted(v for v in options if sum(all(map(le, u, v)) for u in options) == 1))

    def greatest_load(options: list[Vector]) -> Fraction:
        return max(Fraction(a, b + 1) for v in options for a, b in zip(v, room, strict=True))

    return sorted(filter(greatest_load, slots), key=greatest_load, reverse=True), tuple(room)


def _on_a_line(slots: Slots, room: Vector) -> bool:
    """Return whether a choice fits, if each slot's options differ by multiples of one step."""
    changes = [[tuple(map(sub, vector, own[0])) for vector in own] for own in slots]
    longest = max((change for own in changes for change in own), default=room)
    step = [entry // (gcd(*longest) or 1) for entry in longest]
    counts = [[gcd(*change) for change in own] for own in changes]
    require(
        changes == [[tuple(count * entry for entry in step) for count in own] for own in counts],
        "the options of the search are not on a line",
    )
    spare = reduce(lambda rest, own: tuple(map(sub, rest, own[0])), slots, room)
    pairs = list(zip(spare, step, strict=True))
    low = max([0, *(-(rest // -entry) for rest, entry in pairs if entry < 0)])
    high = min([sum(map(max, counts)), *(rest // entry for rest, entry in pairs if entry > 0)])
    if low > high:
        return False
    require(
        high <= LONGEST_LINE and high * sum(map(len, counts)) <= MOST_LINE_WORK,
        "the line of sums is longer than the checker's limit",
        BeyondLimitsError,
    )
    reached, within = 1, (2 << high) - 1  # Bit n is set if some choice takes n steps.
    for own in reversed(counts):
        reached = reduce(or_, (reached << count for count in own if count <= high)) & within
    return bool(reached >> low)


def _by_halves(slots: Slots, room: Vector) -> bool:
    """Return whether what one half of the slots takes fits what the other leaves."""
    require(len(room) == 2, "a search by halves needs two sums")
    left, right = (sorted(_rooms(slots[start::2], room, room)) for start in (0, 1))
    best_from = list(accumulate((second for _, second in reversed(right)), max))[::-1]
    return any(
        (place := bisect_left(right, (room[0] - first,))) < len(right)
        and second + best_from[place] >= room[1]
        for first, second in left
    )


def _by_table(slots: Slots, room: Vector) -> bool:
    """Return whether a choice fits."""
    return bool(_rooms(slots, room, (0,) * len(room)))


def _rooms(slots: Slots, room: Vector, wanted: Vector) -> set[Vector]:
    """Return the room that each choice leaves, if it fits. Room beyond `wanted` is not counted."""
    needs = [wanted]  # The most room that is of any use, from the last slot backwards.
    for options in reversed(slots[1:]):
        needs.append(tuple(map(add, needs[-1], map(max, zip(*options, strict=True)))))
    rooms, work = {room}, 0
    for options in slots:
        need = needs.pop()
        size = len(rooms) * len(options) * sum(1 + entry.bit_length() // 256 for entry in room)
        work += size
        require(
            size <= LARGEST_TABLE and work <= MOST_TABLE_WORK,
            "the table of sums is larger than the checker's limit",
            BeyondLimitsError,
        )
        rests = (tuple(map(min, map(sub, old, v), need)) for old in rooms for v in options)
        rooms = {rest for rest in rests if min(rest) >= 0}
    return rooms
