"""Where the search on totals splits a case: on a steep edge, at a breakpoint if it has one."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import SupportsFloat

from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import round_down
from gadget.equilibria.points import Point
from gadget.gap.lagrangian import RelaxedSolution
from gadget.kkt.conditions import Case, flow, total_ranges
from gadget.proofs.uniqueness import is_gentle
from gadget.search.nodes import Cut
from gadget.search.settings import Settings

_FINEST_SPLIT = 10**30  # No range is split that is this many times shorter than the edge's reach.


def is_steep(case: Case, e: int) -> bool:
    """Return whether marginal costs on the edge may fail to be monotone within the case."""
    legs = [i for i in case.part.users[e] if case.high[flow((i, e))]]
    low, high = case.range(f"x{e}")
    return bool(legs) and low < high and not is_gentle(case.part, e, legs, (low, high))


def has_breakpoint(case: Case, e: int) -> bool:
    """Return whether a breakpoint lies strictly within the edge's range."""
    low, high = case.range(f"x{e}")
    return any(low < b < high for b in case.part.marks[e])


def uncertainties(case: Case) -> list[fmpq]:
    """Return for each edge how far its total may vary, times how far marginal costs may."""
    result = []
    for e, own in enumerate(case.part.curves_on):
        apart = max(case.high[f"d{k}"] for k in own) - min(case.low[f"d{k}"] for k in own)
        result.append(case.width(f"x{e}") * case.high[f"x{e}"] * apart)
    return result


def scores(
    case: Case, sizes: Iterable[SupportsFloat], settings: Settings, last_split: int | None
) -> list[float]:
    """Return each edge's branching score: its size, with a bonus near the last split."""
    users = case.part.users
    legs = set() if last_split is None else set(users[last_split])
    bonus = (1 if legs.isdisjoint(own) else settings.same_legs_bonus for own in users)
    return [float(size) * factor for size, factor in zip(sizes, bonus, strict=True)]


def candidates(
    case: Case, solution: RelaxedSolution, settings: Settings, last_split: int | None = None
) -> list[int]:
    """Return the steep edges with a significant relaxation gap, the highest score first."""
    score = scores(case, solution.gaps, settings, last_split)
    least = max(min(settings.significant_gap, 0.5 / len(score)), max(score) / 10)
    wide = (e for e, own in enumerate(score) if own >= least and is_steep(case, e))
    return sorted(wide, key=lambda e: -score[e])


def most_uncertain(case: Case) -> dict[int, fmpq]:
    """Return the steep edge that is most uncertain, if any, with a total within its range."""
    steep = (e for e in range(len(case.part.ends)) if is_steep(case, e))
    worst = sorted(steep, key=uncertainties(case).__getitem__)[-1:]
    return {e: case.low[f"x{e}"] + case.width(f"x{e}") / 3 for e in worst}


def at_breakpoints(case: Case, aims: dict[int, fmpq]) -> list[Cut]:
    """Return cuts at the breakpoints next to each aim, on either side, the nearer first."""
    cuts = []
    for e, aim in aims.items():
        low, high = case.range(f"x{e}")
        marks = sorted(
            (b for b in case.part.marks[e] if low < b < high), key=lambda b: abs(b - aim)
        )
        others = [b for b in marks if marks[0] < aim < b or b < aim < marks[0]]
        cuts += [Cut(f"x{e}", b, "below", aim > b) for b in marks[:1] + others[:1]]
    return cuts


def at_kink_of(case: Case, point: Point) -> Cut | None:
    """Return a cut that brings a steep edge nearer to the kink on which the point lies."""
    for e, (least, most) in enumerate(total_ranges(case.part, point.ranges)):
        for k in case.part.curves_on[e]:
            for b, (left, right) in case.kinks(k):
                if least <= b <= most and left < right and is_steep(case, e):
                    return Cut(f"x{e}", b, "above" if b == case.high[f"x{e}"] else "below")
    return None


def best_cut(case: Case, aims: dict[int, fmpq], end_margin: float) -> Cut | None:
    """Return a cut at a breakpoint of these edges, or else near the total that is aimed at.

    A cut near an aim leaves about the fraction `end_margin` on each side, or more.
    """
    for e, aim in aims.items():
        if cuts := at_breakpoints(case, {e: aim}):
            return cuts[0]
        if split := case.break_split(e):
            return Cut(*split)
    for e, aim in aims.items():
        low, high = case.range(f"x{e}")
        if (high - low) * _FINEST_SPLIT > case.part.reach[e]:
            margin = (high - low) * from_float(end_margin)
            point = min(max(aim, low + margin), high - margin)
            return Cut(f"x{e}", round_down(point, margin / 20))
    return None


def plan_for(case: Case, aims: dict[int, fmpq], end_margin: float, *, feasible: bool) -> list[Cut]:
    """Return the best cut, or else one at any breakpoint.

    If the aims are the totals of a `feasible` relaxed solution, the half that holds them has little
    need of a relaxation of its own. Then cuts at the other breakpoints next to them follow.
    """
    if cut := best_cut(case, aims, end_margin):
        plan = at_breakpoints(case, aims)
        return plan if feasible and cut in plan[:1] else [cut]
    splits = filter(None, map(case.break_split, range(len(case.part.ends))))
    return [Cut(*split) for split in islice(splits, 1)]
