"""The rules that derive a fact or split a case. Each returns the cases that it leaves open."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from certificates.core.arithmetic import polynomials, univariate
from certificates.core.arithmetic.graphs import reachable
from certificates.core.arithmetic.polynomials import ONE, combine, linear, multiply
from certificates.core.proofs.cases import Case, Fact
from certificates.core.proofs.gap import gap
from certificates.core.proofs.replies import afford, reply, unused
from certificates.core.reading import (
    HIGHEST_DEGREE,
    fields,
    index,
    items,
    number,
    quoted,
    require,
    text,
)

_MOST_PATH_STEPS = 100_000


def derive(case: Case, step: Any) -> list[Case]:
    """Name a combination of facts."""
    name, terms = fields(step, "name", "terms")
    case.facts[text(name)] = case.combination(terms)
    return [case]


def vanish(case: Case, step: Any) -> list[Case]:
    """From p >= 0 and a combination that equals -p, conclude p = 0."""
    name, source, terms = fields(step, "name", "fact", "terms")
    p = case.fact(source).polynomial
    opposite = case.combination(terms).polynomial
    require(not combine([(1, p), (1, opposite)]), "the combination is not the fact's negative")
    case.facts[text(name)] = Fact(p, "=")
    return [case]


def curve(case: Case, step: Any) -> list[Case]:
    """State a relation between a total, a cost and its slope that holds on the present range."""
    name, edge, data, relation = fields(step, "name", "edge", "polynomial", "relation")
    k = index(edge, len(case.part.costs))
    cost, x, c, d = case.part.costs[k], f"x{case.part.carriers[k]}", f"c{k}", f"d{k}"
    p = polynomials.read(data, (x, c, d))
    require(relation in ("=", ">="), "a curve's relation must be = or >=")
    # Each monomial gets as many factors c, d or W as the others, which clears the denominators.
    degrees = {monomial: len(monomial) - monomial.count(x) for monomial in p}
    even = {(*m, *["W"] * (max(degrees.values()) - degrees[m])): a for m, a in p.items()}
    arcs = [(a, b, (univariate.X, *piece.cleared)) for a, b, piece in cost.over(*case.range(x))]
    for b, slopes in case.kinks(k):  # There the slope varies, and the rest stands still.
        arcs.append((*slopes, ((b,), cost.at(b)[:1], univariate.X, univariate.ONE)))
    for left, right, values in arcs:
        along = polynomials.substitute(even, dict(zip((x, c, d, "W"), values, strict=True)))
        if relation == "=":
            holds = not (univariate.value(along, left) if left == right else along)
        else:
            holds = univariate.is_nonnegative(along, left, right)
        require(holds, "the relation does not hold along the cost curve")
    case.facts[text(name)] = Fact(p, relation)
    return [case]


def tighten(case: Case, step: Any) -> list[Case]:
    """Narrow several ranges at once, each by a combination that the new bound exceeds."""
    proved = []
    for entry in items(fields(step, "bounds")[0]):
        name, point, terms = items(entry, 3)
        variable, side, point = text(name)[:-1], name[-1:], number(point)
        require(variable in case.low and side in ("<", ">"), f"{quoted(name)} names no bound")
        sign = 1 if side == ">" else -1
        claim = linear(-sign * point, {variable: sign})
        excess = combine([(1, case.combination(terms).polynomial), (-1, claim)])
        require(case.greatest(excess) <= 0, f"the bound {name} does not follow")
        proved.append((variable, side, point))
    for bound in proved:
        case.narrow(*bound)
    return [case]


def idle(case: Case, step: Any) -> list[Case]:
    """A leg leaves an edge empty if each simple path through it has an edge known to be empty."""
    leg_data, edge_data = fields(step, "leg", "edge")
    i, edge = index(leg_data, len(case.part.legs)), index(edge_data, len(case.part.ends))
    leg, ends = case.part.legs[i], case.part.ends
    require(edge in leg.edges, "the leg has no such edge")
    arcs = [ends[e] for e in leg.edges if case.high[f"f{i}.{e}"] > 0]
    tail, head = ends[edge]
    paths = [[leg.source]]
    for _ in range(_MOST_PATH_STEPS):
        if not paths:
            break
        path = paths.pop()
        if leg.target in reachable(arcs, head, path) and tail in reachable(
            arcs, path[-1], [*path[:-1], head]
        ):
            require(path[-1] != tail, "a simple path through the edge is still open")
            onward = {b for a, b in arcs if a == path[-1] and b not in path}
            paths += [[*path, node] for node in onward]
    require(not paths, "there are too many paths to try")
    case.narrow(f"f{i}.{edge}", "<", Fraction(0))
    return [case]


def define(case: Case, step: Any) -> list[Case]:
    """Introduce the variable t as the value of a polynomial."""
    name, data = fields(step, "name", "polynomial")
    require("t" not in case.low, "t is already defined")
    p = polynomials.read(data, case.low)
    case.low["t"], case.high["t"] = -case.greatest(combine([(-1, p)])), case.greatest(p)
    case.facts[text(name)] = Fact(combine([(1, linear(0, {"t": 1})), (-1, p)]), "=")
    return [case]


def sign(case: Case, step: Any) -> list[Case]:
    """Split into p <= 0 and p > 0, or with a tie above into p < 0 and p >= 0.

    If p is a variable plus a constant, its range narrows.
    """
    name, data, tie = fields(step, "name", "polynomial", tie="below")
    require(tie in ("below", "above"), "a tie is below or above")
    p = polynomials.read(data, case.low)
    below = case.assuming(text(name), Fact(combine([(-1, p)]), ">=" if tie == "below" else ">"))
    above = case.assuming(name, Fact(p, ">" if tie == "below" else ">="))
    match [(monomial, c) for monomial, c in p.items() if monomial]:
        case [((variable,), 1)]:
            below.narrow(variable, "<", -p.get((), Fraction(0)), strict=tie == "above")
            above.narrow(variable, ">", -p.get((), Fraction(0)), strict=tie == "below")
    return [below, above]


def factors(case: Case, step: Any) -> list[Case]:
    """Split an equation that is a product of powers into a case for each factor."""
    name, source, listed = fields(step, "name", "fact", "factors")
    p, product, cases = case.equation(source), ONE, []
    for data, power in (items(entry, 2) for entry in items(listed)):
        factor = polynomials.read(data, case.low)
        product = multiply(product, polynomials.power(factor, index(power, HIGHEST_DEGREE)))
        cases.append(case.assuming(text(name), Fact(factor, "=")))
    ratios = {c / product[monomial] for monomial, c in p.items() if monomial in product}
    require(
        p.keys() == product.keys() and len(ratios) == 1, "the factors do not multiply to the fact"
    )
    return cases


_ALL = (derive, vanish, curve, tighten, idle, gap, reply, unused, afford, define, sign, factors)
RULES = {rule.__name__: rule for rule in _ALL}
