"""The gap rule: no player gains by moving from an equilibrium g towards a flow k.

With L for marginal costs, weights w and any potentials p, the sum over legs and edges of
w (L - Δp)(g - k) is therefore at most 0. The rule bounds each edge's share of it from below.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from certificates.core.model.parts import Pair, Part, flow_name
from certificates.core.proofs.cases import Case
from certificates.core.proofs.shares import Share, Stretch, Term
from certificates.core.proofs.whole_numbers import all_hold
from certificates.core.reading import fields, items, number, numbers, place, quoted, require, table


def gap(case: Case, step: Any) -> list[Case]:
    """Close the case if the edges' floors sum to more than 0; otherwise narrow its totals."""
    part = case.part
    listed, flow, potentials, edges = fields(step, "weights", "flow", "potentials", "edges")
    weights = numbers(listed, len(part.legs))
    require(min(weights) >= 0, "a weight is negative")
    k, rise = read_direction(part, range(len(part.legs)), flow, potentials)
    covers = []
    for e, data in enumerate(items(edges, len(part.ends))):
        with place(f"edge {e}"):
            share = share_of(case, e, weights, k, rise)
            covers.append(_read_stretches(case, e, share, data))
            require(all_hold(case, share, covers[e]), "a bound does not hold")
    floors = [min(stretch.bound for stretch in stretches) for stretches in covers]
    if (least_sum := sum(floors)) > 0:
        return []
    for e, (stretches, floor) in enumerate(zip(covers, floors, strict=True)):
        others = least_sum - floor
        possible = [stretch for stretch in stretches if stretch.bound + others <= 0]
        case.narrow(f"x{e}", ">", possible[0].left)
        case.narrow(f"x{e}", "<", possible[-1].right)
    return [case]


def read_direction(
    part: Part, legs: range, flow: Any, potentials: Any
) -> tuple[dict[Pair, Fraction], dict[Pair, Fraction]]:
    """Return for those legs' pairs the flow k, which must carry their demands, and the rise Δp."""
    flows, heights = ({v: number(n) for v, n in table(own).items()} for own in (flow, potentials))
    k, rise, zero = {}, {}, Fraction(0)
    for i in legs:
        balances = part.balances(i)
        p = {node: heights.pop(f"p{i}.{node}", zero) for node in balances}
        for e in part.legs[i].edges:
            k[i, e] = flows.pop(flow_name((i, e)), zero)
            rise[i, e] = p[part.ends[e][1]] - p[part.ends[e][0]]
        for signs, supply in balances.values():
            net = sum(sign * k[i, e] for e, sign in signs.items() if k[i, e])
            require(net == supply, "the flow to compare with is not conserved")
    unread = [*flows, *heights]
    require(not unread, f"unknown variable {quoted(min(unread, default=''))}")
    require(min(k.values()) >= 0, "the flow to compare with is negative")
    return k, rise


def share_of(
    case: Case, e: int, weights: list[Fraction], k: dict[Pair, Fraction], rise: dict[Pair, Fraction]
) -> Share[Fraction]:
    """Return the share of edge e. It has a term for each leg that may have flow in g or in k."""
    part, terms, total = case.part, [], Fraction(0)
    for i in part.users[e]:
        w, own, (low, high) = weights[i], k[i, e], case.range(flow_name((i, e)))
        if own or high > 0:
            w_nu, w_nu_k = w * part.legs[i].nu, own
            if own:  # For most legs of a large game k = 0, and fractions are slow.
                w_nu_k, low, high, total = w_nu * own, low - own, high - own, total + own
            terms.append(Term(part.pairs[i, e], w, w_nu, w_nu_k, w * rise[i, e], low, high))
    return Share(terms, total)


def _read_stretches(
    case: Case, e: int, share: Share[Fraction], data: Any
) -> list[Stretch[Fraction]]:
    """Return stretches that cover the total's range, with one of length zero at each kink."""
    (left, high), stretches = case.range(f"x{e}"), []
    for listed, bound, multipliers in (items(entry, 3) for entry in items(data)):
        right = number(listed)
        require(left <= right <= high, "the stretches leave the range")
        stretches.append(Stretch(left, right, number(bound), numbers(multipliers)))
        left = right
    require(stretches and left == high, "the stretches do not cover the range")
    points = {stretch.left for stretch in stretches if stretch.left == stretch.right}
    kinks = {x for cost in {term.cost for term in share.terms} for x, _ in case.kinks(cost)}
    require(kinks <= points, "a kink has no stretch of its own")
    return stretches
