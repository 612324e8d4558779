"""A case of a proof: the KKT system of a part, and what is known beyond it.

For leg i, edge e, node v and cost k the variables are the flow `fi.e`, the total `xe`, the value
`ck` and slope `dk` at that total, the leg's distance `pi.v` in marginal costs, and its slack
`si.e`.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any, Protocol

from certificates.core.arithmetic import polynomials
from certificates.core.arithmetic.polynomials import ONE, Polynomial, combine, linear, multiply
from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import marginal_cost
from certificates.core.model.parts import Pair, Part, flow_name
from certificates.core.reading import (
    height,
    index,
    items,
    number,
    quoted,
    require,
    require_small,
    text,
)


class Equilibrium(Protocol):
    """A listed equilibrium: exact, enclosed, held or confined."""

    @property
    def rational(self) -> bool | None:
        """Whether all its flows are rational; None if that is not proved either way."""

    def enclosure(self, bits: int) -> dict[Pair, Interval]:
        """Return bounds on each flow, as narrow as is asked if they can be."""


@dataclass(frozen=True)
class Fact:
    """`polynomial = 0`, `polynomial >= 0` or `polynomial > 0`, at every equilibrium of a case."""

    polynomial: Polynomial
    relation: str


@dataclass
class Case:
    """Named facts and a range for each variable. A split copies it, so siblings share nothing.

    Until every total is kept below its capacity, only the flows and the totals have ranges.
    """

    part: Part
    listed: list[Equilibrium]
    facts: dict[str, Fact]
    low: dict[str, Fraction]
    high: dict[str, Fraction]
    _shifted: dict[tuple[str, ...], Polynomial] = field(default_factory=dict)

    def assuming(self, name: str, fact: Fact) -> Case:
        """Return a new case in which the fact holds too."""
        facts = {**self.facts, name: fact}
        return Case(self.part, self.listed, facts, dict(self.low), dict(self.high))

    def equilibrium(self, position: Any) -> Equilibrium:
        """Return one of the part's listed equilibria."""
        return self.listed[index(position, len(self.listed))]

    def narrow(self, variable: str, side: str, point: Fraction, *, strict: bool = False) -> None:
        """Record that the variable is at least (">") or at most ("<") the point."""
        self._shifted.clear()
        bounds, better = (self.low, max) if side == ">" else (self.high, min)
        bounds[variable] = better(bounds[variable], point)
        kind, suffix = variable[0], variable[1:]
        if "c0" not in self.low:
            if kind == "x":
                self.bound_costs()
        elif kind == "x":  # Costs and slopes grow with the total.
            within = min(max(point, Fraction(0)), self.part.ceilings[int(suffix)])
            for k in self.part.curves[int(suffix)]:
                if self.part.costs[k].is_finite(within):
                    ends = self.part.costs[k].at(within, right=strict == (side == ">"))
                    for name, end in zip((f"c{k}", f"d{k}"), ends, strict=True):
                        bounds[name] = better(bounds[name], end)
        elif kind in "fs" and side == ">" and (point > 0 or (strict and point == 0)):
            self.narrow({"f": "s", "s": "f"}[kind] + suffix, "<", Fraction(0))  # Complementarity.

    def bound_costs(self) -> None:
        """Give costs, slopes, distances and slacks their first ranges, if all are finite."""
        part, low, high, zero = self.part, self.low, self.high, Fraction(0)
        tops = [max(zero, high[f"x{e}"]) for e in part.carriers]
        if not all(cost.is_finite(top) for cost, top in zip(part.costs, tops, strict=True)):
            return
        for k, (cost, e, top) in enumerate(zip(part.costs, part.carriers, tops, strict=True)):
            low[f"c{k}"], low[f"d{k}"] = cost.at(min(low[f"x{e}"], top))
            high[f"c{k}"], high[f"d{k}"] = cost.at(top, right=True)
        for i, leg in enumerate(part.legs):
            values, slopes = (sum((high[f"{v}{k}"] for k in leg.curves), zero) for v in "cd")
            far = values + leg.demand * slopes
            for node in part.balances(i):
                low[f"p{i}.{node}"], high[f"p{i}.{node}"] = (
                    zero,
                    zero if node == leg.source else far,
                )
            for e in leg.edges:
                low[f"s{i}.{e}"], high[f"s{i}.{e}"] = zero, zero if low[f"f{i}.{e}"] else 2 * far

    def range(self, variable: str) -> Interval:
        """Return the variable's bounds."""
        require(variable in self.low, f"{variable} has no bounds while a capacity is within reach")
        return self.low[variable], self.high[variable]

    def marginal_cost(self, pair: Pair, side: int, flow: Fraction) -> Fraction:
        """Return a lower (0) or upper (1) bound on a leg's marginal cost, if it has that flow."""
        value, slope = (self.range(f"{name}{self.part.pairs[pair]}")[side] for name in "cd")
        return marginal_cost(value, slope, flow, self.part.legs[pair[0]].nu)

    def kinks(self, k: int) -> list[tuple[Fraction, Interval]]:
        """Return the kinks of a cost within its total's range, with the slopes possible there."""
        cost, (low, high) = self.part.costs[k], self.range(f"x{self.part.carriers[k]}")
        found = []
        for b in (b for b in cost.kinks if low <= b <= high):
            left, right = cost.at(b)[1], cost.at(b, right=True)[1]
            slopes = (
                max(left, self.low.get(f"d{k}", left)),
                min(right, self.high.get(f"d{k}", right)),
            )
            found.append((b, slopes))
        return found

    def hull(self, flows: dict[Pair, Interval]) -> tuple[dict[Pair, Interval], list[Interval]]:
        """Return ranges of the flows and of the totals that hold both the case and these flows."""

        def join(variable: str, other: Interval) -> Interval:
            return min(self.low[variable], other[0]), max(self.high[variable], other[1])

        totals = [join(f"x{e}", own) for e, own in enumerate(self.part.totals(flows))]
        return {pair: join(flow_name(pair), own) for pair, own in flows.items()}, totals

    def fact(self, name: Any) -> Fact:
        """Return a named fact. `v>`, `v<` and `v=` name the present bounds on variable v."""
        if text(name) in self.facts:
            return self.facts[name]
        variable, side = name[:-1], name[-1:]
        require(
            variable in self.low and side in ("<", ">", "="), f"no fact {quoted(name)} in this case"
        )
        require(
            side != "=" or self.low[variable] == self.high[variable], f"{variable} is not fixed"
        )
        if side == "<":
            return Fact(linear(self.high[variable], {variable: -1}), ">=")
        return Fact(linear(-self.low[variable], {variable: 1}), "=" if side == "=" else ">=")

    def equation(self, name: Any) -> Polynomial:
        """Return the polynomial of a fact that must be an equation."""
        fact = self.fact(name)
        require(fact.relation == "=", f"{quoted(name)} is not an equation")
        return fact.polynomial

    def combination(self, terms: Any) -> Fact:
        """Return the sum of terms [multiplier, fact, fact, ...], with the relation it must obey."""
        products, relations = [], set()
        for term in items(terms):
            require(len(items(term)) >= 2, "a term needs a multiplier and a fact")
            facts = [self.fact(name) for name in term[1:]]
            product = reduce(multiply, [fact.polynomial for fact in facts])
            kinds = {fact.relation for fact in facts}
            if "=" in kinds and isinstance(term[0], dict):
                products.append(
                    (Fraction(1), multiply(polynomials.read(term[0], self.low), product))
                )
                continue
            products.append((number(term[0]), product))
            if "=" not in kinds:
                require(products[-1][0] > 0, "an inequality needs a positive multiplier")
                relations.add(">" if kinds == {">"} else ">=")
        relation = ">" if ">" in relations else ">=" if relations else "="
        return Fact(polynomials.checked(combine(products)), relation)

    def greatest(self, p: Polynomial) -> Fraction:
        """Return an upper bound on p over the ranges, term by term about their lower corner."""
        shifted = combine((c, self._shift(monomial)) for monomial, c in p.items())
        return sum(
            (
                prod((self.high[name] - self.low[name] for name in monomial), start=c)
                for monomial, c in shifted.items()
                if c > 0 or not monomial
            ),
            Fraction(0),
        )

    def _shift(self, monomial: tuple[str, ...]) -> Polynomial:
        if monomial not in self._shifted:
            require_small(sum(height(self.range(name)) for name in monomial))
            powers = [
                polynomials.power(linear(self.low[name], {name: 1}), exponent)
                for name, exponent in Counter(monomial).items()
            ]
            self._shifted[monomial] = reduce(multiply, powers or [ONE])
        return self._shifted[monomial]


