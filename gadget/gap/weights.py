"""Weights for the legs, under which marginal costs are as nearly monotone as can be.

A leg's *lift* on an edge is l' + ν f l'': how its marginal cost grows with the edge's total. The
edge is monotone if all legs' weighted lifts are equal. Weights can bring that about on any one
edge, but seldom on all edges at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import exp, log

from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import round_down
from gadget.equilibria.supports import totals_of
from gadget.gap.directions import Direction
from gadget.kkt.conditions import ONE, Case, flow
from gadget.kkt.parts import Part
from gadget.kkt.piecewise import ZERO

_DAMPING = 0.7  # All legs move at once, so full steps overshoot.
_NOTICEABLE = fmpq(11, 10)  # Weights whose ratios change by a smaller factor prove no more.


def reweighted(part: Part, direction: Direction) -> Iterator[Direction]:
    """Yield the direction, then perhaps again with weights for ranges that are all narrow.

    They undo each leg's mean lift, with the edges counted by its flow.
    """
    yield direction
    rates, sums = _rates(part, direction), [[ZERO, ZERO] for _ in part.legs]
    for (i, e), f in direction.flow.items():
        slope, bend = rates[part.curve[i, e]]
        sums[i][0] += f * rates[e][0]
        sums[i][1] += f * (slope + f * part.legs[i].nu * bend)
    other = _with_weights(direction, [a / b if a and b else ONE for a, b in sums])
    if other is not direction:
        yield other


def for_wide_ranges(case: Case, direction: Direction, is_steep: Callable[[int], bool]) -> Direction:
    """Return the direction with weights that even out the lifts where a gap step loses most.

    This is one step towards a least-squares fit of their logarithms. An edge counts with the size
    of its share, which is its lift times the square of its range.
    """
    edges, sums = [*_misfits(case, direction, is_steep)], [[0.0, 0.0] for _ in direction.weights]
    largest = max((size for size, _ in edges), default=0)
    for size, misfits in edges:
        importance = exp(size - largest)
        for i, misfit in misfits.items():
            sums[i][0] += importance * misfit
            sums[i][1] += importance
    factors = (from_float(exp(-_DAMPING * a / b)) if b else ONE for a, b in sums)
    return _with_weights(
        direction, [w * f for w, f in zip(direction.weights, factors, strict=True)]
    )


def _misfits(
    case: Case, direction: Direction, is_steep: Callable[[int], bool]
) -> Iterator[tuple[float, dict[int, float]]]:
    """Yield each shared edge's size, and each leg's weighted lift over the mean, as logarithms.

    An edge that is not steep is monotone with equal weights, so there the lifts are left out.
    """
    part, rates = case.part, _rates(case.part, direction)
    for e in part.rising:
        legs, lifts = [i for i in part.users[e] if case.high[flow((i, e))]], {}
        for i in legs:
            slope, bend = rates[part.curve[i, e]]
            if slope:
                lifts[i] = _log(slope + direction.flow.get((i, e), ZERO) * part.legs[i].nu * bend)
        if len(lifts) < 2 or not (width := case.width(f"x{e}")):
            continue
        size = sum(lifts.values()) / len(lifts) + 2 * _log(width)
        steep = is_steep(e)
        weighted = {i: _log(direction.weights[i]) + steep * lifts[i] for i in lifts}
        mean = sum(weighted.values()) / len(weighted)
        yield size, {i: own - mean for i, own in weighted.items()}


def _rates(part: Part, direction: Direction) -> list[list[fmpq]]:
    """Return about each cost's first and second derivative at the direction's totals."""
    totals, rates = totals_of(part, direction.flow), []
    for cost, x in zip(part.costs, (totals[e] for e in part.carriers), strict=True):
        both = (
            (cost.at(x)[1], (cost.bends(x, x) or (ZERO,))[0]) if cost.is_finite(x) else (ZERO,) * 2
        )
        rates.append([round_down(rate, rate / 1000) if rate else rate for rate in both])
    return rates


def _with_weights(direction: Direction, weights: Sequence[fmpq]) -> Direction:
    """Return the direction with about these weights, or itself if they are much the same."""
    short = tuple(round_down(weight, weight / 100) for weight in weights)
    ratios = [new / old for new, old in zip(short, direction.weights, strict=True)]
    if max(ratios) <= _NOTICEABLE * min(ratios):
        return direction
    return replace(direction, weights=short)


def _log(value: fmpq) -> float:
    """Return the logarithm of a positive rational, even of one that no float can hold."""
    return log(int(value.p)) - log(int(value.q))
