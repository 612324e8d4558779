"""Where each player's flow can go.

A player splits its demand over simple paths. The nodes that all of those paths visit cut its
journey into *legs*, and the player crosses each leg with its whole demand. A path may start or
end at one of the `zones`, but not pass through it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Protocol

from asrg.network.trips import Trip
from asrg.numbers.rationals import exact_sum

_Adjacency = dict[str, list[tuple[int, str]]]
_FEW_JOURNEYS = 8
_CLOSE_LOOK = 100_000  # The visits to edges that finding unusable ones may spend on single players.
_MANY_TRIPS = 10_000  # So many would use up those visits.


class Arc(Protocol):
    """An edge, as far as routes go."""

    @property
    def id(self) -> str:
        """Its name."""

    @property
    def source(self) -> str:
        """Where it starts."""

    @property
    def target(self) -> str:
        """Where it ends."""


class Journey(Protocol):
    """A player, as far as routes go."""

    @property
    def trips(self) -> Sequence[Trip]:
        """What it sends, and from where to where."""

    @property
    def edges(self) -> tuple[str, ...] | None:
        """The ids of the only edges that it may use, or None if it may use all."""


@dataclass(frozen=True, slots=True)
class Leg:
    """The stretch between two consecutive nodes that every path of a player visits.

    `edges` holds indices into the game's edges: every edge that a simple path can use on this
    stretch and, where the graph has cycles, perhaps more. A leg of one edge leaves no choice.
    """

    source: str
    target: str
    edges: tuple[int, ...]


def find_legs(
    edges: Sequence[Arc], players: Sequence[Journey], zones: Collection[str] = ()
) -> list[tuple[Leg, ...] | None]:
    """Return each player's legs in order, or None for a player that cannot reach its target.

    A player's legs hold its allowed edges only. The search stops at the target's level in a
    topological order, so a long chain of gadgets, each with players of its own, takes linear time.
    Each player must have one trip.
    """
    if any(len(player.trips) > 1 for player in players):
        raise ValueError("a player with several trips has no legs")
    found: list[tuple[Leg, ...] | None] = [None] * len(players)
    for ahead, level, source, targets in _by_source(edges, players, zones):
        for target, positions in targets.items():
            legs = _cut(edges, _between(ahead, level, source, target), source, target)
            for position in positions:
                found[position] = legs
    return found


def reach(
    edges: Sequence[Arc], players: Sequence[Journey], zones: Collection[str] = ()
) -> list[Fraction]:
    """Return for each edge the summed demand of the players who can use it.

    A player with several trips counts with its whole demand on every edge that it is allowed.
    """
    totals = [Fraction(0)] * len(edges)
    for fleet in (player for player in players if len(player.trips) > 1):
        whole, allowed = exact_sum(trip.demand for trip in fleet.trips), set(fleet.edges or ())
        for index, edge in enumerate(edges):
            totals[index] += whole if fleet.edges is None or edge.id in allowed else 0
    players = [player for player in players if len(player.trips) == 1]
    demands: dict[int, Fraction] = defaultdict(Fraction)
    legs = {}
    for player, own in zip(players, find_legs(edges, players, zones), strict=True):
        demands[id(own)] += player.trips[0].demand  # Players with one journey share their legs.
        legs[id(own)] = own or ()
    for journey, demand in demands.items():
        for leg in legs[journey]:
            for index in leg.edges:
                totals[index] += demand
    return totals


def stranded(
    edges: Sequence[Arc], players: Sequence[Journey], zones: Collection[str] = ()
) -> list[tuple[int, str, str]]:
    """Return each trip without a path, as its player's position, its source and its target.

    This takes one search for each source, or two in all on a well connected road network.
    """
    if any(player.trips[_FEW_JOURNEYS:] for player in players) and _has_hub(edges, players, zones):
        return []
    found = []
    for ahead, level, source, targets in _by_source(edges, players, zones):
        reached = _below(ahead, level, source, max(level.get(target, 0) for target in targets))
        found += [(p, source, end) for end in targets.keys() - reached.keys() for p in targets[end]]
    return sorted(found)


def _has_hub(edges: Sequence[Arc], players: Sequence[Journey], zones: Collection[str]) -> bool:
    """Tell whether a busy node is reached from every source, and reaches every target."""
    closed, (ahead, behind) = set(zones), _adjacency(edges, range(len(edges)))
    hub = max(ahead.keys() - closed, key=lambda node: (len(ahead[node]), node), default=None)
    if hub is None or any(player.edges is not None for player in players):
        return False
    before, after = (_search(way, hub, lambda node: node not in closed) for way in (behind, ahead))
    return all(a in before and b in after for player in players for a, b, _ in player.trips)


def unusable(
    edges: Sequence[Arc], players: Sequence[Journey], zones: Collection[str] = ()
) -> list[int]:
    """Return the indices of edges that lie on no path of any player, in near-linear time.

    Each of them is certain. Where the graph has cycles or the players are very many, a few such
    edges may be missed.
    """
    sources = {trip.source for player in players for trip in player.trips}
    ends = {trip.target for player in players for trip in player.trips}
    open_edges = _without_dead_ends(edges, sources | ends)
    is_hopeless = any(len(player.trips) > _MANY_TRIPS for player in players)
    unseen, work = set(open_edges), _CLOSE_LOOK + 1 if is_hopeless else 0
    for ahead, level, source, targets in () if is_hopeless else _by_source(edges, players, zones):
        for target in targets:
            if not unseen or work > _CLOSE_LOOK:
                break
            candidates = _between(ahead, level, source, target)
            work += len(candidates)
            for leg in _cut(edges, candidates, source, target) or ():
                unseen.difference_update(leg.edges)
        if not unseen or work > _CLOSE_LOOK:
            break
    if unseen and work > _CLOSE_LOOK:  # Settle for the edges from any source to any target.
        ahead, behind = _adjacency(edges, open_edges)
        ahead[""] = [(0, node) for node in sources]  # No node has an empty name.
        behind[""] = [(0, node) for node in ends]
        tails, heads = (_search(way, "", lambda _: True) for way in (ahead, behind))
        unseen = {i for i in unseen if edges[i].source not in tails or edges[i].target not in heads}
    return sorted(unseen | set(range(len(edges))).difference(open_edges))


def _without_dead_ends(edges: Sequence[Arc], ends: set[str]) -> list[int]:
    """Return the edges but for loops, and spurs that can only be left the way they were entered."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for edge in edges:
        if edge.source != edge.target:
            neighbours[edge.source].add(edge.target)
            neighbours[edge.target].add(edge.source)
    queue = list(neighbours)
    for node in queue:
        if len(neighbours[node]) == 1 and node not in ends:
            neighbours[other := neighbours[node].pop()].discard(node)
            queue.append(other)
    return [index for index, edge in enumerate(edges) if edge.target in neighbours[edge.source]]


