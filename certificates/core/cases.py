"""A case of a proof: the KKT system of a part, and what is known beyond it.

For leg i, edge e and node v the variables are the flow `fi.e`, the total `xe`, the cost `ce` and
slope `de` at that total, the leg's distance `pi.v` in marginal costs, and the slack `si.e`.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any

from certificates.core import polynomials
from certificates.core.boxes import Equilibrium
from certificates.core.parts import Part
from certificates.core.polynomials import ONE, Polynomial, combine, linear, multiply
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


@dataclass(frozen=True)
class Fact:
    """`polynomial = 0`, `polynomial >= 0` or `polynomial > 0`, at every equilibrium of a case."""

    polynomial: Polynomial
    relation: str


@dataclass
class Case:
    """Named facts and a range for each variable. A split copies it, so siblings share nothing."""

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
        if kind == "x":  # Costs and slopes grow with the total.
            within = min(max(point, Fraction(0)), self.part.reach[int(suffix)])
            for name, end in zip("cd", self.part.costs[int(suffix)].at(within), strict=True):
                bounds[name + suffix] = better(bounds[name + suffix], end)
        if kind in "fs" and side == ">" and (point > 0 or (strict and point == 0)):
            self.narrow({"f": "s", "s": "f"}[kind] + suffix, "<", Fraction(0))  # Complementarity.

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
            require_small(sum(height([self.low[name], self.high[name]]) for name in monomial))
            powers = [
                polynomials.power(linear(self.low[name], {name: 1}), exponent)
                for name, exponent in Counter(monomial).items()
            ]
            self._shifted[monomial] = reduce(multiply, powers or [ONE])
        return self._shifted[monomial]


def kkt_system(part: Part, listed: list[Equilibrium]) -> Case:
    """Return the facts and ranges that hold at every equilibrium of the part."""
    case = Case(part, listed, {}, {}, {})
    zero = Fraction(0)

    def declare(variable: str, low: Fraction, high: Fraction) -> None:
        case.low[variable], case.high[variable] = low, high

    for e, (cost, reach) in enumerate(zip(part.costs, part.reach, strict=True)):
        declare(f"x{e}", zero, reach)
        for name, low, high in zip("cd", cost.at(zero), cost.at(reach), strict=True):
            declare(f"{name}{e}", low, high)
        flows = {f"f{i}.{e}": -1 for i in part.users(e)}
        case.facts[f"total{e}"] = Fact(linear(0, {f"x{e}": 1, **flows}), "=")
    for i, leg in enumerate(part.legs):
        far = sum((case.high[f"c{e}"] + leg.demand * case.high[f"d{e}"] for e in leg.edges), zero)
        for node, (signs, supply) in part.balances(i).items():
            declare(f"p{i}.{node}", zero, zero if node == leg.source else far)
            flows = {f"f{i}.{e}": sign for e, sign in signs.items()}
            case.facts[f"balance{i}.{node}"] = Fact(linear(-supply, flows), "=")
        for e in leg.edges:
            flow, slack, (tail, head) = f"f{i}.{e}", f"s{i}.{e}", part.ends[e]
            declare(flow, zero, leg.demand)
            declare(slack, zero, 2 * far)
            rest = linear(0, {f"p{i}.{tail}": 1, f"c{e}": 1, f"p{i}.{head}": -1, slack: -1})
            case.facts[f"slack{i}.{e}"] = Fact({(f"d{e}", flow): Fraction(1), **rest}, "=")
    return case
