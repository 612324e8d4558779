"""Find a line of equilibria through an exact one, as on a kink where players can swap flow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from flint import fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.rationals import from_float
from asrg.numbers.roots import round_down
from gadget.algebra.linear import null_vectors
from gadget.equilibria.points import ExactPoint, piece_at, value_at
from gadget.equilibria.segments import Continuum
from gadget.equilibria.supports import Support, grow, totals_of
from gadget.kkt.parts import Pair, kinds_of

_MOST_UNKNOWNS, _MOST_DIRECTIONS = 1000, 4


def line_between(start: ExactPoint, end: ExactPoint) -> Continuum | None:
    """Return the segment from an equilibrium to another flow, if the checker's rule covers it."""
    part = start.part
    if start.used != end.used or start.coefficients == end.coefficients:
        return None
    before, after = (totals_of(part, point.flows) for point in (start, end))
    try:
        if not end.is_equilibrium():
            return None
    except UndecidedError:
        return None
    for e, ours, theirs in zip(part.carriers, start.prices, end.prices, strict=True):
        if before[e] != after[e] and any(slope != ours[1] for slope in (ours[2], *theirs[1:])):
            return None
    return Continuum(start, end, {"to": end.data()["flows"]})


def find_line(point: ExactPoint) -> Continuum | None:
    """Look for a direction in which the point's equations stay true, and try short steps along it.

    With common smooth costs there is none but among flat edges, which `find_segment` covers, unless
    two nonatomic legs can trade flow.
    """
    part, totals = point.part, totals_of(point.part, point.flows)
    pins = {e for e, own in enumerate(part.kinks) if any(totals[e] == b for b in own)}
    may_swap = part.others or sum(leg.nonatomic for leg in part.legs) > 1
    last = {(i, e) for i, e in point.used if e in pins}
    if (support := grow(part, point.used, last=last) if may_swap else None) is None:
        return None
    # Of identical legs, two are enough to swap flow, and a third stands for those that stay.
    rank = {i: n for own in kinds_of(part) for n, i in enumerate(own)}
    moving, staying = (_only(support, {i for i in rank if rank[i] < most}) for most in (2, 3))
    if len(moving.chords) * point.root.polynomial.degree() > _MOST_UNKNOWNS:
        return None
    least = min(point.ranges[pair][0] for pair in point.used)
    for direction in islice(_directions(point, moving, staying, pins), _MOST_DIRECTIONS):
        largest = max(abs(float(value_at(change, point.root))) for change in direction.values())
        longest = least / from_float(largest) / 2
        for length in (round_down(longest, longest) / 8**n for n in range(6)):
            for step in (length, -length):
                end = point.moved({pair: step * change for pair, change in direction.items()})
                if segment := line_between(point, end):
                    return segment
    return None


def _only(support: Support, legs: set[int]) -> Support:
    kept = [n for n, (i, _) in enumerate(support.chords) if i in legs]
    chords, cycles = [support.chords[n] for n in kept], [support.cycles[n] for n in kept]
    return replace(support, chords=chords, cycles=cycles)


def _directions(
    point: ExactPoint, support: Support, balanced: Support, pins: set[int]
) -> Iterator[dict[Pair, fmpq_poly]]:
    """Yield changes that move totals along affine pieces only, and keep free cycles balanced."""
    part, modulus, totals = point.part, point.root.polynomial, totals_of(point.part, point.flows)
    crossing = support.crossing()
    equations: list[dict[int, fmpq_poly]] = []
    for e, own in enumerate(part.curves_on):
        degrees = (
            part.costs[k].degree(piece_at(part.costs[k], totals[e], point.root)) for k in own
        )
        if e in pins or max(degrees) > 1:
            equations.append({column: fmpq_poly([sign]) for column, _, sign in crossing[e]})
    for chord, cycle in zip(balanced.chords, balanced.cycles, strict=True):
        if chord[1] not in pins:
            equations.append(defaultdict(fmpq_poly))
            for (i, e), sign in cycle.items():
                slope = point.prices[part.curve[i, e]][1] * sign
                for column, j, other in crossing[e]:
                    equations[-1][column] += slope * other * (1 + part.legs[i].nu * int(i == j))
    # Each unknown is a polynomial in the root, so each equation becomes one for every power.
    degree, size, rows = modulus.degree(), len(support.chords), []
    for equation in equations:
        columns = [
            equation.get(column, fmpq_poly()).left_shift(power) % modulus
            for column in range(size)
            for power in range(degree)
        ]
        rows += [[entry[power] for entry in columns] for power in range(degree)]
    for vector in null_vectors(rows, size * degree):
        change: dict[Pair, fmpq_poly] = defaultdict(fmpq_poly)
        for column, cycle in enumerate(support.cycles):
            if amount := fmpq_poly(vector[column * degree : (column + 1) * degree]):
                for pair, sign in cycle.items():
                    change[pair] += sign * amount
        yield change
