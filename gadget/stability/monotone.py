"""Stability edge by edge: near the equilibrium, no edge's term Σ w (L - L*)(f - f*) is negative.

The work is linear in the size of the part. The argument needs an isolated equilibrium.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from flint import arb

from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO
from gadget.proofs.uniqueness import is_gentle
from gadget.stability.surroundings import Side, Surroundings

_CROWD_WEIGHTS = (1, 2)  # Atomic players weigh 1. The second suits BPR costs: see docs/fleets.md.


def is_monotone(near: Surroundings) -> bool:
    """Return whether every edge is shown to be monotone, for the players who may come to use it."""
    part, used = near.part, {e for _, e in near.point.used}
    shared = [e for e in part.rising if e in used and len(part.users[e]) > 1]
    steep = [e for e in shared if not is_gentle(part, e, part.users[e], (ZERO, part.reach[e]))]
    if not steep:
        return True
    if any(near.jumps(pair) for pair in near.flows if len(part.users[pair[1]]) > 1):
        return False
    tight = defaultdict(list)
    for pair in near.tight:
        tight[pair[1]].append(pair)
    has_crowd = any(leg.nonatomic for leg in part.legs)
    return any(
        all(_edge_is_monotone(near, tight[e], weight) for e in (steep if weight == 1 else shared))
        for weight in _CROWD_WEIGHTS[: 1 + has_crowd]
    )


def _edge_is_monotone(near: Surroundings, pairs: list[Pair], crowd_weight: int) -> bool:
    if len(pairs) < 2:
        return True
    return not any(map(near.jumps, pairs)) and all(
        _is_constant(near, pairs, side) or _is_definite(near, pairs, side, crowd_weight)
        for side in near.sides[pairs[0][1]]
    )


def _is_constant(near: Surroundings, pairs: Iterable[Pair], side: Side) -> bool:
    return not any(near.part.costs[k].degree(side[k]) for k in {near.part.curve[p] for p in pairs})


def _is_definite(near: Surroundings, pairs: list[Pair], side: Side, crowd_weight: int) -> bool:
    """Return whether Σ own z² + S Σ total z is positive, unless crowds merely trade flow.

    For any μ it is μ S² + Σ (own z² + (total - μ) z S). Each bracket is at least
    -(total - μ)² S² / (4 own), and that of a crowd, whose `own` is 0, vanishes if μ is its `total`.
    """
    part = near.part
    crowds = [pair for pair in pairs if part.legs[pair[0]].nonatomic]
    rates = [near.rates(pair, side) for pair in pairs if not part.legs[pair[0]].nonatomic]
    if not all(own > 0 for _, own in rates):
        return False
    if not crowds:
        mu = (2 + sum(total / own for total, own in rates)) / sum(1 / own for _, own in rates)
    elif all(part.cost(pair) == part.cost(crowds[0]) for pair in crowds):
        mu = crowd_weight * near.slope(crowds[0], side)
    else:
        return False
    return sum(((total - mu) * (total - mu) / own for total, own in rates), arb(0)) < 4 * mu
