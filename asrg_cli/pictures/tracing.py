"""Guess which equilibria of a sweep's samples lie on one branch. This only guides the eye."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from asrg.equilibrium import Equilibrium
from asrg_cli.pictures.canvas import coordinate
from gadget import Sample, Sweep

_Verdicts = set[tuple[bool | None, bool | None]]
_UNLIKELY_ON_A_BRANCH: _Verdicts = {(True, False), (False, True)}
_UNLIKELY_AT_A_FOLD: _Verdicts = {(True, True)}


@dataclass(frozen=True)
class Knot:
    """A point of a branch: one equilibrium, or the fold midway between two."""

    value: Fraction
    equilibria: tuple[Equilibrium, ...]


@dataclass(frozen=True)
class Branch:
    """Knots from left to right. `stable` is None unless all their equilibria share a verdict."""

    stable: bool | None
    knots: list[Knot]


def branches_of(result: Sweep) -> list[Branch]:
    """Join the equilibria of neighbouring samples by their flows, so alike for every quantity."""
    branches: list[Branch] = []
    ending: dict[tuple[int, bool | None], Branch] = {}
    for left, right in pairwise(result.samples):
        for start, end, stable in _links(result, left, right):
            key = id(start.equilibria[0]), stable
            if start.equilibria[1:] or (branch := ending.pop(key, None)) is None:
                branches.append(branch := Branch(stable, [start]))
            branch.knots.append(end)
            if not end.equilibria[1:]:
                ending[id(end.equilibria[0]), stable] = branch
    return branches


def _links(result: Sweep, left: Sample, right: Sample) -> Iterator[tuple[Knot, Knot, bool | None]]:
    """Yield the pieces of branches between two samples, each with its verdict."""
    if not all(0 < len(s.audit.equilibria) == s.audit.count for s in (left, right)) or any(
        gap.reason and gap.low < right.value and left.value < gap.high for gap in result.gaps
    ):
        return
    ours, theirs = list(left.audit.equilibria), list(right.audit.equilibria)
    for sample, own, others in ((left, ours, theirs), (right, theirs, ours)):
        for pair in _folding(own, (len(own) - len(others)) // 2):
            fold = Knot(_last_value(result, sample, rightwards=sample is left), pair)
            for each in pair:
                knot = Knot(sample.value, (each,))
                yield (knot, fold, each.stable) if sample is left else (fold, knot, each.stable)
            own[:] = [each for each in own if all(each is not gone for gone in pair)]
    distances = _distances(ours, theirs, _UNLIKELY_ON_A_BRANCH)
    for i, j in zip(*linear_sum_assignment(distances), strict=True):
        stable = ours[i].stable if ours[i].stable is theirs[j].stable else None
        yield Knot(left.value, (ours[i],)), Knot(right.value, (theirs[j],)), stable


def _folding(listed: Sequence[Equilibrium], count: int) -> list[tuple[Equilibrium, ...]]:
    """Return that many pairs that are about to merge: the closest."""
    if count <= 0:
        return []
    distances = _distances(listed, listed, _UNLIKELY_AT_A_FOLD)
    pairs, taken = list[tuple[Equilibrium, ...]](), set[int]()
    for i, j in sorted(combinations(range(len(listed)), 2), key=lambda pair: distances[pair]):
        if len(pairs) < count and taken.isdisjoint((i, j)):
            pairs.append((listed[i], listed[j]))
            taken |= {i, j}
    return pairs


def _last_value(result: Sweep, sample: Sample, *, rightwards: bool) -> Fraction:
    """Return how far the sample's count is known to hold."""
    for own in result.ranges:
        if own.low <= sample.value <= own.high:
            return own.high if rightwards else own.low
    return sample.value


def _distances(
    ours: Sequence[Equilibrium], theirs: Sequence[Equilibrium], unlikely: _Verdicts
) -> NDArray[np.float64]:
    """Return the squared distances between flows, with the `unlikely` pairs beyond all others."""
    both = [*ours, *theirs]
    pairs = dict.fromkeys((p, e) for each in both for p, own in each.flows.items() for e in own)
    flows = np.array([[coordinate(each.flows[p].get(e, 0)) for p, e in pairs] for each in both])
    flows /= flows.max(initial=0) or 1
    squares = np.array([((flows[len(ours) :] - row) ** 2).sum(1) for row in flows[: len(ours)]])
    penalised = np.array([[(a.stable, b.stable) in unlikely for b in theirs] for a in ours])
    return np.where(penalised, squares + squares.max(), squares)
