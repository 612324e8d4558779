"""Flows with exact values, rational or algebraic, and the test that one is an equilibrium."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from certificates.core import polynomials, univariate
from certificates.core.parts import Pair, Part
from certificates.core.polynomials import Polynomial
from certificates.core.reading import fields, numbers, require, table
from certificates.core.univariate import Interval, Root, Univariate, add, make, scale, subtract


def flow_name(pair: Pair) -> str:
    """Return the variable for the flow of a leg on an edge."""
    return f"f{pair[0]}.{pair[1]}"


@dataclass(frozen=True)
class ExactPoint:
    """Flows that are polynomials in a root, reduced by the root's polynomial."""

    part: Part
    root: Root
    flows: dict[Pair, Univariate]

    def evaluate(self, p: Polynomial) -> Univariate:
        """Return the value of a polynomial in the flows."""
        values = {flow_name(pair): flow for pair, flow in self.flows.items()}
        return polynomials.substitute(p, values, self.root.polynomial)

    def enclosure(self, bits: int) -> dict[Pair, Interval]:
        """Return bounds on each flow."""
        return {pair: self.root.enclose(flow, bits) for pair, flow in self.flows.items()}

    def total(self, edge: int) -> Univariate:
        """Return the legs' total flow on the edge."""
        return add(*(self.flows[i, edge] for i in self.part.users(edge)))

    def marginal_costs(self) -> dict[Pair, Univariate]:
        """Return l(x) + f l'(x) for each leg and edge."""
        result, modulus = {}, self.root.polynomial
        for e, cost in enumerate(self.part.costs):
            x = self.total(e)
            piece = cost.pieces[sum(self.root.sign(add(x, (-b,))) > 0 for b in cost.breakpoints)]
            value = univariate.compose(piece, x, modulus)
            slope = univariate.compose(univariate.derivative(piece), x, modulus)
            for i in self.part.users(e):
                result[i, e] = add(value, univariate.multiply(self.flows[i, e], slope, modulus))
        return result

    def defect(self) -> str | None:
        """Return a KKT condition that fails, or None if all hold."""
        part, sign = self.part, self.root.sign
        for (i, e), flow in self.flows.items():
            if sign(flow) < 0 or sign(add(flow, (-part.legs[i].demand,))) > 0:
                return f"{flow_name((i, e))} is negative or above the demand"
        for i in range(len(part.legs)):
            for node, (signs, supply) in part.balances(i).items():
                if sign(add((-supply,), *(scale(self.flows[i, e], s) for e, s in signs.items()))):
                    return f"the flow of leg {i} is not conserved at node {node}"
        marginal = self.marginal_costs()
        for i, leg in enumerate(part.legs):
            distance = part.distances(leg.source, {e: marginal[i, e] for e in leg.edges}, sign)
            for e in leg.edges:
                tail, head = part.ends[e]
                slack = subtract(add(distance[tail], marginal[i, e]), distance[head])
                if sign(self.flows[i, e]) and sign(slack):
                    return f"leg {i} uses edge {e}, which is on none of its cheapest paths"
        return None


@dataclass(frozen=True)
class ExactEquilibrium(ExactPoint):
    """A listed equilibrium, whose root is the value of `form`, a polynomial in its flows."""

    form: Polynomial

    @cached_property
    def rational(self) -> bool | None:
        """True, or False if the root is provably irrational, and with it some flow."""
        if all(len(flow) <= 1 for flow in self.flows.values()):
            return True
        whole = univariate.integers(self.root.polynomial)[0]
        # A rational root a/b has b dividing the leading coefficient, so it is a root modulo
        # each prime that does not divide that coefficient.
        for prime in (n for n in range(2, 500) if all(n % k for k in range(2, n))):
            values = [0] * prime
            for c in (c % prime for c in reversed(whole)):
                values = [(value * x + c) % prime for x, value in enumerate(values)]
            if whole[-1] % prime and all(values):
                return False
        return None

    def coincides_with(self, point: ExactPoint) -> bool:
        """Return whether the point, given in terms of another root, has the same flows."""
        t, modulus = point.evaluate(self.form), point.root.polynomial
        low, high = self.root.interval
        if univariate.compose(self.root.polynomial, t, modulus):
            return False
        return point.root.sign(add(t, (-low,))) > 0 > point.root.sign(add(t, (-high,))) and all(
            univariate.compose(flow, t, modulus) == point.flows[pair]
            for pair, flow in self.flows.items()
        )


def read_exact(part: Part, data: Any) -> ExactEquilibrium:
    """Return the equilibrium that the data describes, having checked that it is one."""
    zero = {"form": {}, "polynomial": ["0", "1"], "interval": ["-1", "1"]}
    listed, generator = fields(data, "flows", root=zero)
    form, polynomial, interval = fields(generator, "form", "polynomial", "interval")
    root = Root(make(numbers(polynomial)), *numbers(interval, 2))
    names = {flow_name(pair): pair for pair in part.pairs}
    require(table(listed).keys() <= names.keys(), "a flow is given for an unknown leg or edge")
    flows = {
        pair: univariate.reduced(make(numbers(listed.get(name, []))), root.polynomial)
        for name, pair in names.items()
    }
    point = ExactEquilibrium(part, root, flows, polynomials.read(form, names))
    require(
        not root.sign(subtract(point.evaluate(point.form), univariate.X)),
        "the form is not the root",
    )
    defect = point.defect()
    require(defect is None, f"not an equilibrium: {defect}")
    for i, leg in enumerate(part.legs):
        require(part.is_acyclic(e for e in leg.edges if flows[i, e]), "a flow runs in a circle")
    return point
