"""Cheapest paths in a large network, with zones and allowed edges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from heapq import heappop, heappush

from certificates.core.model.games import Game, Player

Price = int | Fraction


class Graph:
    """A game's network with numbered edges and nodes. Prices are lists by `position`."""

    def __init__(self, game: Game) -> None:
        self.position = {name: e for e, name in enumerate(game.edges)}
        ends = dict.fromkeys(node for edge in game.edges.values() for node in edge.ends)
        self.node = {name: v for v, name in enumerate(ends)}
        self._ends = [(self.node[edge.tail], self.node[edge.head]) for edge in game.edges.values()]
        self._zones = {self.node.get(zone) for zone in game.zones}
        self._leaving: dict[frozenset[str] | None, list[list[tuple[int, int]]]] = {}

    def cheapest(self, player: Player, prices: Sequence[Price]) -> Fraction:
        """Return what the player's demands pay on the cheapest paths, which must exist."""
        demands: dict[str, dict[int, Fraction]] = defaultdict(dict)
        for (source, target), demand in player.trips.items():
            if demand and source != target:
                demands[source][self.node[target]] = demand
        by_denominator: dict[int, Price] = defaultdict(int)
        for source, wanted in demands.items():
            far = self.distances(player, source, prices, wanted)
            for end, demand in wanted.items():
                by_denominator[demand.denominator] += demand.numerator * far[end]
        return sum((Fraction(top, bottom) for bottom, top in by_denominator.items()), Fraction(0))

    def distances(
        self, player: Player, source: str, prices: Sequence[Price], until: Iterable[int] = (-1,)
    ) -> dict[int, Price]:
        """Dijkstra's method, for prices that are not negative. The keys are numbers of nodes.

        It stops once the nodes of `until` are settled, and then only their distances are right.
        """
        start, waiting, leaving = self.node[source], set(until), self._edges_of(player)
        far: dict[int, Price] = {start: 0}
        queue = [(far[start], start)]
        while queue and waiting:
            distance, node = heappop(queue)
            waiting.discard(node)
            if distance == far[node] and (node == start or node not in self._zones):
                for e, head in leaving[node]:
                    further = distance + prices[e]
                    if head not in far or further < far[head]:
                        far[head] = further
                        heappush(queue, (further, head))
        return far

    def _edges_of(self, player: Player) -> list[list[tuple[int, int]]]:
        """Return for each node the allowed edges that leave it, with their heads."""
        if (allowed := player.allowed_edges) not in self._leaving:
            self._leaving = {allowed: [[] for _ in self.node]}
            for name in self.position if allowed is None else allowed:
                tail, head = self._ends[self.position[name]]
                self._leaving[allowed][tail].append((self.position[name], head))
        return self._leaving[allowed]
