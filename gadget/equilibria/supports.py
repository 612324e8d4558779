"""The equations of one support: the edges that each leg uses.

A flow on a support is a fixed path plus multiples z of the support's undirected cycles, and it is
stationary when marginal costs sum to zero round each cycle.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from heapq import heappop, heappush
from operator import mul
from typing import Any

from flint import fmpq

from asrg.numbers.rationals import from_fmpq, to_fmpq
from gadget.algebra.linear import solution_near
from gadget.kkt.conditions import Ranges
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import cheapest_path, in_units, potentials_of
from gadget.kkt.piecewise import ZERO, exponent_of

Walk = dict[Pair, int]


@dataclass(frozen=True)
class Support:
    """Each leg's edges in the order that grows a tree; the others are `chords`, one to a cycle.

    Chords whose cycle need not be balanced, as on a kink, are not among them: they are `held`,
    each with its cycle and a flow. A held chord that is in `follow` also carries these multiples of
    the chords' flows, so that a total stays on a kink while legs without that kink move.
    """

    part: Part
    edges: list[list[int]]
    routes: list[dict[int, Walk]]
    chords: list[Pair]
    cycles: list[Walk]
    held: dict[Pair, tuple[Walk, fmpq]] = field(default_factory=dict)
    follow: dict[Pair, list[fmpq]] = field(default_factory=dict)

    @cached_property
    def moves(self) -> list[dict[Pair, Any]]:
        """How the flows change with each chord's: round its cycle, and the held that follow it."""
        moves: list[dict[Pair, Any]] = [dict(cycle) for cycle in self.cycles]
        for chord, multiples in self.follow.items():
            for move, multiple in zip(moves, multiples, strict=True):
                for pair, sign in self.held[chord][0].items() if multiple else ():
                    move[pair] = move.get(pair, 0) + sign * multiple
        return moves

    @cached_property
    def pairs(self) -> list[Pair]:
        """The pairs in use."""
        return [(i, e) for i, own in enumerate(self.edges) for e in own]

    def between(self, i: int, start: int, end: int) -> Walk:
        """Return the signed walk in a leg's tree from start to end."""
        there, back = self.routes[i][end], self.routes[i][start]
        walk = {pair: -sign for pair, sign in back.items() if pair not in there}
        return walk | {pair: sign for pair, sign in there.items() if pair not in back}

    def crossing(self) -> list[list[tuple[int, int, int]]]:
        """Return for each edge the moves through it, each with its number, a leg and a sign."""
        crossing: list[list[tuple[int, int, int]]] = [[] for _ in self.part.ends]
        for row, cycle in enumerate(self.moves):
            for (i, e), sign in cycle.items():
                crossing[e].append((row, i, sign))
        return crossing

    def held_flow(self, chord: Pair, z: Sequence[Any]) -> Any:
        """Return the flow of a held chord when the chords carry z."""
        return sum(map(mul, self.follow.get(chord, ()), z), self.held[chord][1])

    def flows_in_use(self, z: Sequence[Any], zero: Any = ZERO) -> dict[Pair, Any]:
        """Return the flow of each pair in use when the chords carry z, in any kind of number."""
        flows, legs = dict.fromkeys(self.pairs, zero), self.part.legs
        paths = [(own[leg.target], leg.demand) for own, leg in zip(self.routes, legs, strict=True)]
        held = [(cycle, self.held_flow(chord, z)) for chord, (cycle, _) in self.held.items()]
        for walk, amount in [*paths, *held, *zip(self.cycles, z, strict=True)]:
            for pair, sign in walk.items():
                flows[pair] = flows[pair] + amount if sign > 0 else flows[pair] - amount
        return flows

    def flows(self, z: Sequence[Any], zero: Any = ZERO) -> dict[Pair, Any]:
        """Return the flow of every pair, in use or not."""
        return dict.fromkeys(self.part.pairs, zero) | self.flows_in_use(z, zero)

    def clearance(self, z: Sequence[fmpq]) -> fmpq:
        """Return the least of the flows in use and of the rooms below capacities."""
        flows = self.flows_in_use(z)
        return min([*flows.values(), *rooms(self.part, flows)])

    def ranges(self, centre: Sequence[fmpq], radius: fmpq) -> Ranges:
        """Return bounds on the flows when each chord's is within the radius of the centre."""
        radii = dict.fromkeys(self.part.pairs, ZERO)
        for pair in (pair for cycle in self.cycles for pair in cycle):
            radii[pair] += radius
        return {p: (f - radii[p], f + radii[p]) for p, f in self.flows(centre).items()}

    def cycle_sums(self, marginal: Mapping[Pair, Any]) -> list[Any]:
        """Return the signed sum of marginal costs round each cycle."""
        return [sum(sign * marginal[pair] for pair, sign in c.items()) for c in self.cycles]


