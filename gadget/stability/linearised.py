"""Stability from the Jacobian of the marginal costs, on the cycles of the cheapest edges.

If c holds the amounts moved round those cycles, the dynamics are G c' = -J c to first order. Every
verdict rests on a quadratic form that is shown to fall along them, on each side of each breakpoint.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from flint import arb, arb_mat

from gadget.equilibria.supports import Support, grow
from gadget.kkt.paths import holds_a_cycle
from gadget.stability.matrices import is_positive_definite, lyapunov_form
from gadget.stability.surroundings import Side, Surroundings

# The work is cubic in the number of cycles. Each limit keeps it to about half a second.
_MOST_CYCLES = 150
_MOST_CYCLES_FOR_A_FORM = 50
_BALANCING_ROUNDS = 8  # Two players need one. The weights need not be exact.
_MOST_JACOBIANS = 64  # Each total at a breakpoint doubles their number.


def by_jacobian(near: Surroundings) -> bool | None:
    """Return whether the equilibrium is stable, or None if its Jacobians do not show either."""
    support = grow(near.part, near.tight)
    if support is None or any(near.jumps(pair) for cycle in support.cycles for pair in cycle):
        return None
    if not support.cycles:
        return True
    crossing = {e: own for e, own in enumerate(support.crossing()) if own}
    corners = prod(len(near.sides[e]) for e in crossing)
    work = corners * len(support.cycles) ** 3
    if corners > _MOST_JACOBIANS or work > _MOST_CYCLES**3:
        return None
    jacobians = [
        _jacobian(near, support, dict(zip(crossing, sides, strict=True)))
        for sides in product(*(near.sides[e] for e in crossing))
    ]
    verdict: bool | None = None
    if _has_weights(support, jacobians):
        verdict = True
    elif all(map(near.is_used, support.pairs)) and work <= _MOST_CYCLES_FOR_A_FORM**3:
        verdict = _by_form(support, jacobians)
    return None if verdict and not _twins_reunite(near, support) else verdict


def _jacobian(near: Surroundings, support: Support, sides: dict[int, Side]) -> arb_mat:
    """Return how the marginal costs round each cycle grow with the amount moved round each."""
    size = len(support.cycles)
    rows = [[arb(0)] * size for _ in range(size)]
    for e, crossing in enumerate(support.crossing()):
        for row, i, sign in crossing:
            total, own = near.rates((i, e), sides[e])
            for column, j, other in crossing:
                rows[row][column] += sign * other * (total + own if i == j else total)
    return arb_mat(rows)


def _has_weights(support: Support, jacobians: Sequence[arb_mat]) -> bool:
    """Return whether one weight for each leg makes all the Jacobians positive definite."""
    legs, size = [i for i, _ in support.chords], len(support.chords)
    for weights in _likely_weights(legs, jacobians):
        diagonal = arb_mat(size, size)
        for row, i in enumerate(legs):
            diagonal[row, row] = weights[i]
        if all(weight > 0 for weight in weights.values()) and all(
            is_positive_definite(diagonal * jacobian) for jacobian in jacobians
        ):
            return True
    return False


def _likely_weights(legs: list[int], jacobians: Sequence[arb_mat]) -> Iterator[dict[int, arb]]:
    """Yield equal weights, and then those with which each leg acts on the others as they on it."""
    weights = dict.fromkeys(legs, arb(1))
    yield dict(weights)
    squares: dict[int, dict[int, arb]] = {i: defaultdict(arb) for i in legs}
    for jacobian in jacobians:
        for i, row in zip(legs, jacobian.mid().tolist(), strict=True):
            for j, entry in zip(legs, row, strict=True):
                if i != j and not entry.is_zero():
                    squares[i][j] += entry * entry
    for i in list(weights) * _BALANCING_ROUNDS:
        mutual = [j for j in squares[i] if i in squares[j]]
        if mutual:
            theirs = sum(weights[j] * squares[j][i].sqrt() for j in mutual)
            ours = sum((squares[i][j].sqrt() for j in mutual), arb(0))
            weights[i] = (theirs / ours).mid()
    yield weights


def _by_form(support: Support, jacobians: Sequence[arb_mat]) -> bool | None:
    """Find a form c·Xc that falls along the dynamics. They are stable just if it is positive."""
    metric = _metric(support)
    drifts = [metric.solve(jacobian, nonstop=True) for jacobian in jacobians]
    form = lyapunov_form(sum(drifts[1:], drifts[0]))
    if form is None or not all(is_positive_definite(form * drift) for drift in drifts):
        return None
    return is_positive_definite(form)


def _metric(support: Support) -> arb_mat:
    """Return G, the cycles' inner products. A leg of n players moves n times as fast as one."""
    metric = arb_mat(len(support.cycles), len(support.cycles))
    for crossing in support.crossing():
        for (row, i, sign), (column, j, other) in product(crossing, repeat=2):
            if i == j:
                metric[row, column] += arb(sign * other) / support.part.legs[i].count
    return metric


def _twins_reunite(near: Surroundings, support: Support) -> bool:
    """Return whether identical players come together again if their flows part.

    Such a move changes no total, so it feels only the slopes: each cycle needs a rising edge.
    """
    flat = [
        (i, e)
        for i, e in support.pairs
        if near.part.legs[i].count > 1
        and not all(near.slope((i, e), side) > 0 for side in near.sides[e])
    ]
    return not holds_a_cycle(near.part, flat)