def kkt_system(part: Part, listed: list[Equilibrium]) -> Case:
    """Return the facts and ranges that hold at every equilibrium of the part."""
    case, one, minus = Case(part, listed, {}, {}, {}), Fraction(1), Fraction(-1)
    for e, ceiling in enumerate(part.ceilings):
        case.low[f"x{e}"], case.high[f"x{e}"] = Fraction(0), ceiling
        flows = {f"f{i}.{e}": -1 for i in part.users[e]}
        case.facts[f"total{e}"] = Fact(linear(0, {f"x{e}": 1, **flows}), "=")
    for i, leg in enumerate(part.legs):
        for node, (signs, supply) in part.balances(i).items():
            flows = {f"f{i}.{e}": sign for e, sign in signs.items()}
            case.facts[f"balance{i}.{node}"] = Fact(linear(-supply, flows), "=")
        for e, k in zip(leg.edges, leg.curves, strict=True):
            flow, slack, (tail, head) = f"f{i}.{e}", f"s{i}.{e}", part.ends[e]
            case.low[flow], case.high[flow] = Fraction(0), leg.demand
            rest: Polynomial = {
                (f"p{i}.{tail}",): one,
                (f"c{k}",): one,
                (f"p{i}.{head}",): minus,
                (slack,): minus,
            }
            own: Polynomial = {(f"d{k}", flow): leg.nu} if leg.nu else {}
            case.facts[f"slack{i}.{e}"] = Fact(own | rest, "=")
    case.bound_costs()
    return case