def grow(
    part: Part, pairs: Collection[Pair], *, last: Collection[Pair] = (), slopes: Sequence[Any] = ()
) -> Support | None:
    """Return the support on those of the pairs that a source reaches; None if a target is cut off.

    Constant edges join the tree first, so that ties between them stay exact in interval arithmetic,
    or else those with the least `slopes`, by cost. Pairs in `last` are chords where they can be.
    """
    support = Support(part, [], [], [], [])
    slopes = slopes or [cost.degree(0) > 0 for cost in part.costs]
    touching: dict[Pair, list[int]] = defaultdict(list)
    for i, e in pairs:
        for node in part.ends[e]:
            touching[i, node].append(e)
    for i, leg in enumerate(part.legs):
        route: dict[int, Walk] = {leg.source: {}}
        support.routes.append(route)
        support.edges.append([])
        seen, fresh, queue = set[int](), [leg.source], list[tuple[bool, Any, int]]()
        while True:
            for e in (e for node in fresh for e in touching[i, node] if e not in seen):
                seen.add(e)
                heappush(queue, ((i, e) in last, slopes[part.curve[i, e]], e))
            if not queue:
                break
            support.edges[i].append(e := heappop(queue)[2])
            tail, head = part.ends[e]
            fresh = [node for node in (tail, head) if node not in route]
            if head in fresh:
                route[head] = route[tail] | {(i, e): 1}
            elif tail in fresh:
                route[tail] = route[head] | {(i, e): -1}
            else:
                support.chords.append((i, e))
                support.cycles.append(support.between(i, head, tail) | {(i, e): 1})
        if leg.target not in route:
            return None
    return support


def support_near(
    part: Part, rough: Mapping[Pair, fmpq], pins: Mapping[int, fmpq], *, hold_flat: bool = False
) -> Support | None:
    """Return the support of a rough flow, with the totals of some edges held at their kinks.

    A cycle need not balance if its leg meets such a kink. It carries a simple rational near the
    rough flow, chosen so that the totals are exact. With `hold_flat`, so does a cycle of constant
    costs.
    """
    totals = totals_of(part, rough)
    slopes = [
        cost.at(totals[e])[1] if cost.is_finite(totals[e]) else ZERO
        for cost, e in zip(part.costs, part.carriers, strict=True)
    ]
    kinked = {(i, e) for i, e in rough if e in pins and pins[e] in part.cost((i, e)).kinks}
    whole = grow(part, rough, last=kinked, slopes=slopes)
    if whole is None or not (kinked or hold_flat):
        return whole
    cycles = dict(zip(whole.chords, whole.cycles, strict=True))
    flat = flat_at(part, totals) if hold_flat else set()
    held = {p: cycles.pop(p) for p in whole.chords if p in kinked or flat >= cycles[p].keys()}
    rows = {e: [fmpq(cycle.get((i, e), 0)) for (i, _), cycle in held.items()] for e in pins}
    rows = {e: row for e, row in rows.items() if any(row)}

    def offsetting(excess: Mapping[int, Any], guess: list[fmpq]) -> list[fmpq] | None:
        return solution_near([[*row, fmpq(excess[e])] for e, row in rows.items()], guess)

    base = totals_of(part, whole.flows_in_use([ZERO] * len(whole.chords)))
    guess = [_simple_flow(rough[pair], part.legs[pair[0]].demand) for pair in held]
    amounts = offsetting({e: base[e] - pins[e] for e in rows}, guess)
    columns = [
        offsetting({e: cycle.get((i, e), 0) for e in rows}, [ZERO] * len(held))
        for (i, _), cycle in cycles.items()
    ]
    if amounts is None or None in columns:
        return None
    fixed = {chord: (held[chord], amount) for chord, amount in zip(held, amounts, strict=True)}
    by_chord = zip(held, zip(*filter(None, columns), strict=True), strict=False)
    follow = {chord: list(multiples) for chord, multiples in by_chord if any(multiples)}
    return replace(whole, chords=[*cycles], cycles=[*cycles.values()], held=fixed, follow=follow)


