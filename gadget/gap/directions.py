"""What the gap inequality compares with: a flow, potentials and a weight for each leg."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.equilibria.supports import lengths_of, marginal_costs
from gadget.kkt.conditions import ONE, Step, flow, number_text
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import cheapest_path, distances, potentials_of
from gadget.kkt.piecewise import ZERO, exponent_of


@dataclass(frozen=True)
class Direction:
    """`flow` carries every demand exactly, in multiples of `grid` but for one path of each leg.

    `potentials` go by leg and node. What is left out of either is zero.
    """

    flow: dict[Pair, fmpq]
    potentials: dict[Pair, fmpq]
    weights: tuple[fmpq, ...]
    grid: fmpq

    def rise(self, part: Part, pair: Pair) -> fmpq:
        """Return by how much the leg's potential grows along the edge."""
        (tail, head), i = part.ends[pair[1]], pair[0]
        return self.potentials.get((i, head), ZERO) - self.potentials.get((i, tail), ZERO)

    def data(self, part: Part, pairs: Iterable[Pair]) -> Step:
        """Return the fields of a step about these pairs, which must hold all that carry flow."""
        pairs = list(pairs)
        nodes = dict.fromkeys((i, node) for i, e in pairs for node in part.ends[e])
        known = ((node, self.potentials.get(node)) for node in nodes)
        return {
            "flow": {
                flow(pair): number_text(self.flow[pair]) for pair in pairs if pair in self.flow
            },
            "potentials": {f"p{i}.{node}": number_text(p) for (i, node), p in known if p},
        }


def towards(part: Part, flows: Mapping[Pair, fmpq], grid: fmpq) -> Direction:
    """Return the direction of a flow that is at or near an equilibrium.

    Its potentials leave some slack on each edge that is on no cheapest path.
    """
    level = max(marginal_costs(part, flows, right=True).values()) or part.size
    exponent = exponent_of(level * grid / max(leg.demand for leg in part.legs)) - 3
    unit, potentials = fmpq(10) ** exponent, dict[Pair, fmpq]()
    for i, (forward, backward) in enumerate(lengths_of(part, flows, exponent - 4)):
        kinked = backward != {e: forward[e] for e in backward}
        own = (
            potentials_of(part, i, forward, {e: b - 100 for e, b in backward.items()})
            if kinked
            else None
        )
        own = own or _spread(part, i, forward)
        start = own[part.legs[i].source]
        potentials |= {(i, node): (p - start + 5000) // 10**4 * unit for node, p in own.items()}
    return Direction(exact_flow(part, flows, grid), potentials, natural_weights(part), grid)


def natural_weights(part: Part) -> tuple[fmpq, ...]:
    """Return weights that undo a factor by which most of a leg's slopes exceed the first ones."""
    if not part.others:
        return (ONE,) * len(part.legs)
    weights = []
    for i, leg in enumerate(part.legs):
        both = (
            [c.at(part.reach[e] / 2)[1] for c in (part.costs[e], part.cost((i, e)))]
            for e in leg.edges
        )
        ratios = sorted(common / own for common, own in both if common and own) or [ONE]
        low, high = ratios[(len(ratios) - 1) // 3], ratios[-1 - (len(ratios) - 1) // 3]
        ratio = min(max(ONE, low), high)  # The nearest to 1 of the middle third.
        weights.append(round_down(ratio, ratio / 1000))
    return tuple(weights)


def exact_flow(part: Part, flows: Mapping[Pair, fmpq], grid: fmpq) -> dict[Pair, fmpq]:
    """Return a sum of simple paths near these flows, which need not be conserved."""
    left: list[dict[int, int]] = [{} for _ in part.legs]
    for (i, e), amount in flows.items():
        if (units := int((amount / grid).floor())) > 1:
            left[i][e] = units
    result: dict[Pair, fmpq] = {}
    for i, leg in enumerate(part.legs):
        paths, whole = _paths(part, i, left[i]), int((leg.demand / grid).floor())
        if 2 * (found := sum(units for units, _ in paths)) <= whole:
            paths, found = [(1, cheapest_path(part, i, dict.fromkeys(leg.edges, 1)))], 1
        amounts, sums = [units * whole // found for units, _ in paths], Counter[int]()
        for units, (_, path) in zip(amounts, paths, strict=True):
            sums.update(dict.fromkeys(path, units))
        result |= {(i, e): units * grid for e, units in sums.items() if units}
        for e in paths[0][1]:
            result[i, e] = result.get((i, e), ZERO) + leg.demand - sum(amounts) * grid
    return result


def power_of_ten(value: fmpq) -> fmpq:
    """Return a power of ten near the positive value."""
    return fmpq(10) ** exponent_of(value)


def _paths(part: Part, i: int, left: dict[int, int]) -> list[tuple[int, list[int]]]:
    """Take paths out of a leg's flows, always along the fullest edge, until none is left."""
    leg, paths = part.legs[i], []
    leaving: dict[int, set[int]] = defaultdict(set)
    for e in left:
        leaving[part.ends[e][0]].add(e)
    while leaving[leg.source]:
        path, place, node = list[int](), dict[int, int](), leg.source
        while node != leg.target and node not in place and leaving[node]:
            place[node] = len(path)
            path.append(max(sorted(leaving[node]), key=left.__getitem__))
            node = part.ends[path[-1]][1]
        if node != leg.target:  # A cycle or a dead end is dropped.
            path = path[place.get(node, -1) :]
        amount = min(left[e] for e in path)
        paths += [(amount, path)] if node == leg.target else []
        for e in path:
            left[e] -= amount
            if left[e] <= 1:
                leaving[part.ends[e][0]].remove(e)
    return paths


def _spread(part: Part, i: int, lengths: dict[int, int]) -> dict[int, int]:
    """Return the mean of the distances from the source and, negated, to the target.

    Each edge is first shortened by a part of what the best path through it loses.
    """
    leg = part.legs[i]

    def both(own: dict[int, int]) -> tuple[dict[int, int], dict[int, int]]:
        return distances(part, own, leg.source), distances(part, own, leg.target, backward=True)

    before, after = both(lengths)
    shorter, portions = {}, 2 * len(before)
    for e, length in lengths.items():
        loss = before[part.ends[e][0]] + length + after[part.ends[e][1]] - before[leg.target]
        shorter[e] = length - min(loss // portions, length // 2)
    before, after = both(shorter)
    return {node: (before[node] - after[node]) // 2 for node in before}
