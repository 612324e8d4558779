"""A `gap` step for Gap.v, which computes in whole numbers and rounds the prices.

Every conclusion of the rule is a strict inequality, so each edge's bounds can give up a little.
The units are chosen so fine that the rounding costs less than that.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from asrg.numbers.rationals import from_fmpq
from asrg.numbers.roots import round_down
from certificates.core import reading
from gadget.coq.evidence.rules.branches import Branch
from gadget.coq.syntax import common_denominator, exact, interval, listing, nested, number
from gadget.kkt.conditions import ONE, Step, flow
from gadget.kkt.piecewise import ZERO, Interval

_MACHINE_INTEGER = 2**62  # With its sign, a smaller number fits in one of Coq's 63-bit integers.


@dataclass(frozen=True)
class Direction:
    """A flow for one leg, by edge, and potentials, by node."""

    amounts: list[fmpq]
    levels: list[fmpq]

    def __str__(self) -> str:
        return "(Direction {} {})".format(
            *(listing(map(number, own)) for own in vars(self).values())
        )


@dataclass(frozen=True)
class _Stretch:
    left: fmpq
    right: fmpq
    bound: fmpq
    multipliers: list[fmpq]


def direction(branch: Branch, j: int, step: Step) -> Direction:
    """Return one leg's entries in a step's fields `flow` and `potentials`."""

    def values(data: Mapping[str, str], kind: str, count: int) -> list[fmpq]:
        return [_read(data.get(f"{kind}{j}.{k}", "0")) for k in range(count)]

    edges, nodes = len(branch.case.part.ends), len(branch.placed.ranks)
    return Direction(values(step["flow"], "f", edges), values(step["potentials"], "p", nodes))


def closes(step: Step) -> bool:
    """Return whether the edges' floors sum to more than 0."""
    return sum(min(reading.number(bound) for _, bound, _ in own) for own in step["edges"]) > 0


def gap(branch: Branch, step: Step) -> str | None:
    """Return the step that closes the case, or else narrow the branch."""
    part, edges = branch.placed.part, range(len(step["edges"]))
    given = list(map(_read, step["weights"]))
    scale = common_denominator(w * leg.nu for w, leg in zip(given, part.legs, strict=True))
    weights = [scale * w for w in given]
    covers = [_stretches(branch.range(f"x{e}")[0], step["edges"][e], scale) for e in edges]
    floors = [min(stretch.bound for stretch in own) for own in covers]
    total = sum(floors, ZERO)
    kept, margins = [], [total] * (total > 0)
    for own, floor in zip(covers, floors, strict=True):
        excess = [stretch.bound - floor + total for stretch in own]
        possible = [stretch for stretch, over in zip(own, excess, strict=True) if over <= 0] or own
        kept.append((possible[0].left, possible[-1].right))
        margins += [over for over in excess if over > 0]
    ends = (
        (f"x{e}", side, from_fmpq(x)) for e in edges for side, x in zip("><", kept[e], strict=True)
    )
    bounds = [bound for bound in ends if branch.is_new(*bound)]
    if total <= 0 and not bounds:
        return None
    spare = min(margins) / (2 * len(edges))
    spare = round_down(spare, spare / 2)
    directions = [direction(branch, j, step) for j in range(len(part.legs))]
    shares = (
        f"EdgeGap {number(floors[e] - spare)} {interval(kept[e])} "
        + _cover(branch, e, covers[e], list(zip(weights, directions, strict=True)), spare)
        for e in edges
    )
    text = "(Gap {} {}\n   {})".format(
        listing(map(number, weights)), listing(directions), listing(shares, "\n    ")
    )
    if total > 0:
        return f"EmptyByGap {text}"
    branch.narrow(f"ByGap {text}", bounds)
    return None


def _read(data: Any) -> fmpq:
    return exact(reading.number(data))


def _stretches(left: fmpq, data: Any, scale: fmpz) -> list[_Stretch]:
    stretches = []
    for right, bound, multipliers in data:
        scaled = [scale * _read(each) for each in multipliers]
        stretches.append(_Stretch(left, left := _read(right), scale * _read(bound), scaled))
    return stretches


def _cover(
    branch: Branch,
    e: int,
    stretches: Sequence[_Stretch],
    legs: Sequence[tuple[fmpq, Direction]],
    spare: fmpq,
) -> str:
    """Return an edge's units and stretches. Coq's first stretch is the least load alone."""
    part, first, high = branch.placed.part, stretches[0], stretches[-1].right
    cost, (tail, head) = part.costs[e], part.ends[e]
    ceiling = -round_down(-high, high / 100) if high else ONE
    ranges: dict[int, Interval] = {j: branch.range(flow((j, e))) for j in part.users[e]}
    amounts = (legs[j][1].amounts[e] for j in ranges)
    rights = (stretch.right for stretch in stretches)
    per_flow = common_denominator(
        [first.left, ceiling, *rights, *amounts, *chain(*ranges.values())]
    )

    # Rounding moves the share by at most the error times `sensitivity` in Stretches.v.
    sensitivity = ZERO
    for j, (low, most) in ranges.items():
        weight, k = legs[j][0], legs[j][1].amounts[e]
        change = per_flow * max(abs(low - k), abs(most - k))
        sensitivity += weight * (1 + per_flow * k + change) * change
    error = (max(map(len, cost.coefficients)) + 2) ** 2
    needed = (2 * error * sensitivity + 2 * len(ranges) + 8) / (per_flow * spare)
    rises = (w * (own.levels[head] - own.levels[tail]) for w, own in legs)
    per_price = common_denominator(chain(rises, *(stretch.multipliers for stretch in stretches)))
    per_price *= (needed / per_price).ceil()

    heads = [f"Stretch {per_flow * first.left} {_integers(first.multipliers[:1], per_price)}"]
    for stretch in (stretch for stretch in stretches if stretch.left < stretch.right):
        multipliers = _raised(stretch.multipliers, cost.degree(cost.piece_at(stretch.right)))
        heads.append(
            f"Stretch {per_flow * stretch.right} {_integers(multipliers[::-1], per_price)}"
        )
    return f"{per_flow} {per_price} {number(ceiling)}\n     " + nested(heads, "Covered", "\n     ")


def _raised(multipliers: list[fmpq], degree: int) -> list[fmpq]:
    """Return at least as many multipliers as the price has coefficients, to the same effect.

    The checker asks for fewer on an edge that no leg can use.
    """
    if len(multipliers) > degree:
        return multipliers
    raised = fmpq_poly(multipliers) * fmpq_poly([1, 1]) ** (degree + 1 - len(multipliers))
    return [raised[k] for k in range(degree + 1)]


def _integers(values: Sequence[fmpq], unit: fmpz) -> str:
    """Return the common factor of the values times the unit, and the list of what is left."""
    whole = [(value * unit).p for value in values]
    factor = reduce(fmpz.gcd, whole, fmpz(0)) or fmpz(1)
    rest, heads = [int(each // factor) for each in whole], []
    while rest:
        if len(four := rest[:4]) == 4 and max(map(abs, four)) < _MACHINE_INTEGER:
            heads.append("Four " + " ".join(str(2 * abs(each) + (each < 0)) for each in four))
            del rest[:4]
        else:
            heads.append(f"One {number(rest.pop(0))}")
    return f"{factor} {nested(heads, 'Stop')}"
