"""Flows with exact values, rational or algebraic, and the test that one is an equilibrium."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from certificates.core.arithmetic import polynomials, univariate
from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.polynomials import Polynomial
from certificates.core.arithmetic.univariate import (
    Interval,
    Root,
    Univariate,
    add,
    make,
    scale,
    subtract,
)
from certificates.core.model.parts import Pair, Part, flow_name
from certificates.core.reading import fields, numbers, require, table


@dataclass(frozen=True)
class ExactFlow:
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
        bounds = {pair: self.root.enclose(flow, bits) for pair, flow in self.flows.items()}
        legs = self.part.legs
        return {(i, e): (low, min(high, legs[i].demand)) for (i, e), (low, high) in bounds.items()}

    def total(self, edge: int) -> Univariate:
        """Return the legs' total flow on the edge."""
        return add(*(self.flows[i, edge] for i in self.part.users[edge]))

    @cached_property
    def values_and_slopes(self) -> list[tuple[Univariate, Univariate, Univariate]]:
        """For each of the part's costs: its value, its left slope and its right slope."""
        result, modulus = [], self.root.polynomial
        totals = [self.total(e) for e in range(len(self.part.ends))]
        for cost, e in zip(self.part.costs, self.part.carriers, strict=True):
            signs = [self.root.sign(add(totals[e], (-b,))) for b in cost.breakpoints]
            left, right = (cost.pieces[sum(sign >= least for sign in signs)] for least in (1, 0))
            value, slope = (f.at(totals[e], modulus) for f in (left, left.slope))
            result.append(
                (value, slope, slope if right is left else right.slope.at(totals[e], modulus))
            )
        return result

    def marginal_cost(self, pair: Pair, *, right: bool = False) -> Univariate:
        """Return `costs.marginal_cost` in terms of the root, with the left or the right slope."""
        value, *slopes = self.values_and_slopes[self.part.pairs[pair]]
        own = scale(self.flows[pair], self.part.legs[pair[0]].nu)
        return add(value, univariate.multiply(own, slopes[right], self.root.polynomial))

    def defect(self) -> str | None:
        """Return why the flow is no equilibrium, or None if it is one."""
        part, sign = self.part, self.root.sign
        for (i, e), flow in self.flows.items():
            if sign(flow) < 0 or sign(add(flow, (-part.legs[i].demand,))) > 0:
                return f"{flow_name((i, e))} is negative or above the demand"
        for i in range(len(part.legs)):
            for node, (signs, supply) in part.balances(i).items():
                if sign(add((-supply,), *(scale(self.flows[i, e], s) for e, s in signs.items()))):
                    return f"the flow of leg {i} is not conserved at node {node}"
        for e, cost in enumerate(part.costs[: len(part.ends)]):
            if cost.capacity is not None and sign(add(self.total(e), (-cost.capacity,))) >= 0:
                return f"edge {e} is at or above its capacity"
        for i, leg in enumerate(part.legs):  # Flow can be added anywhere, and taken where it is.
            arcs = [(*part.ends[e], self.marginal_cost((i, e), right=True)) for e in leg.edges]
            used = (e for e in leg.edges if sign(self.flows[i, e]))
            arcs += [(*part.ends[e][::-1], scale(self.marginal_cost((i, e)), -1)) for e in used]
            if not distances(arcs, leg.source, (), add, lambda a, b: sign(subtract(a, b)) < 0):
                return f"leg {i} has flow that is not on its cheapest paths"
        return None


@dataclass(frozen=True)
class ExactEquilibrium(ExactFlow):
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

    def coincides_with(self, candidate: ExactFlow) -> bool:
        """Return whether a flow, given in terms of another root, has the same flows."""
        t, modulus = candidate.evaluate(self.form), candidate.root.polynomial
        low, high = self.root.interval
        if univariate.compose(self.root.polynomial, t, modulus):
            return False
        return candidate.root.sign(add(t, (-low,))) > 0 > candidate.root.sign(
            add(t, (-high,))
        ) and all(
            univariate.compose(flow, t, modulus) == candidate.flows[pair]
            for pair, flow in self.flows.items()
        )


def read_flows(part: Part, listed: Any, root: Root) -> dict[Pair, Univariate]:
    """Return a polynomial in the root for each pair; one that is left out is zero."""
    names = {flow_name(pair): pair for pair in part.pairs}
    require(table(listed).keys() <= names.keys(), "a flow is given for an unknown leg or edge")
    return {
        pair: univariate.reduced(make(numbers(listed.get(name, []))), root.polynomial)
        for name, pair in names.items()
    }


def read_exact(part: Part, data: Any) -> ExactEquilibrium:
    """Return the equilibrium that the data describes, having checked that it is one."""
    zero = {"form": {}, "polynomial": ["0", "1"], "interval": ["-1", "1"]}
    listed, generator = fields(data, "flows", root=zero)
    form, polynomial, interval = fields(generator, "form", "polynomial", "interval")
    root = Root(make(numbers(polynomial)), *numbers(interval, 2))
    flows, names = read_flows(part, listed, root), set(map(flow_name, part.pairs))
    candidate = ExactEquilibrium(part, root, flows, polynomials.read(form, names))
    require(
        not root.sign(subtract(candidate.evaluate(candidate.form), univariate.X)),
        "the form is not the root",
    )
    defect = candidate.defect()
    require(defect is None, f"not an equilibrium: {defect}")
    require(part.is_acyclic(pair for pair in flows if flows[pair]), "a flow runs in a circle")
    return candidate
