"""The work on a slab: open cases whose ranges of t overlap. It runs in a worker."""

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
from certificates.core.families.regular import gentle, parallel
from gadget.fleets.settling import gentleness_of
from gadget.kkt.conditions import Step
from gadget.search.ranges.corners import Corners
from gadget.search.ranges.splitting import Limits, has_few_ears, may_stay_singular, short_value
from gadget.search.ranges.visiting import Visit, local_cycles

_MOST_VISITS = 600  # For one slab. What is open then goes on in its two halves.
_MOST_PROBING_VISITS = 240  # Enough to narrow a few totals to the finest range, one by one.
_PROBES = (Fraction(1, 2), Fraction(1, 100), Fraction(99, 100))  # A case's ends may be empty.
_FINEST = 1e-5  # Of an edge's reach. An equilibrium that is not regular in so little is singular.
_SINGULAR = (
    "the equilibria there could not be shown to be regular: they may form a continuum, lie at a "
    "kink that players share, or use paths that tie"
)


@dataclass(frozen=True)
class OpenCase:
    """A case that is still open, with a guess at its `flows`.

    If it `is_stalled`, another visit is of no use until its range of t is cut. An `obstacle` says
    why that is of no use either.
    """

    start: Fraction
    end: Fraction
    bounds: dict[str, Interval] | None = None
    flows: dict[tuple[int, int], fmpq] = field(default_factory=dict)
    is_stalled: bool = False
    obstacle: str | None = None

    def of(self, family: Family) -> FamilyCase:
        """Return it as the checker holds a case."""
        return FamilyCase(family, self.start, self.end, self.bounds)


Proof = list[Step | OpenCase]
"""The steps for a case, depth first, with the cases that they leave open in their places."""


def work_on(
    header: str, cases: list[OpenCase], shortest: Fraction, probe: bool, deadline: Deadline
) -> list[Proof]:
    """Close what can be closed of the cases, but split none with the `shortest` range of t.

    Look for an obstacle in the cases that are left: with `probe`, even where that is slow.
    """
    family = _family(header)
    whole = FamilyCase(family, min(c.start for c in cases), max(c.end for c in cases))
    if step := _gentle_step(whole):
        return [[step] for _ in cases]
    try:
        whole.parts  # noqa: B018
    except RejectedError as error:
        at_ends = (_gentle_step(replace(whole, start=t, end=t)) for t in (whole.start, whole.end))
        obstacle = None if any(at_ends) else f"{error}, and no gentle costs"
        return [[replace(own, obstacle=obstacle)] for own in cases]
    with suppress(RejectedError):
        if not parallel(whole, {}):
            return [[{"rule": "parallel"}] for _ in cases]
    share = float((whole.end - whole.start) / (family.high - family.low))
    search = _Search(family, Limits(min(_FINEST, share / 1000), shortest), deadline)
    proofs = [search.proof(own, _MOST_VISITS // len(cases) + 1) for own in cases]
    return [
        [search.probed(item, probe) if isinstance(item, OpenCase) else item for item in proof]
        for proof in proofs
    ]


@lru_cache(maxsize=1)
def _family(header: str) -> Family:
    return family_of(json.loads(header))


def _gentle_step(case: FamilyCase) -> Step | None:
    fields = gentleness_of(case.family.loaded(case.end))
    with suppress(RejectedError):
        if not isinstance(fields, str) and not gentle(case, fields):
            return {"rule": "gentle", **fields}
    return None


@dataclass
class _Search:
    family: Family
    limits: Limits
    deadline: Deadline
    _given_up: list[OpenCase] = field(default_factory=list)
    _probing_visits: int = _MOST_PROBING_VISITS

    def proof(self, first: OpenCase, visits: int) -> Proof:
        """Return the steps of at most so many visits, depth first."""
        proof, waiting = Proof(), [first]
        while waiting:
            own = waiting.pop()
            if own.is_stalled or (visits := visits - 1) < 0 or self.deadline.passed:
                proof.append(own)
                continue
            steps, subcases = self._visited(own)
            proof += steps
            waiting += reversed(subcases)
        return proof

    def probed(self, own: OpenCase, always: bool) -> OpenCase:
        """Return the case, with an obstacle if it is singular at three values of its t."""
        if any(other.start <= own.start and own.end <= other.end for other in self._given_up):
            return own
        if own.is_stalled and may_stay_singular(Corners(case := own.of(self.family)).middle):
            values = (short_value(own.start, own.end, share) for share in _PROBES)
            if (always or has_few_ears(local_cycles(case))) and all(
                self._is_singular(own, t) for t in values
            ):
                self._given_up.append(own := replace(own, obstacle=_SINGULAR))
        return own

    def _is_singular(self, own: OpenCase, t: Fraction) -> bool:
        """Tell whether, at that value, a subcase narrows as far as it may and is not regular."""
        waiting = [replace(own, start=t, end=t, is_stalled=False)]
        for visits in range(self._probing_visits):
            if not waiting or self.deadline.passed:
                self._probing_visits -= visits
                return False
            if (last := waiting.pop()).is_stalled:
                return True
            waiting += self._visited(last)[1]
        self._probing_visits = 0
        return False

    def _visited(self, own: OpenCase) -> tuple[list[Step], list[OpenCase]]:
        visit = Visit(own.of(self.family), self.limits, own.flows)
        is_stalled = (left := visit.run()) is None
        cases = [visit.case] if left is None else left
        return visit.steps, [
            OpenCase(case.start, case.end, case.bounds, visit.flows, is_stalled) for case in cases
        ]