def _by_source(
    edges: Sequence[Arc], players: Sequence[Journey], zones: Collection[str]
) -> Iterator[tuple[_Adjacency, dict[str, int], str, dict[str, list[int]]]]:
    """Yield the network open to a source, the nodes' levels, it, and its players by target."""
    groups: dict[tuple[str, ...] | None, dict[str, dict[str, list[int]]]] = {}
    known: dict[int, dict[str, dict[str, list[int]]]] = {}  # A long tuple is hashed just once.
    for position, player in enumerate(players):
        if id(player.edges) not in known:
            known[id(player.edges)] = groups.setdefault(player.edges, {})
        sources = known[id(player.edges)]
        for source, target, _ in player.trips:
            sources.setdefault(source, {}).setdefault(target, []).append(position)
    journeys = sum(len(targets) for sources in groups.values() for targets in sources.values())
    level = _levels(edges) if journeys > _FEW_JOURNEYS else {}
    index_of = {edge.id: index for index, edge in enumerate(edges)} if any(groups) else {}
    for allowed, sources in groups.items():
        indices = (
            range(len(edges)) if allowed is None else sorted(map(index_of.__getitem__, allowed))
        )
        ahead, _ = _adjacency(edges, indices)
        exits = {zone: ahead.pop(zone, []) for zone in zones}
        for source, targets in sources.items():
            own = ahead | {source: exits[source]} if source in exits else ahead
            yield own, level, source, targets


