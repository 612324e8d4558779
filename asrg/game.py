"""A game: a directed multigraph with costs, and players who each route a demand across it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from asrg.costs.cost import Cost
from asrg.costs.parameters import using
from asrg.costs.shape import check_shape
from asrg.errors import InputError
from asrg.limits import MAX_COUNT
from asrg.messages import counted, kind_of, listed, located, quietly, quoted, suggestion
from asrg.network.formulas import changed, settled
from asrg.network.legs import reach
from asrg.network.member_records import (
    EdgeLike,
    PlayerLike,
    as_edges,
    as_players,
    edge_record,
    player_record,
)
from asrg.network.members import Edge as Edge
from asrg.network.members import Player as Player
from asrg.network.members import individuals, with_own_costs
from asrg.network.names import as_name as as_name
from asrg.network.route_checks import as_zones, check_routes, warn_of_slips
from asrg.network.trips import Trip as Trip
from asrg.numbers.rationals import NumberLike, as_fraction, exact_sum, fraction_text, short_text
from asrg.outside import NOT_ALGEBRAIC, SEVERAL_PAIRS, UNDIRECTED


@dataclass(frozen=True, init=False, repr=False)
class Game:
    """An atomic splittable routing game. Every Game is valid: the constructor refuses the rest.

    Ids are unique, every player can reach its target, and over the flows that can occur every
    cost is nonnegative, nondecreasing, continuous and convex. `assumed_convex` names the edges
    with a cost, no quotient of polynomials, for which that was neither proved nor refuted.
    `bound` is the C of the decision problem. A path may start or end at one of the `zones`, but
    not pass through it.

    An edge may be given as a tuple (id, source, target, cost), and a player as (id, source, target,
    demand); without the id they are numbered e1, e2, ... and p1, p2, ... An edge that no player can
    use is an InputWarning.

    Costs, tolls and demands may be formulas in the `parameters`, which map names to values. These
    override the values with which an Edge or a Player was made. Everything else sees the game with
    the values put in, and games that are then the same are equal.

    `players` lists a player with a count as ID_1 to ID_N, and so do the own costs in `edges`.
    `declared_players` keeps the players as they were given.

    >>> Game([Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)], [Player("a", "s", "t", 1)])
    <Game: 2 parallel links, 1 player>
    """

    edges: tuple[Edge, ...]
    players: tuple[Player, ...]
    bound: Fraction | None = None
    zones: tuple[str, ...] = ()
    parameters: Mapping[str, Fraction] = field(default_factory=dict, compare=False)
    declared_players: tuple[Player, ...] = field(init=False, compare=False)
    is_parallel_links: bool = field(init=False, compare=False)
    assumed_convex: tuple[str, ...] = field(init=False, compare=False)

    def __init__(
        self,
        edges: Iterable[EdgeLike],
        players: Iterable[PlayerLike],
        bound: NumberLike | None = None,
        *,
        zones: Iterable[str | int] = (),
        parameters: Mapping[str, NumberLike] | None = None,
    ) -> None:
        with using(parameters):
            links, declared, values = settled(as_edges(edges), as_players(players), parameters)
        object.__setattr__(self, "parameters", values)
        with located("bound"):
            object.__setattr__(self, "bound", None if bound is None else as_fraction(bound))
        _check_ids(links, "edge")
        _check_ids(declared, "player")
        groups = _groups(declared)
        everybody = _everybody(declared, groups)
        object.__setattr__(self, "edges", _spread_own_costs(links, everybody, groups))
        object.__setattr__(self, "players", everybody)
        object.__setattr__(self, "declared_players", declared)
        object.__setattr__(self, "zones", as_zones(zones, links))
        ends = {(each.source, each.target) for each in links + declared}
        parallel = len(ends) == 1 and links[0].source != links[0].target
        object.__setattr__(self, "is_parallel_links", parallel)
        routed = not parallel or any(player.edges is not None for player in declared)
        if routed:
            check_routes(links, declared, self.zones)
        object.__setattr__(self, "assumed_convex", _check_costs(links, declared, self.zones))
        if routed:
            warn_of_slips(links, declared, self.zones)

    def __getstate__(self) -> dict[str, Any]:
        # A count may stand for a million players, and no time limit stops the pickling of those.
        return {name: value for name, value in vars(self).items() if name != "players"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        declared = state["declared_players"]
        vars(self).update(state, players=_everybody(declared, _groups(declared)))

    def with_parameters(self, values: Mapping[str, NumberLike]) -> "Game":
        """Return the game with other values for some of its parameters."""
        new = changed(self.parameters, values)
        with quietly():  # This game has had its warnings.
            return Game(
                self.edges, self.declared_players, self.bound, zones=self.zones, parameters=new
            )

    def to_dict(self, *, plain: bool = True) -> dict[str, Any]:
        """Return the contents of the game's file, with every number as exact text.

        The `plain` form, which certificates hold, has the values of any parameters put in.
        """
        groups = {
            player.id: [f"{player.id}_{number + 1}" for number in range(player.count)]
            for player in (self.declared_players if any(e.costs for e in self.edges) else ())
            if player.count
        }
        data: dict[str, Any] = {}
        if self.parameters and not plain:
            data["parameters"] = {name: fraction_text(x) for name, x in self.parameters.items()}
        data["edges"] = [edge_record(edge, groups, plain=plain) for edge in self.edges]
        data["players"] = [player_record(each, plain=plain) for each in self.declared_players]
        if self.bound is not None:
            data["bound"] = fraction_text(self.bound)
        if self.zones:
            data["zones"] = list(self.zones)
        return data

    def __repr__(self) -> str:
        parts = [
            counted(len(self.edges), "parallel link" if self.is_parallel_links else "edge"),
            counted(len(self.players), "player"),
        ]
        if self.bound is not None:
            parts.append(f"bound {short_text(self.bound)}")
        parts += (f"{name} = {short_text(value)}" for name, value in self.parameters.items())
        return f"<Game: {', '.join(parts)}>"


def require_game(value: object) -> None:
    """Refuse anything but a Game, such as the name of one or of its file."""
    if not isinstance(value, Game):
        raise InputError(
            f"expected a Game, not {kind_of(value)}; "
            "asrg.load_game(path) and asrg.builtin_game(name) return one"
        )


def require_single_trips(game: Game, method: str) -> None:
    """Refuse a player with several trips, in the name of a method."""
    for player in game.declared_players:
        if len(player.trips) > 1:
            raise InputError(f"player {quoted(player.id)}: {method} does not take several trips")


def require_no_road_features(game: Game, method: str) -> None:
    """Refuse several trips, nonatomic players, tolls and zones, in the name of a method."""
    require_single_trips(game, method)
    for player in game.declared_players:
        if player.nonatomic:
            raise InputError(
                f"player {quoted(player.id)}: {method} does not take nonatomic players"
            )
    for edge in game.edges:
        if edge.toll:
            raise InputError(f"edge {quoted(edge.id)}: {method} does not take tolls")
    if game.zones and not game.is_parallel_links:
        raise InputError(f"node {quoted(game.zones[0])}: {method} does not take zones")


def require_common_smooth_costs(game: Game, method: str) -> None:
    """Refuse road features, own costs, allowed edges and kinks within reach, for a method."""
    require_no_road_features(game, method)
    for edge in game.edges:
        if any(cost != edge.cost for cost in edge.costs.values()):
            raise InputError(f"edge {quoted(edge.id)}: {method} does not take players' own costs")
    for player in game.declared_players:
        if player.edges is not None and len(player.edges) < len(game.edges):
            raise InputError(f"player {quoted(player.id)}: {method} does not take allowed edges")
    kinks = {cost: cost.kinks for cost in {e.cost for e in game.edges if e.cost.pieces[1:]}}
    if any(kinks.values()):
        for edge, most in zip(game.edges, reach(game.edges, game.players, game.zones), strict=True):
            if (own := kinks.get(edge.cost)) and own[0] < most:
                raise InputError(
                    f"edge {quoted(edge.id)}: {method} does not take the kink "
                    f"at x = {short_text(own[0])}"
                )


def require_quotient_costs(game: Game, method: str) -> None:
    """Refuse by edge, in the name of a method, the costs that are no quotients of polynomials."""
    names = [
        quoted(edge.id)
        for edge in game.edges
        if any(
            not cost.is_polynomial and None in cost.quotients
            for cost in {id(cost): cost for cost in (edge.cost, *edge.costs.values())}.values()
        )
    ]
    if names:
        raise InputError(
            f"edge{'s' * (len(names) > 1)} {listed(names, 5)}: {method} {NOT_ALGEBRAIC}; "
            "`asrg solve` takes this game as it is"
        )


def _check_ids(members: Sequence[Edge | Player], noun: str) -> None:
    if not members:
        raise InputError(f"the game has no {noun}s")
    numbers_by_id: dict[str, int] = {}
    for number, member in enumerate(members, 1):
        if (first := numbers_by_id.setdefault(member.id, number)) != number:
            message = f"{noun} {quoted(member.id)}: duplicate id, on {noun}s {first} and {number}"
            twin = members[first - 1]
            if noun == "player" and (twin.source, twin.target) != (member.source, member.target):
                message += f"; {SEVERAL_PAIRS}"
            elif (twin.source, twin.target) == (member.target, member.source):
                message += f"; {UNDIRECTED}"
            raise InputError(message)


def _groups(declared: Sequence[Player]) -> dict[str, list[Player]]:
    """Return the individuals of each player with a count."""
    if sum(player.count or 0 for player in declared) > MAX_COUNT:
        raise InputError(f"the counts are past the size limit of {MAX_COUNT:,} players in all")
    groups = {player.id: individuals(player) for player in declared if player.count}
    taken = {player.id for player in declared} if groups else set()
    for name, members in groups.items():
        if twin := next((each.id for each in members if each.id in taken), None):
            raise InputError(
                f"player {quoted(twin)}: duplicate id, since the count of {quoted(name)} "
                "gives that name to one of its players"
            )
    return groups


def _everybody(declared: Sequence[Player], groups: dict[str, list[Player]]) -> tuple[Player, ...]:
    return tuple(each for own in declared for each in groups.get(own.id, (own,)))


def _spread_own_costs(
    edges: tuple[Edge, ...], players: Sequence[Player], groups: dict[str, list[Player]]
) -> tuple[Edge, ...]:
    """Give the own cost of a player with a count to each of its individuals who has none."""
    if not any(edge.costs for edge in edges):
        return edges
    known = dict.fromkeys([*groups, *(player.id for player in players)])
    names = {name: [each.id for each in members] for name, members in groups.items()}
    spread = []
    for edge in edges:
        costs: dict[str, Cost] = {}
        for name, cost in edge.costs.items():
            if name not in known:
                raise InputError(
                    f"edge {quoted(edge.id)}: costs: there is no player "
                    f"{quoted(name)}{suggestion(name, known)}"
                )
            costs |= dict.fromkeys(names.get(name, ()), cost)
        single = {name: cost for name, cost in edge.costs.items() if name not in groups}
        spread.append(with_own_costs(edge, costs | single) if costs else edge)
    return tuple(spread)


def _check_costs(
    edges: Sequence[Edge], players: Sequence[Player], zones: tuple[str, ...]
) -> tuple[str, ...]:
    """Refuse a cost of the wrong shape; return the ids of the edges that stay in doubt.

    Nearly every cost passes up to the total demand. Only the others need the edges' true reach.
    """
    ceiling = Fraction(sum(math.ceil(player.demand) * (player.count or 1) for player in players))
    suspects = [
        (index, owner, cost)
        for index, edge in enumerate(edges)
        for owner, cost in (("", edge.cost), *edge.costs.items())
        if not _passes(cost, ceiling)
    ]
    if not suspects:
        return ()
    # The players of one count reach as far as one player with their whole demand.
    players = [
        Player(p.id, edges=p.edges, trips=[(a, b, d * p.count) for a, b, d in p.trips])
        if p.count
        else p
        for p in players
    ]
    ends = {(each.source, each.target) for members in (edges, players) for each in members}
    if len(ends) == 1 and len(set(*ends)) == 2 and all(each.edges is None for each in players):
        reaches = [exact_sum(player.demand for player in players)] * len(edges)
    else:
        reaches = reach(edges, players, zones)
    assumed = {}
    for index, owner, cost in suspects:
        place = f"edge {quoted(edges[index].id)}"
        with located(f"{place}: cost for player {quoted(owner)}" if owner else place):
            if not check_shape(cost, reaches[index]):
                assumed[edges[index].id] = True
    return tuple(assumed)


def _passes(cost: Cost, limit: Fraction) -> bool:
    try:
        return check_shape(cost, limit)
    except InputError:
        return False
