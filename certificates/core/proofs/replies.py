"""Rules that bound one leg's flows, given the ranges of the costs and slopes that it meets."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from operator import ge, gt
from typing import Any

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.univariate import integers
from certificates.core.model.costs import marginal_cost
from certificates.core.model.parts import Pair, flow_name
from certificates.core.proofs.cases import Case
from certificates.core.proofs.gap import read_direction
from certificates.core.proofs.shares import lowest
from certificates.core.reading import fields, index, items, number, quoted, require, table


def reply(case: Case, step: Any) -> list[Case]:
    """The gap inequality for one leg: a flow whose term outweighs all the others is impossible."""
    position, flow, potentials, bounds = fields(step, "leg", "flow", "potentials", "bounds")
    i, part = index(position, len(case.part.legs)), case.part
    k, rise = read_direction(part, range(i, i + 1), flow, potentials)
    pairs = {flow_name(pair): pair for pair in k if k[pair] or case.high[flow_name(pair)] > 0}

    @cache
    def line(pair: Pair, side: int) -> tuple[Fraction, Fraction]:
        """Return the least (0) or greatest (1) L - Δp: its slope in g, and its value at k."""
        slope = part.legs[i].nu * case.range(f"d{part.pairs[pair]}")[side]
        return slope, case.marginal_cost(pair, side, k[pair]) - rise[pair]

    def least(name: str, low: Fraction, high: Fraction) -> Fraction:
        """Bound (L - Δp)(g - k) from below: above k by the least L, and below k by the greatest."""
        pair, values = pairs[name], []
        for side, start, end in ((0, max(low, k[pair]), high), (1, low, min(high, k[pair]))):
            if start <= end:
                values.append(lowest(*line(pair, side), start - k[pair], end - k[pair]))
        return min(values, default=Fraction(0))

    floors = {name: _rounded_down(least(name, *case.range(name))) for name in pairs}
    total, proved = sum(floors.values()), []
    for bound, listed in table(bounds).items():
        name, side, point = bound[:-1], bound[-1:], number(listed)
        require(name in pairs and side in ("<", ">"), f"{quoted(bound)} bounds no open flow")
        beyond = (point, case.high[name]) if side == "<" else (case.low[name], point)
        require(least(name, *beyond) - floors[name] + total > 0, f"{bound} does not follow")
        proved.append((name, side, point))
    for each in proved:
        case.narrow(*each)
    return [case]


def _rounded_down(value: Fraction) -> Fraction:
    """Keep about 64 bits, so that a long sum does not collect every denominator."""
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - 64)
    return value // unit * unit


def unused(case: Case, step: Any) -> list[Case]:
    """A leg leaves an edge empty if every open path through it is dearer than some path."""
    position, edges = fields(step, "leg", "edges")
    i, ends = index(position, len(case.part.legs)), case.part.ends
    leg = case.part.legs[i]

    def marginal(e: int, side: int) -> Fraction:
        flow = case.range(flow_name((i, e)))[side]
        return max(Fraction(0), case.marginal_cost((i, e), side, flow))

    # Distances in whole multiples of one unit are much faster than in fractions.
    lengths = integers([marginal(e, side) for e in leg.edges for side in (0, 1)])[0]
    lower, upper = (dict(zip(leg.edges, lengths[side::2], strict=True)) for side in (0, 1))
    least = {e: lower[e] for e in leg.edges if case.high[flow_name((i, e))] > 0}
    before = distances(((*ends[e], length) for e, length in least.items()), leg.source)
    after = distances(((*ends[e][::-1], length) for e, length in least.items()), leg.target)
    most = distances(((*ends[e], length) for e, length in upper.items()), leg.source)[leg.target]
    for e in (index(item, len(ends)) for item in items(edges)):
        tail, head = ends[e]
        require(e in least, "the leg's flow on an edge is not open")
        require(
            tail not in before or head not in after or before[tail] + least[e] + after[head] > most,
            f"edge {e} may be on a cheapest path",
        )
        case.narrow(flow_name((i, e)), "<", Fraction(0))
    return [case]


def afford(case: Case, step: Any) -> list[Case]:
    """A leg's flow is bounded if, with more, its edge is on no cheapest way between two nodes.

    Costs are taken at the ends of the totals' ranges, so this works while a capacity is in reach.
    """
    position, bounds = fields(step, "leg", "bounds")
    part, i = case.part, index(position, len(case.part.legs))
    leg, ends = part.legs[i], part.ends

    def marginal(e: int, side: int, flow: Fraction) -> Fraction:
        price = part.cost(i, e).at(case.range(f"x{e}")[side], right=bool(side))
        return max(Fraction(0), marginal_cost(*price, flow, leg.nu))

    least = {e: marginal(e, 0, case.low[flow_name((i, e))]) for e in leg.edges}
    finite = (e for e in leg.edges if part.cost(i, e).is_finite(case.high[f"x{e}"]))
    most = [(*ends[e], marginal(e, 1, case.high[flow_name((i, e))])) for e in finite]
    before = distances(((*ends[e], length) for e, length in least.items()), leg.source)
    after = distances(((*ends[e][::-1], length) for e, length in least.items()), leg.target)
    for item, point in (items(entry, 2) for entry in items(bounds)):
        e, bound = index(item, len(ends)), number(point)
        require(e in least and bound >= 0, "a bound is negative, or on a foreign edge")
        (tail, head), dearer = ends[e], False
        rising = leg.nu and not part.cost(i, e).pieces[0].is_constant  # More flow breaks a tie.
        exceeds = ge if rising else gt
        for start, lead in ((leg.source, before[tail]), (tail, 0)):
            other = distances(most, start)
            for end, rest in ((leg.target, after[head]), (head, 0)):
                dearer |= end in other and exceeds(lead + marginal(e, 0, bound) + rest, other[end])
        require(dearer, f"the leg may afford more on edge {e}")
        case.narrow(flow_name((i, e)), "<", bound)
    return [case]