def flat_at(part: Part, totals: Sequence[fmpq]) -> set[Pair]:
    """Return the pairs whose cost is constant from 0 up to these totals."""
    ends = [cost.flat_end(part.reach[e]) for cost, e in zip(part.costs, part.carriers, strict=True)]
    return {(i, e) for (i, e), k in part.curve.items() if ends[k] and totals[e] <= ends[k]}


def _simple_flow(value: fmpq, demand: fmpq) -> fmpq:
    """Return a simple fraction of the demand, or a short decimal for a flow that is far smaller."""
    tiny = 0 < 1000 * value < demand
    return simple_near(value, fmpq(10) ** exponent_of(value) if tiny else demand)


def simple_near(value: fmpq, unit: fmpq, largest: int = 10**5) -> fmpq:
    """Return the multiple of the unit nearest to the value, by a fraction of that denominator."""
    return unit * to_fmpq(from_fmpq(value / unit).limit_denominator(largest))


def totals_of(part: Part, flows: Mapping[Pair, Any]) -> list[Any]:
    """Return each edge's total flow, in any kind of number. A pair that is left out has none."""
    totals: list[Any] = [next(iter(flows.values()), ZERO) * 0] * len(part.ends)
    for (_, e), amount in flows.items():
        totals[e] = totals[e] + amount
    return totals


def is_finite(part: Part, flows: Mapping[Pair, fmpq]) -> bool:
    """Return whether every total is below its edge's capacity."""
    return all(room > 0 for room in rooms(part, flows))


def rooms(part: Part, flows: Mapping[Pair, fmpq]) -> list[fmpq]:
    """Return how far each total is below its edge's capacity, for the edges that have one."""
    poles = {e: c for e in range(len(part.ends)) if (c := part.costs[e].capacity) is not None}
    totals = totals_of(part, flows) if poles else []
    return [capacity - totals[e] for e, capacity in poles.items()]


def marginal_costs(
    part: Part, flows: Mapping[Pair, fmpq], *, right: bool = False
) -> dict[Pair, fmpq]:
    """Return l(x) + f l'(x) for one player of each of these pairs, by the left or right slope."""
    totals, curve, legs = totals_of(part, flows), part.curve, part.legs
    values = [c.at(totals[e], right=right) for c, e in zip(part.costs, part.carriers, strict=True)]
    result = {}
    for pair, f in flows.items():
        value, slope = values[curve[pair]]
        result[pair] = legs[pair[0]].marginal_cost(value, slope, f) if f else value
    return result


def lengths_of(
    part: Part, flows: Mapping[Pair, fmpq], exponent: int
) -> list[tuple[dict[int, int], dict[int, int]]]:
    """Return each leg's marginal costs in whole units of 10^exponent, by edge.

    First come those of adding flow, and then those of taking it from the pairs given.
    """
    totals, lengths = totals_of(part, flows), []
    bare = [
        in_units(c.at(totals[e])[0], exponent)
        for c, e in zip(part.costs, part.carriers, strict=True)
    ]
    for leg in part.legs:
        curves = zip(leg.edges, leg.curves or leg.edges, strict=True)
        lengths.append(({e: max(bare[k], 0) for e, k in curves}, dict[int, int]()))
    for side in (0, 1):
        for (i, e), cost in marginal_costs(part, flows, right=not side).items():
            lengths[i][side][e] = max(in_units(cost, exponent), 0)
    return lengths


def better_paths(part: Part, flows: Mapping[Pair, fmpq], digits: int = 55) -> set[Pair] | None:
    """Return the unused pairs on paths that beat those in use; None if all is well to `digits`."""
    level, better = max(marginal_costs(part, flows).values()) or part.size, None
    for i, (ahead, behind) in enumerate(lengths_of(part, flows, exponent_of(level) - digits - 2)):
        forward = {e: length + 100 for e, length in ahead.items()}
        backward = {e: length - 100 for e, length in behind.items()}
        path = cheapest_path(part, i, forward)
        paid = sum((flows[i, e] * length for e, length in backward.items()), ZERO)
        if paid > part.legs[i].demand * sum(forward[e] for e in path) or (
            any(part.kinks) and not potentials_of(part, i, forward, backward)
        ):
            better = (better or set()) | {(i, e) for e in path if e not in backward}
    return better


def corners(ranges: Ranges) -> tuple[dict[Pair, fmpq], dict[Pair, fmpq]]:
    """Return the lower ends and the upper ends."""
    return {p: r[0] for p, r in ranges.items()}, {p: r[1] for p, r in ranges.items()}