def _adjacency(edges: Sequence[Arc], indices: Iterable[int]) -> tuple[_Adjacency, _Adjacency]:
    ahead: _Adjacency = defaultdict(list)
    behind: _Adjacency = defaultdict(list)
    for index in indices:
        edge = edges[index]
        if edge.source != edge.target:
            ahead[edge.source].append((index, edge.target))
            behind[edge.target].append((index, edge.source))
    return ahead, behind


def _levels(edges: Sequence[Arc]) -> dict[str, int]:
    """Return a level for each node that never falls along an edge."""
    import networkx

    condensed = networkx.condensation(networkx.DiGraph([(e.source, e.target) for e in edges]))
    return {
        node: level
        for level, components in enumerate(networkx.topological_generations(condensed))
        for component in components
        for node in condensed.nodes[component]["members"]
    }


def _between(ahead: _Adjacency, level: dict[str, int], source: str, target: str) -> list[int]:
    """Return edges that include all paths from source to target: none rises above the target."""
    top = level.get(target, 0)
    tails = _below(ahead, level, source, top)
    return [i for tail in tails if level.get(tail, 0) <= top for i, _ in ahead.get(tail, ())]


def _below(ahead: _Adjacency, level: dict[str, int], source: str, top: int) -> dict[str, str]:
    """Return the nodes reached from the source without going on from any above the top level."""
    return _search(ahead, source, lambda node: level.get(node, 0) <= top)


def _search(adjacency: _Adjacency, start: str, passes: Callable[[str], bool]) -> dict[str, str]:
    """Map each node reached from start to the one before it, going on only where `passes`."""
    before, queue = {start: start}, [start]
    for node in queue:
        for _, following in adjacency.get(node, ()):
            if following not in before:
                before[following] = node
                if passes(following):
                    queue.append(following)
    return before


def _cut_nodes(ahead: _Adjacency, source: str, target: str) -> list[str] | None:
    """Return the nodes of one path that no detour from an earlier node jumps over."""
    before = _search(ahead, source, lambda _: True)
    if target not in before:
        return None
    path = [target]
    while path[-1] != source:
        path.append(before[path[-1]])
    position = {node: place for place, node in enumerate(reversed(path))}
    cuts, farthest, seen = [], 0, set(position)
    for node, place in position.items():
        if place == farthest:
            cuts.append(node)
        stack = [node]
        while stack:
            for _, following in ahead.get(stack.pop(), ()):
                farthest = max(farthest, position.get(following, 0))
                if following not in seen:
                    seen.add(following)
                    stack.append(following)
    return cuts


def _cut(
    edges: Sequence[Arc], candidates: list[int], source: str, target: str
) -> tuple[Leg, ...] | None:
    ahead, behind = _adjacency(edges, candidates)
    cuts = _cut_nodes(ahead, source, target)
    if cuts is None:
        return None
    passed: set[str] = set()
    return tuple(_leg(ahead, behind, start, end, passed) for start, end in pairwise(cuts))


def _leg(ahead: _Adjacency, behind: _Adjacency, start: str, end: str, passed: set[str]) -> Leg:
    """Return the leg from start to end, and add its nodes to those a path cannot return to."""
    passed.add(start)
    inner = _search(ahead, start, lambda node: node != end and node not in passed).keys() - passed
    heads = _search(behind, end, inner.__contains__).keys() & inner
    passed |= inner
    tails = (heads - {end}) | {start}
    used = (index for head in heads for index, tail in behind[head] if tail in tails)
    return Leg(start, end, tuple(sorted(used)))
