"""A part: a small game with numbered nodes and edges, independent of the rest of the game."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from gadget.kkt.piecewise import ZERO, Curve

Pair = tuple[int, int]


@dataclass(frozen=True)
class Leg:
    """A demand that crosses a part from one node to another, on some of the part's edges.

    It is that of `count` identical players, who share each of its flows equally. On `edges[n]` it
    pays the part's cost number `curves[n]`; with no `curves`, the edge's first.
    """

    source: int
    target: int
    demand: fmpq
    edges: tuple[int, ...]
    curves: tuple[int, ...] = ()
    count: int = 1
    nonatomic: bool = False

    @cached_property
    def nu(self) -> fmpq:
        """The ν in its marginal cost l(x) + ν f l'(x), where f is the whole leg's flow."""
        return fmpq(0 if self.nonatomic else 1, self.count)

    def marginal_cost(self, value: Any, slope: Any, flow: Any) -> Any:
        """Return l(x) + ν f l'(x) from l(x), l'(x) and the leg's flow f, in any kind of number."""
        return value + self.nu * flow * slope


@dataclass(frozen=True)
class Part:
    """A game whose players are legs.

    `costs[e]` is a function of the legs' total flow on e, at most `reach[e]`. The toll, and the
    flow of players who have no choice but to cross e, are counted in. Further costs follow, for the
    edges in `others`: a leg's own cost, or a copy of one with a kink, where each has its own slope.
    """

    ends: tuple[Pair, ...]
    costs: tuple[Curve, ...]
    reach: tuple[fmpq, ...]
    legs: tuple[Leg, ...]
    others: tuple[int, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return Part, (self.ends, self.costs, self.reach, self.legs, self.others)

    @cached_property
    def curve(self) -> dict[Pair, int]:
        """The number of each pair's cost."""
        return {
            (i, e): k
            for i, leg in enumerate(self.legs)
            for e, k in zip(leg.edges, leg.curves or leg.edges, strict=True)
        }

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every (leg, edge) that may carry flow."""
        return list(self.curve)

    @cached_property
    def carriers(self) -> list[int]:
        """For each cost, its edge."""
        return [*range(len(self.ends)), *self.others]

    @cached_property
    def users(self) -> list[list[int]]:
        """For each edge, the legs that may use it."""
        users: list[list[int]] = [[] for _ in self.ends]
        for i, e in self.pairs:
            users[e].append(i)
        return users

    @cached_property
    def curves_on(self) -> list[list[int]]:
        """For each edge, the numbers of its costs."""
        curves: list[list[int]] = [[] for _ in self.ends]
        for k, e in enumerate(self.carriers):
            curves[e].append(k)
        return curves

    @cached_property
    def marks(self) -> list[list[fmpq]]:
        """For each edge, the breakpoints of all its costs."""
        return [
            sorted({b for k in own for b in self.costs[k].breakpoints}) for own in self.curves_on
        ]

    @cached_property
    def kinks(self) -> list[list[fmpq]]:
        """For each edge, the kinks of all its costs."""
        return [sorted({b for k in own for b in self.costs[k].kinks}) for own in self.curves_on]

    @cached_property
    def degrees(self) -> list[int]:
        """For each edge, the highest degree of a piece of its costs; 0 if they are constant."""
        own = [max(map(cost.degree, range(len(cost.coefficients)))) for cost in self.costs]
        return [max(own[k] for k in curves) for curves in self.curves_on]

    @cached_property
    def rising(self) -> list[int]:
        """The edges on which some cost is not constant."""
        return [e for e, degree in enumerate(self.degrees) if degree]

    @property
    def size(self) -> fmpq:
        """A positive number that grows in proportion with the costs."""
        sizes = (
            cost.size(self.reach[e]) for cost, e in zip(self.costs, self.carriers, strict=True)
        )
        return sum(sizes, ZERO) or fmpq(1)

    def cost(self, pair: Pair) -> Curve:
        """Return what a leg pays per unit on an edge."""
        return self.costs[self.curve[pair]]

    def nodes(self, i: int) -> list[int]:
        """Return the nodes that a leg may visit."""
        return sorted({node for e in self.legs[i].edges for node in self.ends[e]})


def kinds_of(part: Part) -> list[list[int]]:
    """Return the legs in groups of those whose players are identical."""
    names = [str((cost.breakpoints, cost.coefficients, cost.divisors)) for cost in part.costs]
    kinds: dict[Hashable, list[int]] = defaultdict(list)
    for i, leg in enumerate(part.legs):
        costs = tuple(names[k] for k in leg.curves or leg.edges)
        size = i if leg.nonatomic else str(leg.demand / leg.count)  # A crowd has no equal.
        kinds[leg.source, leg.target, size, leg.edges, costs].append(i)
    return list(kinds.values())


def merged(part: Part) -> tuple[Part, list[int]]:
    """Return the part with one leg for each kind, and each leg's number there.

    Its equilibria are those of the part in which identical players have equal flows.
    """
    kinds, places = kinds_of(part), [0] * len(part.legs)
    if len(kinds) == len(part.legs):
        return part, list(range(len(kinds)))
    numbers, legs = {e: e for e in range(len(part.ends))}, []
    for j, own in enumerate(kinds):
        first, count = part.legs[own[0]], sum(part.legs[i].count for i in own)
        curves = tuple(numbers.setdefault(k, len(numbers)) for k in first.curves)
        legs.append(
            replace(first, demand=first.demand / first.count * count, curves=curves, count=count)
        )
        for i in own:
            places[i] = j
    others = tuple(part.carriers[k] for k in numbers)[len(part.ends) :]
    return Part(
        part.ends, tuple(part.costs[k] for k in numbers), part.reach, tuple(legs), others
    ), places
