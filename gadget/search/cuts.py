"""Where the search on totals splits a case: on a steep edge, at a breakpoint if it has one."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

import numpy
from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.gap.mixes import Mix
from gadget.kkt.conditions import Case, flow
from gadget.kkt.piecewise import Interval
from gadget.proofs.uniqueness import is_gentle


class Cut(NamedTuple):
    """A split of a total. `tie` is the side that gets the point itself.

    In a plan, the later cuts are made in the upper half if this one leads `upwards`.
    """

    variable: str
    point: fmpq
    tie: str
    upwards: bool = False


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


def at_marks(case: Case, aims: dict[int, fmpq]) -> list[Cut]:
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


def round_dips(case: Case, totals: list[Interval], dips: dict[int, fmpq]) -> list[Cut]:
    """Return cuts that part an equilibrium's totals from where its own direction fails."""
    aims = {e: (3 * totals[e][0] + x) / 4 for e, x in dips.items() if is_steep(case, e)}
    cuts = {e: best_cut(case, {e: aim}, fmpq(1, 50)) for e, aim in aims.items()}
    return [cut._replace(upwards=totals[e][0] > cut.point) for e, cut in cuts.items() if cut]


def best_cut(case: Case, aims: dict[int, fmpq], least_share: fmpq) -> Cut | None:
    """Return a cut at a breakpoint of these edges, or else near an aim.

    A cut near an aim leaves about `least_share` of the range on each side, or more.
    """
    for e, aim in aims.items():
        if cuts := at_marks(case, {e: aim}):
            return cuts[0]
        if split := case.break_split(e):
            return Cut(*split)
    for e, aim in aims.items():
        low, high = case.range(f"x{e}")
        if (high - low) * 10**30 > case.part.reach[e]:
            margin = (high - low) * least_share
            point = min(max(aim, low + margin), high - margin)
            return Cut(f"x{e}", round_down(point, margin / 20), "below")
    return None


def plan_for(case: Case, aims: dict[int, fmpq], *, unrefuted: bool) -> list[Cut]:
    """Return the best cut, or else one at any breakpoint.

    If the aims are the means of an `unrefuted` mix, the half that holds them has little need of a
    mix of its own. Then cuts at the other breakpoints next to them follow.
    """
    if cut := best_cut(case, aims, fmpq(1, 3)):
        plan = at_marks(case, aims)
        return plan if unrefuted and cut in plan[:1] else [cut]
    splits = filter(None, map(case.break_split, range(len(case.part.ends))))
    return [Cut(*split) for split in islice(splits, 1)]
