"""Find a segment of equilibria: flow that can move among edges where the cost is flat."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import fmpq

from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import total
from asrg.numbers.roots import round_down
from gadget.algebra.simplex import nonnegative_combination
from gadget.equilibria.points import Point, exactly
from gadget.equilibria.supports import corners, marginal_costs, totals_of
from gadget.kkt.conditions import ONE, number_text
from gadget.kkt.parts import Pair, Part, kinds_of
from gadget.kkt.paths import (
    holds_a_cycle,
    simple_paths,
    slacks_of,
)
from gadget.kkt.piecewise import ZERO

_MOST_PATHS = 300
_Move = tuple[int, tuple[int, ...], fmpq]


@dataclass(frozen=True)
class Continuum:
    """Two of infinitely many equilibria.

    With a `segment`, the certificate's proof, every flow between them is an equilibrium too.
    Without one, each lies on a curve of equilibria.
    """

    start: Point
    end: Point
    segment: Any


def find_segment(point: Point) -> Continuum | None:
    """Return a segment of equilibria that starts at this one, if flat costs allow any."""
    part = point.part
    flat_ends = {e: end for e in range(len(part.ends)) if (end := _flat_end(part, e))}
    if not holds_a_cycle(part, [pair for pair in part.pairs if pair[1] in flat_ends]):
        return None
    flows, ranges = point.values()[0], point.ranges
    room = {}
    for e, end in flat_ends.items():
        left = exactly(end) - total(flows[i, e] for i in part.users[e] if (i, e) in flows)
        least = (
            to_fmpq(left.enclosure(256)[0])
            if left.is_exact
            else end - sum(ranges[i, e][1] for i in part.users[e])
        )
        if least > 0 or (least == 0 and end not in part.kinks[e]):
            room[e] = least / 2 if end in part.kinks[e] else least
    marginal = marginal_costs(part, corners(ranges)[1])
    slacks, scale = slacks_of(part, marginal), max(marginal[pair] for pair in point.used)
    legs = {i for own in kinds_of(part) for i in own[:2]}  # Of identical legs, two are enough.
    tight = [pair for pair in part.pairs if pair[0] in legs and slacks[pair] * 10**25 <= scale]
    movable = [pair for pair in tight if pair[1] in room]
    if not holds_a_cycle(part, movable):
        return None
    moves = _paths(point, tight, ONE) + _paths(
        point, [p for p in point.used if p[0] in legs and ranges[p][0]], -ONE
    )
    for pair, sign in ((pair, sign) for pair in movable for sign in (ONE, -ONE)):
        vectors = [_effects(point, move, room, pair) for move in moves]
        vectors += [{("total", e): ONE} for e, left in room.items() if not left]
        if weights := nonnegative_combination(vectors, {"chosen": sign}):
            used = [
                (i, path, w * unit) for (i, path, unit), w in zip(moves, weights, strict=False) if w
            ]
            return _as_far_as_safe(point, used, room)
    return None


def _flat_end(part: Part, e: int) -> fmpq:
    return min(part.costs[k].flat_end(part.reach[e]) for k in part.curves_on[e])


def _paths(point: Point, pairs: list[Pair], amount: fmpq) -> list[_Move]:
    return [
        (i, path, amount)
        for i in sorted({i for i, _ in pairs})
        for path in islice(
            simple_paths(point.part, i, (e for j, e in pairs if j == i)), _MOST_PATHS
        )
    ]


def _effects(
    point: Point, move: _Move, room: dict[int, fmpq], chosen: Pair
) -> dict[Hashable, fmpq]:
    """Return what a move changes that must stay as it is, and what it does to the chosen pair."""
    i, path, amount = move
    price = sum((point.part.cost((i, e)).at(ZERO)[0] for e in path if e in room), ZERO)
    effects: dict[Hashable, fmpq] = {("demand", i): amount, ("price", i): amount * price}
    for e in path:
        if e not in room:
            effects["flow", i, e] = amount
        elif not room[e]:
            effects["total", e] = amount
        if (i, e) == chosen:
            effects["chosen"] = amount
    return effects


def _as_far_as_safe(point: Point, moves: list[_Move], room: dict[int, fmpq]) -> Continuum:
    """Scale the moves so that they take no more than there is and stay where costs are flat."""
    change: dict[Pair, fmpq] = defaultdict(fmpq)
    taken: dict[Pair, fmpq] = defaultdict(fmpq)
    for i, path, amount in moves:
        for e in path:
            change[i, e] += amount
            taken[i, e] += max(-amount, ZERO)
    limits = [point.ranges[pair][0] / amount for pair, amount in taken.items() if amount]
    added = totals_of(point.part, change)
    length = min(limits + [left / added[e] for e, left in room.items() if added[e] > 0])
    if length.height_bits() > 100:
        length = round_down(length * 99 / 100, length / 100)
    data = [
        [{"amount": number_text(a * length), "path": list(path)} for j, path, a in moves if j == i]
        for i in range(len(point.part.legs))
    ]
    return Continuum(point, point.moved({p: amount * length for p, amount in change.items()}), data)
