"""The product rule: a game falls into independent parts, and equal parts share one proof."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import inf
from typing import Any

from certificates.core.games import Cost, Game, require_valid_cost
from certificates.core.reading import fields, items, place, quoted, require, table, text
from certificates.core.univariate import Univariate, add, scale, subtract

Pair = tuple[int, int]
LegName = tuple[str, str]
Forced = dict[str, dict[str, Fraction]]
"""For each edge, the players who must cross it, with their demands."""


@dataclass(frozen=True)
class Leg:
    """A demand that crosses a part from one node to another, on some of the part's edges."""

    source: int
    target: int
    demand: Fraction
    edges: tuple[int, ...]


@dataclass(frozen=True)
class Part:
    """A game with numbered nodes and edges, whose players are legs.

    `costs[e]` is a function of the legs' total flow on e, which is at most `reach[e]`.
    """

    ends: tuple[Pair, ...]
    costs: tuple[Cost, ...]
    reach: tuple[Fraction, ...]
    legs: tuple[Leg, ...]

    @property
    def pairs(self) -> list[Pair]:
        """Every (leg, edge) that may carry flow."""
        return [(i, e) for i, leg in enumerate(self.legs) for e in leg.edges]

    def users(self, edge: int) -> list[int]:
        """Return the legs that may use the edge."""
        return [i for i, leg in enumerate(self.legs) if edge in leg.edges]

    def balances(self, i: int) -> dict[int, tuple[dict[int, int], Fraction]]:
        """Return for each node of a leg its edges, +1 out and -1 in, and its net outflow."""
        leg = self.legs[i]
        signs: dict[int, dict[int, int]] = defaultdict(dict)
        for e in leg.edges:
            signs[self.ends[e][0]][e], signs[self.ends[e][1]][e] = 1, -1
        supply = {leg.source: leg.demand, leg.target: -leg.demand}
        return {node: (own, supply.get(node, Fraction(0))) for node, own in signs.items()}

    def is_acyclic(self, edges: Iterable[int]) -> bool:
        """Return whether the edges hold no cycle: a flow on them is a sum of simple paths."""
        arcs = {self.ends[e] for e in edges}
        return not any(tail in reachable(arcs, head) for tail, head in arcs)

    def distances(
        self,
        start: int,
        lengths: dict[int, Univariate],
        sign: Callable[[Univariate], Fraction | int],
    ) -> dict[int, Univariate]:
        """Return the distances from start along the given edges, of which none is negative."""
        distance: dict[int, Univariate] = {start: ()}
        queue = deque([start])
        while queue:  # Bellman and Ford.
            node = queue.popleft()
            for e in (e for e in lengths if self.ends[e][0] == node):
                head, length = self.ends[e][1], add(distance[node], lengths[e])
                if head not in distance or sign(subtract(length, distance[head])) < 0:
                    distance[head] = length
                    queue += [] if head in queue else [head]
        return distance


@dataclass(frozen=True)
class Copy:
    """Where a part lies in the game. The game's costs there are `scale` times the part's."""

    edges: list[str]
    players: list[str]
    scale: Fraction


def reachable(arcs: Iterable[tuple[Any, Any]], start: Any, walls: Iterable[Any] = ()) -> set[Any]:
    """Return the nodes reached from start; a wall is reached but not passed."""
    following = defaultdict(list)
    for tail, head in arcs:
        following[tail].append(head)
    for wall in walls:
        following.pop(wall, None)
    seen, stack = {start}, [start]
    while stack:
        fresh = set(following[stack.pop()]) - seen
        seen |= fresh
        stack += fresh
    return seen


def split(game: Game, cuts: Any, copies: list[Any]) -> tuple[list[tuple[Part, list[Copy]]], Forced]:
    """Return the parts, having checked that their copies are independent and hold every choice."""
    legs = _legs(game, cuts)
    reach: dict[str, Fraction] = defaultdict(Fraction)
    forced: Forced = defaultdict(dict)
    for (player, start), (_, edges) in list(legs.items()):
        for edge in edges:
            reach[edge] += game.players[player][2]
        if len(edges) == 1:
            forced[edges[0]][player] = game.players[player][2]
            del legs[player, start]
    for edge, most in reach.items():
        with place(f"edge {quoted(edge)}"):
            require_valid_cost(game.edges[edge][2], most)
    parts, unclaimed = [], set(game.edges)
    for listed in copies:
        built = [_copy(game, data, legs, unclaimed, forced) for data in items(listed)]
        require(built, "a part has no copy")
        part, first = built[0]
        shapes = {_normal(other, copy.scale) for other, copy in built}
        require(len(shapes) == 1, "a copy differs from the first of its part")
        parts.append((part, [Copy(c.edges, c.players, c.scale / first.scale) for _, c in built]))
    require(not legs, "a player has a choice that no part covers")
    return parts, dict(forced)


