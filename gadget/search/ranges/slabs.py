"""The work on a slab: the open cases that share one range of t. It runs in a worker."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from asrg.workers.deadline import Deadline
from certificates import RejectedError
from certificates.core.arithmetic.univariate import Interval
from certificates.core.families.counts import family_of
from certificates.core.families.family import Family
from certificates.core.families.family_cases import FamilyCase
from certificates.core.families.regular import gentle
from gadget.fleets.settling import gentleness_of
from gadget.kkt.conditions import Step
from gadget.kkt.paths import holds_a_cycle
from gadget.search.ranges.corners import Corners
from gadget.search.ranges.visiting import Visit

_MOST_VISITS = 300  # For one slab. What is open then goes on in its two halves.
_MOST_PROBING_VISITS = 120  # Enough to narrow a few totals to the finest range, one by one.
_FINEST = 1e-7  # Of an edge's reach. An equilibrium that is not regular in so little is singular.
_SINGULAR = (
    "the equilibria there could not be shown to be regular: they may form a continuum, lie at a "
    "kink, or use paths that tie"
)


@dataclass
class OpenCase:
    """The bounds of a case that is still open, with a guess at its `flows`."""

    bounds: dict[str, Interval] | None = None
    flows: dict[tuple[int, int], fmpq] = field(default_factory=dict)


@dataclass(frozen=True)
class Worked:
    """For each case its steps, depth first, with the cases left open in their places.

    `obstacle` says why shorter ranges of t will not close those.
    """

    proofs: list[list[Step | OpenCase]]
    obstacle: str | None = None


def work_on(
    header: str,
    start: Fraction,
    end: Fraction,
    cases: list[OpenCase],
    probe: bool,
    deadline: Deadline,
) -> Worked:
    """Close what can be closed of the cases. With `probe`, look for an obstacle to the rest."""
    family = _family(header)
    whole = FamilyCase(family, start, end)
    if step := _gentle_step(whole):
        return Worked([[step] for _ in cases])
    try:
        whole.parts  # noqa: B018
    except RejectedError as error:
        at_ends = (_gentle_step(replace(whole, start=t, end=t)) for t in (start, end))
        return Worked(
            [[own] for own in cases], None if any(at_ends) else f"{error}, and no gentle costs"
        )
    finest = min(_FINEST, float((end - start) / (family.high - family.low)) / 1000)
    proofs = [
        _search(whole, own, finest, _MOST_VISITS // len(cases) + 1, deadline) for own in cases
    ]
    left = [item for proof in proofs for item in proof if isinstance(item, OpenCase)]
    left = (
        [own for own in left if _may_stay_singular(replace(whole, bounds=own.bounds))]
        if probe
        else []
    )
    values = ((start + end) / 2, start, end)
    if left and all(_is_singular(family, t, left, finest, deadline) for t in values):
        return Worked(proofs, _SINGULAR)
    return Worked(proofs)


@lru_cache(maxsize=1)
def _family(header: str) -> Family:
    return family_of(json.loads(header))


def _gentle_step(case: FamilyCase) -> Step | None:
    fields = gentleness_of(case.family.loaded(case.end))
    with suppress(RejectedError):
        if not isinstance(fields, str) and not gentle(case, fields):
            return {"rule": "gentle", **fields}
    return None


def _search(
    whole: FamilyCase, first: OpenCase, finest: float, visits: int, deadline: Deadline
) -> list[Step | OpenCase]:
    proof: list[Step | OpenCase] = []
    waiting = [first]
    while waiting:
        own = waiting.pop()
        if (visits := visits - 1) < 0 or deadline.passed:
            proof.append(own)
            continue
        visit = Visit(replace(whole, bounds=own.bounds), finest, own.flows)
        subcases = visit.run()
        proof += visit.steps
        if subcases is None:
            proof.append(OpenCase(visit.case.bounds, visit.flows))
        waiting += [OpenCase(case.bounds, visit.flows) for case in reversed(subcases or ())]
    return proof


def _may_stay_singular(case: FamilyCase) -> bool:
    """Tell whether the case has what makes equilibria singular for a whole range of t.

    That is a kink, a cycle of constant costs, or two nonatomic legs. Probing others is a waste.
    """
    middle = Corners(case).middle
    part, pairs = middle.part, middle.open_pairs()
    flat = [p for p in pairs if not part.cost(p).degree(middle.pieces(part.curve[p])[0][2])]
    has_kink = any(middle.kinks(k) for k in range(len(part.costs)))
    return has_kink or holds_a_cycle(part, flat) or sum(leg.nonatomic for leg in part.legs) > 1


def _is_singular(
    family: Family, t: Fraction, cases: list[OpenCase], finest: float, deadline: Deadline
) -> bool:
    """Tell whether, at that one value, some case narrows as far as it may and is not regular."""
    waiting = list(cases)
    for _ in range(_MOST_PROBING_VISITS):
        if not waiting or deadline.passed:
            break
        own = waiting.pop()
        visit = Visit(FamilyCase(family, t, t, own.bounds), finest, own.flows)
        if (subcases := visit.run()) is None:
            return True
        waiting += [OpenCase(case.bounds, visit.flows) for case in subcases]
    return False
