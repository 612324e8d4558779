"""Bounds on every equilibrium's flows and costs, from the radii of the edges whose cost rises."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certificates.core.arithmetic.graphs import reachable
from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import Cost, marginal_cost
from certificates.core.model.games import Game, Player
from certificates.core.proofs.cheapest import Graph, Price
from certificates.core.proofs.regret import Account, Grid
from certificates.core.proofs.routes import Strategy

_ZERO = Fraction(0)
_End = tuple[str, bool]
_Trips = dict[tuple[str, str], Fraction]


@dataclass(frozen=True)
class Rising:
    """An edge whose `cost` rises. In every equilibrium its total lies in `totals`.

    An atomic player's flow, and the nonatomic ones' sum, lie within `room` of those in the flow k.
    """

    cost: Cost
    totals: Interval
    room: Fraction

    @cached_property
    def prices(self) -> tuple[Interval, Interval]:
        """The value and the slope at the least total, and at the greatest."""
        return self.cost.at(self.totals[0]), self.cost.at(self.totals[1], right=True)

    @cached_property
    def doubt(self) -> Fraction:
        """The edge's term of E: how much it can make a player's cost differ from that in k."""
        (least, _), (most, slope) = self.prices
        return (most - least + slope * self.room) * self.totals[1]

    def around(self, flow: Fraction) -> Interval:
        """Return the bounds on what is that flow in k."""
        return max(_ZERO, flow - self.room), min(self.totals[1], flow + self.room)


class Ranges:
    """What follows from the edges that are `rising`. The costs of all others are constant."""

    def __init__(self, game: Game, rising: Mapping[str, Rising], grid: Grid) -> None:
        self.game, self.rising, self.grid, self.graph = game, rising, grid, Graph(game)
        neighbours = defaultdict(set)
        for edge in game.edges.values():
            neighbours[edge.tail].add(edge.head)
            neighbours[edge.head].add(edge.tail)
        self.closed = game.zones | {node for node, own in neighbours.items() if len(own) == 1}
        self.empty = {name for name, own in rising.items() if not own.totals[1]}

    def cost(self, account: Account, usable: Iterable[str]) -> Interval:
        """Return bounds on what a player with those usable edges pays, from what it pays in k."""
        edges = self.rising.keys() & {*usable, *account.strategy.flow}
        doubt = sum(self.grid.up(self.rising[name].doubt) for name in edges) * self.grid.unit
        doubt += account.regret
        return max(_ZERO, account.cost - account.rounding - doubt), account.cost + doubt

    def usable(self, strategy: Strategy) -> dict[str, set[str]]:
        """Return for each origin of a player the edges that it may use in an equilibrium."""
        name, node = strategy.players[0], self.graph.node
        player, found = self.game.players[name], {}
        least, most = zip(*self._marginal_costs(strategy), strict=True)
        targets = defaultdict(list)
        for source, target in _moving(player):
            targets[source].append(target)
        for source, own in targets.items():
            near, far = (self.graph.distances(player, source, prices) for prices in (least, most))
            tight = {
                label: edge
                for (label, edge), price in zip(self.game.edges.items(), least, strict=True)
                if node[edge.tail] in near
                and self.game.may_use(name, source, label)
                and near[node[edge.tail]] + price <= far[node[edge.head]]
                and edge.head not in (source, edge.tail)
                and (edge.tail == source or edge.tail not in self.closed)
            }
            arcs = [(edge.head, edge.tail) for edge in tight.values()]
            useful = reachable([*arcs, *((None, target) for target in own)], None)
            found[source] = {e for e, edge in tight.items() if edge.head in useful} - self.empty
        return found

    def forced(self, player: Player, usable: Mapping[str, set[str]]) -> dict[str, Interval]:
        """Return the player's flows on the edges where none of its origins has a choice."""
        trips: dict[str, _Trips] = defaultdict(dict)
        for pair, demand in _moving(player).items():
            trips[pair[0]][pair] = demand
        sums, undecided = defaultdict[str, Fraction](Fraction), set[str]()
        for source, edges in usable.items():
            own = self._peeled(trips[source], {}, edges)
            undecided |= edges - own.keys()
            for name, (amount, _) in own.items():
                sums[name] += amount
        return {name: (amount, amount) for name, amount in sums.items() if name not in undecided}

    def by_conservation(
        self, player: Player, known: Mapping[str, Interval], unknown: set[str]
    ) -> dict[str, Interval]:
        """Return bounds on those unknown flows that the known ones fix."""
        return self._peeled(_moving(player), known, unknown) if unknown else {}

    def _peeled(
        self, trips: _Trips, known: Mapping[str, Interval], unknown: set[str]
    ) -> dict[str, Interval]:
        """Where a node has one unknown flow, its balance gives that flow; and so on."""
        surplus: dict[_End, Interval] = defaultdict(lambda: (_ZERO, _ZERO))

        def carry(ends: tuple[_End, _End], low: Fraction, high: Fraction) -> None:
            tail, head = ends
            surplus[tail] = surplus[tail][0] - high, surplus[tail][1] - low
            surplus[head] = surplus[head][0] + low, surplus[head][1] + high

        for (source, target), demand in trips.items():
            carry(self._ends(source, target), -demand, -demand)
        for name, flow in known.items():
            carry(self._ends(*self.game.edges[name].ends), *flow)
        touching, found = defaultdict(set), {}
        for name in sorted(unknown):
            for end in self._ends(*self.game.edges[name].ends):
                touching[end].add(name)
        for end in (queue := list(touching)):
            if len(touching[end]) == 1:
                ends = self._ends(*self.game.edges[name := min(touching[end])].ends)
                low, high = surplus[end] if end == ends[0] else (-s for s in surplus[end][::-1])
                found[name] = max(_ZERO, low), high
                carry(ends, *found[name])
                for each in ends:
                    touching[each].remove(name)
                queue += ends
        return found

    def _ends(self, tail: str, head: str) -> tuple[_End, _End]:
        """No path passes a closed node, so what leaves it is apart from what arrives."""
        return (tail, tail in self.closed), (head, False)

    def _marginal_costs(self, strategy: Strategy) -> Iterator[tuple[Price, Price]]:
        name = strategy.players[0]
        for label, edge in self.game.edges.items():
            if own := self.rising.get(label):
                ends = zip(own.prices, own.around(strategy.flow.get(label, _ZERO)), strict=True)
                nu = self.game.players[name].nu
                low, high = (marginal_cost(*at, flow, nu) + edge.toll for at, flow in ends)
            else:
                low = high = edge.charge(name).at(_ZERO)[0]
            yield self.grid.down(low), self.grid.up(high)


def _moving(player: Player) -> _Trips:
    return {pair: demand for pair, demand in player.trips.items() if demand and pair[0] != pair[1]}
