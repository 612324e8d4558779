"""The steps `reply`, `unused` and `idle`, for Replies.v. To Coq, the last two are one rule."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction

from certificates.core import reading
from gadget.coq.evidence.rules.branches import Branch
from gadget.coq.evidence.rules.gaps import direction
from gadget.coq.evidence.terms import sum_text
from gadget.coq.syntax import common_denominator, listing, number
from gadget.kkt.conditions import Step, flow

_SPARE_DIGITS = 30  # Coq rounds each term this far beyond the digits that the step itself has.


def reply(branch: Branch, step: Step) -> None:
    """Narrow one leg's flows."""
    given = ((name[:-1], name[-1], reading.number(q)) for name, q in step["bounds"].items())
    bounds, own = [b for b in given if branch.is_new(*b)], direction(branch, step["leg"], step)
    unit = common_denominator([*own.amounts, *own.levels, *(point for *_, point in bounds)])
    limits = (
        f"({name.partition('.')[2]}%nat, {str(side == '<').lower()}, {number(point)})"
        for name, side, point in bounds
    )
    fields = f"{step['leg']} {own} {unit**2 * 10**_SPARE_DIGITS} {listing(limits)}"
    branch.narrow(f"ByReply (Reply {fields})", bounds)


def avoid(branch: Branch, j: int, edges: Iterable[int]) -> None:
    """Show a leg's flow to be zero on those of the edges that lie on no cheapest path."""
    case, order = branch.case, branch.placed.upwards(j)
    leg, ends = case.part.legs[j], case.part.ends
    least, most = (
        {e: case.marginal_cost((j, e), side, case.range(flow((j, e)))[side]) for e in order}
        for side in (0, 1)
    )
    lengths, last = _distances(((*ends[e], e) for e in order), most, leg.source)
    path, node, farthest = [], leg.target, lengths[leg.target]
    while node != leg.source:
        path.append((1, f"slack{j}_{last[node]}"))
        node = ends[last[node]][0]

    def capped(arcs: Iterable[tuple[int, int, int]], start: int) -> list[Fraction]:
        """A node that no open edge leads to counts as farther than any cheapest path goes."""
        found, cap = _distances(arcs, least, start)[0], Fraction(farthest // 1 + 1)
        return [min(found.get(v, cap), cap) for v in range(len(branch.placed.ranks))]

    open_edges = [e for e in order if case.high[flow((j, e))] > 0]
    before = capped(((*ends[e], e) for e in open_edges), leg.source)
    after = capped(((ends[e][1], ends[e][0], e) for e in reversed(open_edges)), leg.target)
    dear = [
        e
        for e in edges
        if e in open_edges and before[ends[e][0]] + least[e] + after[ends[e][1]] > farthest
    ]
    distances = " ".join(listing(map(number, own)) for own in (before, after))
    fields = f"{j} {distances} {number(farthest)} {sum_text(path)} {listing(dear)}%nat"
    branch.narrow(f"ByDetour (Detour {fields})", [(flow((j, e)), "<", Fraction(0)) for e in dear])


def _distances(
    arcs: Iterable[tuple[int, int, int]], lengths: Mapping[int, Fraction], start: int
) -> tuple[dict[int, Fraction], dict[int, int]]:
    """Return each node's distance and last edge. An arc must follow all those that lead to it."""
    found, last = {start: Fraction(0)}, {}
    for tail, head, e in arcs:
        if tail in found and (head not in found or found[tail] + lengths[e] < found[head]):
            found[head], last[head] = found[tail] + lengths[e], e
    return found, last
