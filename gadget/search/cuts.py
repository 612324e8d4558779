"""Where the search on totals splits a case: on a steep edge, at a breakpoint if it has one."""

from __future__ import annotations

import numpy
from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.gap.mixes import Mix
from gadget.kkt.conditions import Case, flow
from gadget.proofs.uniqueness import is_gentle

Cut = tuple[str, fmpq, str]
"""A total, the point at which to split it, and the side that gets a tie."""


def is_steep(case: Case, e: int) -> bool:
    """Return whether marginal costs on the edge may fail to be monotone within the case."""
    legs = [i for i in case.part.users[e] if case.high[flow((i, e))]]
    low, high = case.range(f"x{e}")
    return bool(legs) and low < high and not is_gentle(case.part, e, legs, (low, high))


def doubts(case: Case) -> list[fmpq]:
    """Return for each edge how far its total may vary, times how far marginal costs may."""
    result = []
    for e, own in enumerate(case.part.curves_on):
        apart = max(case.high[f"d{k}"] for k in own) - min(case.low[f"d{k}"] for k in own)
        result.append(case.width(f"x{e}") * case.high[f"x{e}"] * apart)
    return result


def cheats(case: Case, mix: Mix) -> list[int]:
    """Return the steep edges on which the mix gains by spreading, the worst first."""
    least = max(min(0.05, 0.5 / len(case.part.ends)), mix.cheating.max() / 10)
    order = (int(e) for e in numpy.argsort(-mix.cheating) if mix.cheating[e] >= least)
    return [e for e in order if is_steep(case, e)]


def blind_aim(case: Case) -> dict[int, fmpq]:
    """Return the steep edge that is most in doubt, if any, with a total within its range."""
    steep = (e for e in range(len(case.part.ends)) if is_steep(case, e))
    worst = sorted(steep, key=doubts(case).__getitem__)[-1:]
    return {e: case.low[f"x{e}"] + case.width(f"x{e}") / 3 for e in worst}


def at_mark(case: Case, aims: dict[int, fmpq]) -> Cut | None:
    """Return a cut on the first of these edges with a breakpoint inside: the nearest to its aim."""
    for e, aim in aims.items():
        low, high = case.range(f"x{e}")
        if marks := [b for b in case.part.marks[e] if low < b < high]:
            return f"x{e}", min(marks, key=lambda b: abs(b - aim)), "below"
    return None


def best_cut(case: Case, aims: dict[int, fmpq], least_share: fmpq) -> Cut | None:
    """Return a cut at a breakpoint of these edges, else near an aim, else at any breakpoint.

    A cut near an aim leaves about `least_share` of the range on each side, or more.
    """
    for e, aim in aims.items():
        if cut := at_mark(case, {e: aim}) or case.break_split(e):
            return cut
    for e, aim in aims.items():
        low, high = case.range(f"x{e}")
        if (high - low) * 10**30 > case.part.reach[e]:
            margin = (high - low) * least_share
            point = min(max(aim, low + margin), high - margin)
            return f"x{e}", round_down(point, margin / 20), "below"
    return next(filter(None, map(case.break_split, range(len(case.part.ends)))), None)
