"""The games on the straight line between two games, and each of them as one part."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property

from certificates.core.approximate import require_valid_costs, total_demand
from certificates.core.arithmetic.graphs import reachable
from certificates.core.model.costs import Cost
from certificates.core.model.games import Edge, Game, require_covered
from certificates.core.model.parts import Leg, Part
from certificates.core.reading import place, quoted, require, written

_ZERO = Fraction(0)


@dataclass(frozen=True, eq=False)
class Family:
    """The game is `first` at t = `low` and `last` at `high`, and its numbers are affine in t.

    Those are its costs, tolls and demands. The costs of both games are valid as far as any game
    can load them. Validity is kept by convex combinations, so every game between is valid.
    Each trip that ever has a demand has a path.
    """

    first: Game
    last: Game
    low: Fraction
    high: Fraction
    _costs: dict[Fraction, tuple[Cost, ...]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require(self.low < self.high, "the range is empty")
        for game in (self.first, self.last):
            require_covered(
                game, "a range", "own_costs", "toll", "allowed_edges", "nonatomic", "zones"
            )
        require(_shape(self.first) == _shape(self.last), "the games differ in more than numbers")
        for t in (self.low, self.high):
            with place(f"at {written(t)}"):
                require_valid_costs(loaded := self.loaded(t))
        _require_paths(loaded)

    def game(self, t: Fraction, demands_at: Fraction | None = None) -> Game:
        """Return the game at t, perhaps with the demands of another."""
        share, edges, players = self._share(t), {}, {}
        for name, edge in self.first.edges.items():
            edges[name] = _edge_between(edge, self.last.edges[name], share)
        share = share if demands_at is None else self._share(demands_at)
        for name, player in self.first.players.items():
            ends = self.last.players[name].trips
            trips = {pair: d + share * (ends[pair] - d) for pair, d in player.trips.items()}
            players[name] = replace(player, trips=trips)
        return replace(self.first, edges=edges, players=players)

    def loaded(self, t: Fraction) -> Game:
        """Return the game with the costs at t, and each demand at its greatest."""
        players = {}
        for name, player in self.first.players.items():
            ends = self.last.players[name].trips
            trips = {pair: max(demand, ends[pair]) for pair, demand in player.trips.items()}
            players[name] = replace(player, trips=trips)
        return replace(self.game(t), players=players)

    def corners(self, start: Fraction, end: Fraction) -> list[tuple[Fraction, Fraction]]:
        """Return where to take the costs and the demands, so that all between are combinations."""
        costs, demands = ((start, end) if varies else (self.low,) for varies in self._varying)
        return sorted({(cost, demand) for cost in costs for demand in demands})

    def part(self, costs_at: Fraction, demands_at: Fraction) -> Part:
        """Return the whole game as one part, with one leg for each player that ever has to move."""
        model, payers, names = self._layout
        if costs_at not in self._costs:
            edges, costs = self.game(costs_at).edges, []
            for e, (edge, player) in zip(model.carriers, payers, strict=True):
                cost = edges[edge].charge(player).window(_ZERO, model.ceilings[e])
                is_in_reach = cost.capacity == model.ceilings[e]
                costs.append(cost if is_in_reach else replace(cost, capacity=None))
            self._costs[costs_at] = tuple(costs)
        players = self.game(self.low, demands_at).players
        legs = (
            replace(leg, demand=players[p].demand) for leg, p in zip(model.legs, names, strict=True)
        )
        return replace(model, costs=self._costs[costs_at], legs=tuple(legs))

    @cached_property
    def _varying(self) -> tuple[bool, bool]:
        return self.first.edges != self.last.edges, self.first.players != self.last.players

    def _share(self, t: Fraction) -> Fraction:
        return (t - self.low) / (self.high - self.low)

    @cached_property
    def _layout(self) -> tuple[Part, list[tuple[str, str]], list[str]]:
        """Return the part without costs, each cost's edge and player, and the legs' players."""
        game = self.loaded(self.low)
        routes = {name: own for name in game.players if (own := _usable(game, name))}
        users = {e: own for e in game.edges if (own := [p for p in routes if e in routes[p]])}
        ends = dict.fromkeys(node for edge in users for node in game.edges[edge].ends)
        node, position = ({key: n for n, key in enumerate(own)} for own in (ends, users))
        require(users, "nobody has anywhere to go")
        payers = [(edge, own[0]) for edge, own in users.items()]
        legs = []
        for name, edges in routes.items():
            curves = []
            for edge in edges:
                if name == users[edge][0] or self._pay_alike(edge, name, users[edge][0]):
                    curves.append(position[edge])
                else:
                    curves.append(len(payers))
                    payers.append((edge, name))
            player, numbered = game.players[name], tuple(position[edge] for edge in edges)
            source, target = (node[end] for end in next(iter(player.trips)))
            legs.append(Leg(source, target, _ZERO, numbered, tuple(curves), 1, player.nonatomic))
        loads = {e: sum((game.players[p].demand for p in own), _ZERO) for e, own in users.items()}
        ceilings = tuple(min(x, game.edges[e].cost.capacity or x) for e, x in loads.items())
        arcs = tuple((node[game.edges[e].tail], node[game.edges[e].head]) for e in users)
        carriers = tuple(position[edge] for edge, _ in payers)
        return Part(arcs, (), carriers, ceilings, tuple(legs)), payers, list(routes)

    def _pay_alike(self, edge: str, player: str, other: str) -> bool:
        """Return whether the two have one cost there, and no kink at which slopes may part."""
        costs = [
            (game.edges[edge].cost_for(player), game.edges[edge].cost_for(other))
            for game in (self.first, self.last)
        ]
        return all(
            a == b and not a.window(_ZERO, a.capacity or self._demand).kinks for a, b in costs
        )

    @cached_property
    def _demand(self) -> Fraction:
        return total_demand(self.loaded(self.low))


def _require_paths(game: Game) -> None:
    """An audit does not show this of a trip whose demand is 0 at the audit's value."""

    @cache
    def reached(allowed: frozenset[str] | None, source: str) -> set[str]:
        arcs = (game.edges[name].ends for name in (game.edges if allowed is None else allowed))
        return reachable(arcs, source, game.zones - {source})

    for name, player in game.players.items():
        trips = (pair for pair, demand in player.trips.items() if demand)
        routed = all(target in reached(player.allowed_edges, source) for source, target in trips)
        require(routed, f"a trip of player {quoted(name)} has no path")