def _legs(game: Game, cuts: Any) -> dict[LegName, tuple[str, list[str]]]:
    """Map (player, start of a leg) to its end and the edges that a simple path might use there."""
    moving = {name for name, (*_, demand) in game.players.items() if demand}
    require(table(cuts).keys() == moving, "the cuts are not those of the players with a demand")
    leaving = defaultdict(list)
    for name, (tail, head, _) in game.edges.items():
        leaving[tail].append((name, head))
    legs, level = {}, _levels(game)
    for player, listed in cuts.items():
        nodes = [text(node) for node in items(listed)]
        ends = (*nodes[:1], *nodes[-1:])
        require(ends == game.players[player][:2], "cuts must lead from a source to its target")
        passed, top = {nodes[0]}, level.get(nodes[-1], inf)
        for start, end in pairwise(nodes):
            arcs, stack, fresh = {}, [start], set()
            while stack:
                for name, head in leaving[tail := stack.pop()]:
                    if head not in passed and head != tail and level.get(head, inf) <= top:
                        arcs[name] = (tail, head)
                        stack += [] if head in fresh or head == end else [head]
                        fresh.add(head)
            # A later cut that was reached here is passed, and fails this test in its turn.
            require(end in fresh, f"{quoted(end)} is not the next node on all paths of a player")
            passed |= fresh
            useful = reachable(((head, tail) for tail, head in arcs.values()), end)
            legs[player, start] = (end, [name for name, arc in arcs.items() if arc[1] in useful])
    return legs


def _levels(game: Game) -> dict[str, int]:
    """Return levels that rise along every edge. A node on or after a cycle gets none."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for tail, head, _ in game.edges.values():
        sorter.add(head, tail)
    with suppress(CycleError):
        sorter.prepare()
    levels: dict[str, int] = {}
    for level, ready in enumerate(iter(sorter.get_ready, ())):
        levels |= dict.fromkeys(ready, level)
        sorter.done(*ready)
    return levels


def _copy(
    game: Game,
    data: Any,
    legs: dict[LegName, tuple[str, list[str]]],
    unclaimed: set[str],
    forced: Forced,
) -> tuple[Part, Copy]:
    """Build one copy, taking its legs out of `legs` and its edges out of `unclaimed`."""
    listed_edges, listed_legs = fields(data, "edges", "legs")
    position: dict[str, int] = {}
    nodes: dict[str, int] = {}
    for name in map(text, items(listed_edges)):
        require(name in unclaimed, f"edge {quoted(name)} is unknown, or listed twice")
        unclaimed.remove(name)
        position[name] = len(position)
        for node in game.edges[name][:2]:
            nodes.setdefault(node, len(nodes))
    own, players, reach = [], [], [Fraction(0)] * len(position)
    for listed in items(listed_legs):
        player, start = map(text, items(listed, 2))
        require((player, start) in legs, "a leg is unknown, has no choice, or is listed twice")
        end, edges = legs.pop((player, start))
        require(position.keys() >= set(edges), "a leg can leave its part")
        demand = game.players[player][2]
        own.append(Leg(nodes[start], nodes[end], demand, tuple(sorted(position[e] for e in edges))))
        players.append(player)
        for edge in edges:
            reach[position[edge]] += demand
    require(reach and all(reach), "a part is empty, or has an edge that none of its legs can use")
    costs = [
        game.edges[name][2].window(sum(forced.get(name, {}).values(), Fraction(0)), reach[e])
        for name, e in position.items()
    ]
    ends = [(nodes[game.edges[name][0]], nodes[game.edges[name][1]]) for name in position]
    part = Part(tuple(ends), tuple(costs), tuple(reach), tuple(own))
    size = sum(cost.at(most)[0] for cost, most in zip(costs, reach, strict=True))
    return part, Copy(list(position), players, size or Fraction(1))


def _normal(part: Part, size: Fraction) -> Part:
    """Return the part with its costs divided by their size, which changes no equilibrium."""
    costs = (Cost(c.breakpoints, tuple(scale(p, 1 / size) for p in c.pieces)) for c in part.costs)
    return replace(part, costs=tuple(costs))
