"""The tactic that shows small flows to be positive, if nothing else keeps a case from closing.

Narrowing alone would get there too, but only once the large flows are known to within the small.
"""

from __future__ import annotations

from gadget.gap.replies import positive_by_conservation
from gadget.search.on_totals.closing import adopt, box_step
from gadget.search.on_totals.narrowing import tighter_bound
from gadget.search.on_totals.state import TotalsVisit, totals_at
from gadget.search.visits import Next


def close_by_lifting(visit: TotalsVisit) -> Next:
    """Lift the lower bound off 0 on edges that one leg has to itself, and pass that along."""
    case, known, found = visit.case, visit.known, visit.attempt
    if not (known and found and found.lacks_only_signs):
        return Next.TACTIC
    adopt(visit, found)
    totals = totals_at(known)
    while True:
        visit.outcome.steps += positive_by_conservation(case)
        if case.clash():
            return visit.close(case.clash())
        if not (undecided := case.undecided_pairs()):
            return visit.close(box_step(case, known))
        lone = [e for _, e in undecided if len(case.part.users[e]) == 1]
        if not lone or visit.deadline.passed:
            return Next.TACTIC
        e = min(lone, key=totals.__getitem__)  # If the hardest fails, the others are of no use.
        verdict = tighter_bound(visit, e, False, totals, visit.settings.useful_lift)
        if verdict is None:
            return Next.TACTIC
        if visit.take(verdict):
            return Next.DONE