def _usable(game: Game, name: str) -> list[str]:
    """Return the edges of a player's simple paths, and perhaps more."""
    player = game.players[name]
    require(len(player.trips) == 1, f"player {quoted(name)} has several trips")
    ((source, target),) = player.trips
    if not player.demand or source == target:
        return []
    arcs = {
        label: edge.ends
        for label, edge in game.edges.items()
        if game.may_use(name, source, label)
        and edge.tail not in (target, edge.head)
        and edge.head != source
    }
    ahead = reachable(arcs.values(), source)
    behind = reachable((arc[::-1] for arc in arcs.values()), target)
    return [label for label, (tail, head) in arcs.items() if tail in ahead and head in behind]


def _shape(game: Game) -> Game:
    """Return the game without the numbers that may vary."""
    nothing = Cost((), ())
    return replace(
        game,
        edges={
            n: replace(e, cost=nothing, own_costs=None, toll=_ZERO) for n, e in game.edges.items()
        },
        players={
            n: replace(p, trips=dict.fromkeys(p.trips, _ZERO)) for n, p in game.players.items()
        },
        bound=None,
    )


def _edge_between(first: Edge, last: Edge, share: Fraction) -> Edge:
    if not share or first == last:
        return first
    common = _cost_between(first.cost, last.cost, share)
    own = {
        player: cost
        for player in sorted({*(first.own_costs or ()), *(last.own_costs or ())})
        if (cost := _cost_between(first.cost_for(player), last.cost_for(player), share)) != common
    }
    toll = first.toll + share * (last.toll - first.toll)
    return replace(first, cost=common, own_costs=own or None, toll=toll)


def _cost_between(first: Cost, last: Cost, share: Fraction) -> Cost:
    breakpoints = sorted({*first.breakpoints, *last.breakpoints})
    ends = first.scaled(1 - share), last.scaled(share)
    pieces = []
    for start in (_ZERO, *breakpoints):
        a, b = (cost.pieces[sum(point <= start for point in cost.breakpoints)] for cost in ends)
        pieces.append(a + b)
    return replace(first, breakpoints=tuple(breakpoints), pieces=tuple(pieces))
