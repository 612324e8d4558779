"""The rules that close a case: it holds no equilibrium, or none but those listed."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import Any

from certificates.core import boxes, polynomials, univariate
from certificates.core.boxes import EnclosedEquilibrium, Equilibrium
from certificates.core.cases import Case
from certificates.core.parts import reachable
from certificates.core.points import ExactEquilibrium, ExactPoint, flow_name
from certificates.core.reading import fields, items, numbers, require
from certificates.core.univariate import Interval, Root, Univariate, add, derivative, scale


def contradiction(case: Case, step: Any) -> None:
    """A combination of facts cannot have the sign that it must have."""
    fact = case.combination(fields(step, "terms")[0])
    most = case.greatest(fact.polynomial)
    require(most < 0 or (most == 0 and fact.relation == ">"), "this is no contradiction")


def roots(case: Case, step: Any) -> None:
    """The flows are polynomials in t, and each real root of u(t) is listed or no equilibrium."""
    source, solved, entries = fields(step, "fact", "solve", "roots")
    p = case.equation(source)
    require({name for monomial in p for name in monomial} == {"t"}, "the fact is not in t alone")
    u = polynomials.substitute(p, {"t": univariate.X})
    values = _solve(case, solved, u)
    require(all(flow_name(pair) in values for pair in case.part.pairs), "a flow is left unknown")
    flows = {pair: values[flow_name(pair)] for pair in case.part.pairs}
    intervals = []
    for entry in items(entries):
        interval, position = fields(entry, "interval", "equilibrium")
        point = ExactPoint(case.part, Root(u, *numbers(interval, 2)), flows)
        intervals.append(point.root.interval)
        if position is None:
            require(point.defect(), "a root that is dismissed meets the KKT conditions")
        else:
            known = case.equilibrium(position)
            same = isinstance(known, ExactEquilibrium) and known.coincides_with(point)
            require(same, "a root is not the equilibrium that it names")
    require(all(a[1] <= b[0] for a, b in pairwise(intervals)), "the intervals overlap")
    require(len(intervals) == univariate.count_real_roots(u), "a real root is missing")


def _solve(case: Case, names: Any, u: Univariate) -> dict[str, Univariate]:
    """Express variables in t modulo u: the fixed ones, then one more with each equation."""
    values = {v: univariate.make([low]) for v, low in case.low.items() if low == case.high[v]}
    values["t"] = univariate.reduced(univariate.X, u)
    for name in items(names):
        p = dict(case.equation(name))
        unknown = [monomial for monomial in p if not all(v in values for v in monomial)]
        require([len(m) for m in unknown] == [1], "an equation does not solve for one new variable")
        slope = p.pop(unknown[0])
        values[unknown[0][0]] = scale(polynomials.substitute(p, values, u), -1 / slope)
    return values


def box(case: Case, step: Any) -> None:
    """One support's equations have one zero at most in the ranges, and an equilibrium is one."""
    position, data, *matrices = fields(step, "equilibrium", "support", "inverse", "radii")
    part, known = case.part, case.equilibrium(position)
    support = boxes.read_support(part, data)
    for i, e in part.pairs:
        variable = f"s{i}.{e}" if (i, e) in support.pairs else f"f{i}.{e}"
        require(case.high[variable] <= 0, f"{variable} is not known to be zero")
    require(
        _is_stationary(known, support), "the equilibrium does not solve the support's equations"
    )

    def hull(variable: str, other: Interval) -> Interval:
        return min(case.low[variable], other[0]), max(case.high[variable], other[1])

    near = known.enclosure(128)
    flows = {pair: hull(flow_name(pair), own) for pair, own in near.items()}
    totals = [hull(f"x{e}", own) for e, own in enumerate(boxes.totals_of(part, near))]
    totals = [(low, min(high, most)) for (low, high), most in zip(totals, part.reach, strict=True)]
    inverse, radii = boxes.read_preconditioner(len(support.cycles), *matrices)
    bounds = boxes.spread(part, support.cycles, flows, totals, inverse, radii)
    require(all(b < r for b, r in zip(bounds, radii, strict=True)), "the Jacobian may be singular")


def _is_stationary(known: Equilibrium, support: boxes.Support) -> bool:
    if isinstance(known, EnclosedEquilibrium):
        return known.support.pairs == support.pairs
    marginal = known.marginal_costs()
    sums = [add(*(scale(marginal[p], sign) for p, sign in c.items())) for c in support.cycles]
    return not any(sums) and all(pair in support.pairs for pair, f in known.flows.items() if f)


def monotone(case: Case, step: Any) -> None:
    """Marginal costs are monotone in the flows still open, strictly but for a forest of edges."""
    part = case.part
    forests: list[list[tuple[int, int]]] = [[] for _ in part.legs]
    for e, (users, flat) in _moving(case, step).items():
        cost, (tail, head), n = part.costs[e], part.ends[e], len(users)
        for left, right, piece in cost.over(Fraction(0), part.reach[e]):
            slope = derivative(piece)
            bend = univariate.multiply(univariate.X, derivative(slope))
            margin = add(scale(slope, 2 * n + 2), scale(bend, 1 - n))
            require(univariate.is_nonnegative(margin, left, right), "a cost is too steep")
        for i in users if flat else ():
            require(head not in reachable(forests[i], tail), "flow can shift among flat edges")
            forests[i] += [(tail, head), (head, tail)]


def parallel(case: Case, step: Any) -> None:
    """Parallel links have one equilibrium if at most one of them is flat."""
    require(len(set(case.part.ends)) == 1, "the edges are not parallel links")
    flats = sum(flat for _, flat in _moving(case, step).values())
    require(flats <= 1, "two of the links are flat")


def _moving(case: Case, step: Any) -> dict[int, tuple[list[int], bool]]:
    """Map each edge to the legs that may use it in the case or in the step's equilibrium.

    With them comes whether the edge is flat: constant from 0 on, perhaps up to its total there.
    """
    part, moving = case.part, {}
    near = case.equilibrium(*fields(step, "equilibrium")).enclosure(128)
    for e, (cost, (total, _)) in enumerate(
        zip(part.costs, boxes.totals_of(part, near), strict=True)
    ):
        if users := [i for i in part.users(e) if case.high[f"f{i}.{e}"] > 0 or near[i, e][1] > 0]:
            moving[e] = (users, len(cost.pieces[0]) <= 1 and not cost.at(total)[1])
    return moving


LEAVES = {leaf.__name__: leaf for leaf in (contradiction, roots, box, monotone, parallel)}
