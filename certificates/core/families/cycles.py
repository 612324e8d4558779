"""A case's equilibria in few unknowns: the flows round cycles, once a path is surely in use."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from certificates.core.families.family_cases import FamilyCase
from certificates.core.model.parts import Part, flow_name
from certificates.core.reading import require

_MOST_DETOURS = 256
Signs = dict[int, int]
"""For each edge of a path or a cycle, 1 if it is passed forwards, and -1 if backwards."""


class Cycle(NamedTuple):
    """A cycle of a `leg` that leaves its tree by the edge `first`, and returns through the tree.

    Unless it `is_ear`, all its edges are sure, and only `first` is outside the tree.
    """

    leg: int
    signs: Signs
    first: int
    is_ear: bool


def cycles_of(case: FamilyCase) -> tuple[list[Signs], list[Cycle]]:
    """Return each leg's way through its tree, and the cycles of all legs.

    At an equilibrium a leg sends its demand along that way, and some flow round each cycle.
    """
    require(case.live, "a capacity is within reach")
    found = [_cycles(case, i, live) for i, live in enumerate(case.live or ())]
    return [way for way, _ in found], [cycle for _, own in found for cycle in own]


def _cycles(case: FamilyCase, i: int, live: set[int]) -> tuple[Signs, list[Cycle]]:
    """An edge is sure if its flow is positive, and sure edges join it to the source."""
    part, leg = case.parts[0], case.parts[0].legs[i]
    require(part.is_acyclic((i, e) for e in live), "the edges that may be used hold a cycle")
    used = [e for e in sorted(live) if case.ranges[flow_name((i, e))][0] > 0]
    ways: dict[int, Signs] = {leg.source: {}}  # A tree of sure edges, from the source
    for node in (queue := [leg.source]):
        for e, sign in product(used, (1, -1)):
            near, far = part.ends[e][::sign]
            if near == node and far not in ways:
                ways[far] = ways[node] | {e: sign}
                queue.append(far)
    require(leg.target in ways, "no path is surely in use")
    sure = {e for e in used if part.ends[e][0] in ways}

    def cycle(path: list[int]) -> Cycle:
        there, back = ways[part.ends[path[0]][0]], ways[part.ends[path[-1]][1]]
        edges = sorted({*there, *path, *back})
        signs = {e: there.get(e, 0) + (e in path) - back.get(e, 0) for e in edges}
        return Cycle(
            i, {e: sign for e, sign in signs.items() if sign}, path[0], path[0] not in sure
        )

    chords = [[e] for e in sorted(sure.difference(*ways.values()))]
    return ways[leg.target], [*map(cycle, [*chords, *_ears(part, live - sure, set(ways))])]


def _ears(part: Part, edges: set[int], sure: set[int]) -> Iterator[list[int]]:
    """Yield the paths on these edges, which hold no cycle, from a sure node to the next one."""
    paths = [[e] for e in sorted(edges) if part.ends[e][0] in sure]
    for count, path in enumerate(paths):
        require(count <= _MOST_DETOURS, "too many detours are in doubt")
        if (head := part.ends[path[-1]][1]) in sure:
            yield path
        else:
            paths += [[*path, e] for e in sorted(edges) if part.ends[e][0] == head]
