"""The rules that close a case: it holds no equilibrium, or none but those listed."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from certificates.core.arithmetic import polynomials, univariate
from certificates.core.arithmetic.univariate import Root, Univariate, add, scale
from certificates.core.model.parts import flow_name
from certificates.core.proofs import boxes
from certificates.core.proofs.boxes import EnclosedEquilibrium
from certificates.core.proofs.cases import Case, Equilibrium
from certificates.core.proofs.exact import ExactEquilibrium, ExactFlow
from certificates.core.proofs.held import pinned
from certificates.core.proofs.uniqueness import monotone, parallel
from certificates.core.reading import fields, items, numbers, require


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
        candidate = ExactFlow(case.part, Root(u, *numbers(interval, 2)), flows)
        intervals.append(candidate.root.interval)
        if position is None:
            require(candidate.defect(), "a root that is dismissed meets the KKT conditions")
        else:
            known = case.equilibrium(position)
            same = isinstance(known, ExactEquilibrium) and known.coincides_with(candidate)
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
    position, data, *matrices, watched = fields(
        step, "equilibrium", "support", "inverse", "radii", totals=None
    )
    part, known = case.part, case.equilibrium(position)
    support = boxes.read_support(part, data)
    for i, e in part.pairs:
        variable = f"s{i}.{e}" if (i, e) in support.pairs else f"f{i}.{e}"
        require(case.range(variable)[1] <= 0, f"{variable} is not known to be zero")
    require(
        _is_stationary(known, support), "the equilibrium does not solve the support's equations"
    )
    preconditioner = boxes.read_preconditioner(len(support.cycles), *matrices)
    total_radii = {} if watched is None else dict(enumerate(numbers(watched, len(part.ends))))
    require(all(radius > 0 for radius in total_radii.values()), "a total's radius is not positive")
    ranges = case.hull(known.enclosure(128))
    margins = boxes.contracts(part, support.cycles, ranges, preconditioner, total_radii)
    require(all(margin > 0 for margin in margins), "the Jacobian may be singular")


def _is_stationary(known: Equilibrium, support: boxes.Support) -> bool:
    if not isinstance(known, ExactEquilibrium):
        return isinstance(known, EnclosedEquilibrium) and known.support.pairs == support.pairs
    sums = (add(*(scale(known.marginal_cost(p), s) for p, s in c.items())) for c in support.cycles)
    return not any(sums) and all(pair in support.pairs for pair, f in known.flows.items() if f)


LEAVES = {leaf.__name__: leaf for leaf in (contradiction, roots, box, pinned, monotone, parallel)}
