"""The test of a stretch, as docs/certificates.md states it under "The gap rule".

The numbers may be fractions. whole_numbers.py changes the units so that they are integers.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

Number = TypeVar("Number", Fraction, int)


class Term(NamedTuple, Generic[Number]):
    """A leg's term w (L - Δp) z of a share, for z = g - k from `low` to `high`.

    With L = l + ν (k + z) l' for the part's cost number `cost`, the term is

        w_nu l' z² + (w l + w_nu_k l' - w_rise) z.
    """

    cost: int
    w: Number
    w_nu: Number
    w_nu_k: Number
    w_rise: Number
    low: Number
    high: Number


class Share(NamedTuple, Generic[Number]):
    """An edge's share ψ, the sum of its `terms`. `total` is K, the sum of their k."""

    terms: list[Term[Number]]
    total: Number


class Stretch(NamedTuple, Generic[Number]):
    """The claim that ψ ≥ `bound` while the edge's total x is from `left` to `right`."""

    left: Number
    right: Number
    bound: Number
    multipliers: list[Number]


class Expansion(NamedTuple, Generic[Number]):
    """Coefficients in s, after x = (left + right s)/(1 + s) is put in and (1 + s)^D multiplied.

    `clearing` has those of W. `costs` has, for each cost, those of W l and W l' for each of its
    extreme slopes: there is one, except at a kink.
    """

    clearing: list[Number]
    costs: dict[int, list[tuple[list[Number], list[Number]]]]


def holds(share: Share[Number], stretch: Stretch[Number], expansion: Expansion[Number]) -> bool:
    """Return whether a lower bound on (1 + s)^(D+1) W (ψ - bound) has no negative coefficient.

    It is Σ s^j ((Φ_j - bound W_j)(1 + s) + μ_j ((left - K) + (right - K) s)).
    """
    left, right, terms = stretch.left - share.total, stretch.right - share.total, share.terms
    if len(terms) == 1:  # A lone leg has the whole total.
        terms = [Term(*terms[0][:-2], left, right)]
    from_below = 0 * left  # What term j - 1 adds to the coefficient of s^j.
    for j, mu in enumerate(stretch.multipliers):
        margin = _phi(terms, expansion, j, mu) - stretch.bound * expansion.clearing[j]
        if from_below + margin + mu * left < 0:
            return False
        from_below = margin + mu * right
    return from_below >= 0


def _phi(terms: list[Term[Number]], expansion: Expansion[Number], j: int, mu: Number) -> Number:
    """Return Φ_j, the least Ψ_j - μ_j Σ z when each z runs freely over its range."""
    phi, clearing, costs = 0 * mu, expansion.clearing[j], expansion.costs
    for cost, w, w_nu, w_nu_k, w_rise, low, high in terms:
        minima = []
        for values, slopes in costs[cost]:
            linear = w * values[j] + w_nu_k * slopes[j] - w_rise * clearing - mu
            least_at_0 = low == 0 and linear >= 0 and slopes[j] >= 0  # So for most of many legs.
            minima.append(low if least_at_0 else lowest(w_nu * slopes[j], linear, low, high))
        phi += min(minima)
    return phi


def lowest(a: Number, b: Number, low: Number, high: Number) -> Number:
    """Return the least a z² + b z for real z from low to high; for integers, rounded down."""
    if 2 * a * low + b < 0 < 2 * a * high + b:
        return -b * b // (4 * a) if isinstance(a, int) else -b * b / (4 * a)
    return min((a * low + b) * low, (a * high + b) * high)
