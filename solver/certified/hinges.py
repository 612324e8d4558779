"""Sums of hinges, t ↦ Σ weight·(t - knot)⁺, in ball arithmetic and logarithmic time."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate

from flint import arb


class Hinges:
    """The sum for given pairs of a knot and a nonnegative weight, all finite."""

    def __init__(self, terms: Iterable[tuple[arb, arb | int]]) -> None:
        lowered = [(knot.lower(), knot, weight) for knot, weight in terms]
        lowered.sort(key=lambda term: term[0])
        self._knots = [low for low, _, _ in lowered]
        self._weights = _sums(arb(weight) for _, _, weight in lowered)
        self._moments = _sums(weight * low for low, _, weight in lowered)
        self._doubts = _sums(weight * (knot - low) for low, knot, weight in lowered)

    def __call__(self, point: arb) -> arb:
        """Return a ball that holds the sum for every point, knot and weight in their balls."""
        high = point.upper()
        count = bisect_left(self._knots, high)
        weight = self._weights[count]
        most = weight * high - self._moments[count]
        return most.union(most - self._doubts[count] - weight * (high - point))


def _sums(terms: Iterable[arb]) -> list[arb]:
    return list(accumulate(terms, initial=arb(0)))
