"""A part: a small game with numbered nodes and edges, whose players are legs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certificates.core.arithmetic.graphs import levels
from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import Cost

Pair = tuple[int, int]


def flow_name(pair: Pair) -> str:
    """Return the variable for the flow of a leg on an edge."""
    return f"f{pair[0]}.{pair[1]}"


@dataclass(frozen=True)
class Leg:
    """A demand that crosses a part from one node to another, on some of the part's edges.

    On `edges[n]` it pays the part's cost number `curves[n]`. It stands for `count` identical
    players, who have equal parts of its demand and of all its flows.
    """

    source: int
    target: int
    demand: Fraction
    edges: tuple[int, ...]
    curves: tuple[int, ...]
    count: int
    nonatomic: bool

    @cached_property
    def nu(self) -> Fraction:
        """The ν of its marginal cost l + ν f l', where f is the whole leg's flow."""
        return Fraction(0 if self.nonatomic else 1, self.count)


@dataclass(frozen=True)
class Part:
    """`costs[k]` is a function of the legs' total flow on the edge `carriers[k]`, toll included.

    The total on edge e is at most `ceilings[e]`, and its first cost is `costs[e]`. A cost with a
    kink belongs to one leg, since each leg has its own slope there.
    """

    ends: tuple[Pair, ...]
    costs: tuple[Cost, ...]
    carriers: tuple[int, ...]
    ceilings: tuple[Fraction, ...]
    legs: tuple[Leg, ...]

    @cached_property
    def pairs(self) -> dict[Pair, int]:
        """Every (leg, edge) that may carry flow, with the number of its cost."""
        return {
            (i, e): k
            for i, leg in enumerate(self.legs)
            for e, k in zip(leg.edges, leg.curves, strict=True)
        }

    @cached_property
    def users(self) -> list[list[int]]:
        """For each edge, the legs that may use it."""
        return self._by_edge(self.pairs)

    @cached_property
    def curves(self) -> list[list[int]]:
        """For each edge, the numbers of its costs."""
        return self._by_edge(enumerate(self.carriers))

    def cost(self, i: int, edge: int) -> Cost:
        """Return what the leg pays per unit on the edge."""
        return self.costs[self.pairs[i, edge]]

    def balances(self, i: int) -> dict[int, tuple[dict[int, int], Fraction]]:
        """Return for each node of a leg its edges, +1 out and -1 in, and its net outflow."""
        leg = self.legs[i]
        signs: dict[int, dict[int, int]] = defaultdict(dict)
        for e in leg.edges:
            signs[self.ends[e][0]][e], signs[self.ends[e][1]][e] = 1, -1
        supply = {leg.source: leg.demand, leg.target: -leg.demand}
        return {node: (own, supply.get(node, Fraction(0))) for node, own in signs.items()}

    def is_acyclic(self, pairs: Iterable[Pair]) -> bool:
        """Return whether no leg has a cycle among the pairs: a flow there is a mix of paths."""
        arcs = [((i, self.ends[e][0]), (i, self.ends[e][1])) for i, e in pairs]
        return levels(arcs).keys() >= {head for _, head in arcs}

    def totals(self, flows: Mapping[Pair, Interval]) -> list[Interval]:
        """Return bounds on each edge's total flow."""
        totals = [(Fraction(0), Fraction(0))] * len(self.ends)
        for (_, e), (low, high) in flows.items():
            totals[e] = (totals[e][0] + low, totals[e][1] + high) if low or high else totals[e]
        return [(low, min(high, self.ceilings[e])) for e, (low, high) in enumerate(totals)]

    def _by_edge(self, entries: Iterable[Pair]) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in self.ends]
        for item, e in entries:
            lists[e].append(item)
        return lists
