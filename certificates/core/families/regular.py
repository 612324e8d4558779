"""Two rules that close a case of a family, since its equilibria neither vanish nor multiply."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, product
from math import prod
from typing import Any

from certificates.core.arithmetic.graphs import is_forest
from certificates.core.arithmetic.univariate import Interval
from certificates.core.families.determinants import Term, sign_of_determinants
from certificates.core.families.family_cases import FamilyCase
from certificates.core.model.parts import Part, flow_name
from certificates.core.reading import fields, number, require
from certificates.core.settling.settled import gentle_costs

_MOST_MATRICES = 256
_Cycle = tuple[int, dict[int, int]]
"""A leg, and a sign for each edge of a cycle."""


def gentle(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """Every game of the range has exactly one equilibrium, as docs/fleets.md shows."""
    w, c = map(number, fields(step, "weight", "steepness"))
    game, other = (case.family.loaded(t) for t in (case.start, case.end))
    rising, others = (gentle_costs(own, w, c)[1] for own in (game, other))
    require(rising.keys() == others.keys(), "a cost is constant at just one end")
    require(not any(cost.capacity for cost in rising.values()), "an edge has a capacity")
    require(sum(p.nonatomic for p in game.players.values()) <= 1, "several players are nonatomic")
    constant = (edge.ends for name, edge in game.edges.items() if name not in rising)
    require(is_forest(constant), "flow can shift among constant edges")
    return []


def regular(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """All Jacobians in the case, for every support in doubt, have determinants of one sign."""
    fields(step)
    require(case.live, "a capacity is within reach")
    sure, doubtful = list[_Cycle](), list[_Cycle]()
    for i, live in enumerate(case.live or ()):
        chords, ears = _cycles(case, i, live)
        sure, doubtful = sure + chords, doubtful + ears
    part = case.parts[0]
    costs = sorted({part.pairs[i, e] for i, signs in sure + doubtful for e in signs})
    slopes, bends = [_slopes(case, k) for k in costs], [_bends(case, k) for k in costs]
    size = 2 ** len(doubtful) * prod(map(len, bends))
    require(size <= _MOST_MATRICES, "too many supports and pieces are in doubt")
    signs = set()
    for used, pieces in product(product((0, 1), repeat=len(doubtful)), product(*bends)):
        cycles = [*sure, *compress(doubtful, used)]
        terms = (
            term
            for k, slope, bend, own in zip(costs, slopes, pieces, bends, strict=True)
            for term in _terms(case, cycles, k, slope, bend, max(most for _, most in own))
        )
        signs.add(sign_of_determinants(len(cycles), list(terms)))
        require(signs in ({1}, {-1}), "the determinants are not shown to have one sign")
    return []


def _cycles(case: FamilyCase, i: int, live: set[int]) -> tuple[list[_Cycle], list[_Cycle]]:
    """Return a basis of the cycles of a leg's sure edges, and the cycle of each detour in doubt.

    An edge is sure if its flow is positive, and sure edges join it to the source.
    """
    part, leg = case.parts[0], case.parts[0].legs[i]
    require(part.is_acyclic((i, e) for e in live), "the edges that may be used hold a cycle")
    used = [e for e in sorted(live) if case.ranges[flow_name((i, e))][0] > 0]
    ways: dict[int, dict[int, int]] = {leg.source: {}}  # A tree, with signs, from the source
    for node in (queue := [leg.source]):
        for e, sign in product(used, (1, -1)):
            near, far = part.ends[e][::sign]
            if near == node and far not in ways:
                ways[far] = ways[node] | {e: sign}
                queue.append(far)
    require(leg.target in ways, "no path is surely in use")
    sure = {e for e in used if part.ends[e][0] in ways}

    def cycle(path: list[int]) -> _Cycle:
        there, back = ways[part.ends[path[0]][0]], ways[part.ends[path[-1]][1]]
        edges = sorted({*there, *path, *back})
        signs = {e: there.get(e, 0) + (e in path) - back.get(e, 0) for e in edges}
        return i, {e: sign for e, sign in signs.items() if sign}

    tree = {e for way in ways.values() for e in way}
    ears = list(_ears(part, live - sure, set(ways)))
    return [cycle([e]) for e in sorted(sure - tree)], [cycle(path) for path in ears]


def _ears(part: Part, edges: set[int], sure: set[int]) -> Iterator[list[int]]:
    """Yield the paths on these edges, which hold no cycle, from a sure node to the next one."""
    paths = [[e] for e in sorted(edges) if part.ends[e][0] in sure]
    for count, path in enumerate(paths):
        require(count <= _MOST_MATRICES, "too many detours are in doubt")
        if (head := part.ends[path[-1]][1]) in sure:
            yield path
        else:
            paths += [[*path, e] for e in sorted(edges) if part.ends[e][0] == head]


def _slopes(case: FamilyCase, k: int) -> Interval:
    costs = [part.costs[k] for part in case.parts]
    low, high = case.ranges[f"x{case.parts[0].carriers[k]}"]
    require(not any(low <= b <= high for c in costs for b in c.kinks), "a range holds a kink")
    return min(cost.at(low)[1] for cost in costs), max(cost.at(high)[1] for cost in costs)


def _bends(case: FamilyCase, k: int) -> list[Interval]:
    """Return bounds on a cost's l'' in each piece that so much as touches the total's range.

    The corners may differ in their breakpoints, and a game between them has them all.
    """
    costs = [part.costs[k] for part in case.parts]
    low, high = case.ranges[f"x{case.parts[0].carriers[k]}"]
    bends, points = [], sorted({point for cost in costs for point in cost.breakpoints})
    for left, right in zip((Fraction(0), *points), (*points, high), strict=True):
        if (start := max(left, low)) <= (end := min(right, high)):
            pieces = (cost.pieces[bisect_right(cost.breakpoints, left)] for cost in costs)
            ends = [x for piece in pieces for x in piece.slope.slope.enclose(start, end)]
            bends.append((max(Fraction(0), min(ends)), max(ends)))
    return bends


def _terms(
    case: FamilyCase, cycles: list[_Cycle], k: int, slope: Interval, bend: Interval, most: Fraction
) -> Iterator[Term]:
    """Yield what cost k adds to the Jacobian of the marginal costs round the cycles.

    A leg's marginal cost changes by l' (total + ν own) + ν f l'' total. Its flow f is taken at the
    middle of its range, and a further term covers the rest with the `most` that l'' can be.
    """
    part, e = case.parts[0], case.parts[0].carriers[k]
    total = [signs.get(e, 0) for _, signs in cycles]
    weighted = [Fraction(0)] * len(cycles)
    for i in (i for i in part.users[e] if part.pairs[i, e] == k):
        own = [sign * (leg == i) for (leg, _), sign in zip(cycles, total, strict=True)]
        nu, (low, high) = int(part.legs[i].nu), case.ranges[flow_name((i, e))]
        yield Term(own, [x + nu * f for x, f in zip(total, own, strict=True)], slope)
        yield Term(own, total, (-nu * most * (high - low) / 2, nu * most * (high - low) / 2))
        weighted = [w + nu * f * (low + high) / 2 for w, f in zip(weighted, own, strict=True)]
    yield Term(weighted, total, bend)
