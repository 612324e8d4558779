"""The members of a game: edges with their costs, and players with their demands."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from typing import Any

from asrg.costs.cost import Cost, CostLike, as_cost
from asrg.costs.parameters import using
from asrg.errors import InputError
from asrg.limits import MAX_COUNT
from asrg.messages import kind_of, located, quoted
from asrg.network.names import as_name as as_name
from asrg.network.trips import Trip, as_amount, as_trips
from asrg.numbers.rationals import (
    NumberLike,
    as_fraction,
    exact_sum,
    fraction_text,
    is_infinite,
    short_text,
)
from asrg.outside import NONATOMIC, SEVERAL_PAIRS

_NO_TOLL = Fraction(0)
_SHOWN_TRIPS = 5  # A player's repr stays one line, however many trips it has.


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Edge:
    """A directed edge. Each unit of flow on it pays the cost at the edge's total flow x.

    `costs` maps the id of a player to the cost that it pays in place of `cost`. Each unit also
    pays the `toll`, which is a transfer and so no part of the total cost. All three may be formulas
    in the `parameters`.
    """

    id: str
    source: str
    target: str
    cost: Cost
    costs: Mapping[str, Cost] = field(hash=False)
    toll: Fraction

    def __init__(
        self,
        id: str | int,
        source: str | int,
        target: str | int,
        cost: CostLike,
        costs: Mapping[Any, CostLike] | None = None,
        *,
        toll: NumberLike = 0,
        parameters: Mapping[str, NumberLike] | None = None,
    ) -> None:
        if parameters is not None:
            with using(parameters):
                Edge.__init__(self, id, source, target, cost, costs, toll=toll)
            return
        _set_names(self, id=id, source=source, target=target)
        try:
            object.__setattr__(self, "cost", as_cost(cost))
        except InputError as error:
            raise InputError(f"edge {quoted(self.id)}: cost: {error}") from None
        try:
            object.__setattr__(self, "costs", {} if costs is None else _own_costs(costs))
        except InputError as error:
            raise InputError(f"edge {quoted(self.id)}: {error}") from None
        try:
            untolled = type(toll) is int and toll == 0
            object.__setattr__(self, "toll", _NO_TOLL if untolled else as_amount(toll))
        except InputError as error:
            raise InputError(f"edge {quoted(self.id)}: toll: {error}") from None

    def cost_for(self, player: str) -> Cost:
        """Return the cost of the player of this id, without the toll: its own, or else `cost`."""
        return self.costs.get(player, self.cost)

    def __repr__(self) -> str:
        own = {player: cost.written() for player, cost in self.costs.items()}
        text = f"Edge{self.id, self.source, self.target, self.cost.written()}"[:-1]
        text += f", costs={own}" if own else ""
        return text + (f", toll={fraction_text(self.toll)!r})" if self.toll else ")")


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Player:
    """A player, who splits a demand over the paths from a source to a target.

    A fleet is one player with several `trips`, each (source, target, demand), which it routes so
    that their joint cost is least. Its `demand` is their sum, and its `source` and `target` are "".
    A `nonatomic` player is a crowd of selfish drivers, each too small to affect a cost.

    `edges` holds the ids of the only edges that it may use, or is None. With a `count` of N it
    stands for N identical players, which a Game lists as ID_1 to ID_N. A demand may be a formula
    in the `parameters`.
    """

    id: str
    source: str
    target: str
    demand: Fraction
    edges: tuple[str, ...] | None
    count: int | None
    nonatomic: bool
    trips: tuple[Trip, ...] = field(init=False)  # So that `replace(player, demand=...)` works.

    def __init__(
        self,
        id: str | int,
        source: str | int | None = None,
        target: str | int | None = None,
        demand: NumberLike | None = None,
        edges: Iterable[str | int] | None = None,
        count: int | str | None = None,
        *,
        trips: Iterable[tuple[Any, Any, Any]] | None = None,
        nonatomic: bool = False,
        parameters: Mapping[str, NumberLike] | None = None,
    ) -> None:
        if parameters is not None:
            with using(parameters):
                Player.__init__(
                    self, id, source, target, demand, edges, count, trips=trips, nonatomic=nonatomic
                )
            return
        if any(isinstance(each, list | set | dict) for each in (source, target, demand)):
            raise InputError(f"player {quoted(str(id))}: {SEVERAL_PAIRS}")
        assign = object.__setattr__
        if trips is None:
            _set_names(self, id=id, source=source, target=target)
        else:
            _set_names(self, id=id)
        key = "demand" if trips is None else "trips"
        try:
            if trips is None:
                assign(self, "demand", as_amount(demand))
                assign(self, "trips", (Trip(self.source, self.target, self.demand),))
            elif any(each is not None for each in (source, target, demand)):
                raise InputError("give either trips, or a source, a target and a demand")
            else:
                _set_trips(self, as_trips(trips))
            key = "edges"
            assign(self, "edges", None if edges is None else allowed_edges(edges))
            key = "nonatomic"
            if not isinstance(nonatomic, bool):
                raise InputError(f"expected true or false, not {kind_of(nonatomic)}")
            assign(self, "nonatomic", nonatomic)
            key = "count"
            if nonatomic and count is not None:
                raise InputError("a nonatomic player is a crowd already; give its whole demand")
            assign(self, "count", None if count is None else _as_count(count))
        except InputError as error:
            raise InputError(f"player {quoted(self.id)}: {key}: {error}") from None

    def __repr__(self) -> str:
        shown = [(*trip[:2], fraction_text(trip.demand)) for trip in self.trips[:_SHOWN_TRIPS]]
        if len(self.trips) == 1:
            text = f"Player{self.id, *shown[0]}"[:-1]
        elif len(self.trips) == len(shown):
            text = f"Player({self.id!r}, trips={shown}"
        else:
            text = f"Player({self.id!r}, trips=<{len(self.trips):,} trips>"
        text += "" if self.edges is None else f", edges={list(self.edges)}"
        text += ", nonatomic=True" if self.nonatomic else ""
        return text + (")" if self.count is None else f", count={self.count})")


def _set_trips(player: Player, trips: tuple[Trip, ...]) -> None:
    source, target = trips[0][:2] if len(trips) == 1 else ("", "")
    object.__setattr__(player, "trips", trips)
    object.__setattr__(player, "source", source)
    object.__setattr__(player, "target", target)
    object.__setattr__(
        player,
        "demand",
        trips[0].demand if len(trips) == 1 else exact_sum(trip.demand for trip in trips),
    )


class _EdgeIds(tuple[str, ...]):
    """Ids that have been checked, so that many players can share one long list at no cost."""

    __slots__ = ()


def allowed_edges(ids: object) -> tuple[str, ...]:
    """Return the ids of a player's allowed edges, each once."""
    if isinstance(ids, _EdgeIds):
        return ids
    if isinstance(ids, str | bytes | Mapping) or not isinstance(ids, Iterable):
        raise InputError(f"expected a list of the ids of edges, not {kind_of(ids)}")
    if isinstance(ids, list) and set(map(type, ids)) == {str}:
        return _checked_ids(tuple(ids))
    names = dict.fromkeys(map(as_name, ids))
    return _EdgeIds(sorted(names) if isinstance(ids, set | frozenset) else names)


@lru_cache(maxsize=16)
def _checked_ids(ids: tuple[str, ...]) -> tuple[str, ...]:
    """In a saved road network, all the players of one origin repeat one long list."""
    return allowed_edges(ids)


def individuals(player: Player) -> list[Player]:
    """Return the players that one stands for: itself, or ID_1 to ID_N if it has a count."""
    if player.count is None:
        return [player]
    copies = list(map(object.__new__, repeat(Player, player.count)))  # One check serves for all.
    columns: dict[str, Iterable[object]] = {
        **{each.name: repeat(getattr(player, each.name)) for each in fields(Player)},
        "id": (f"{player.id}_{number + 1}" for number in range(player.count)),
        "count": repeat(None),
    }
    for name, values in columns.items():  # A loop in Python takes seconds for a million.
        deque(map(vars(Player)[name].__set__, copies, values), maxlen=0)
    return copies


def with_own_costs(edge: Edge, costs: dict[str, Cost]) -> Edge:
    """Return the edge with other own costs, whose names have been checked."""
    copy = Edge(edge.id, edge.source, edge.target, edge.cost, toll=edge.toll)
    object.__setattr__(copy, "costs", costs)
    return copy


def _set_names(member: Edge | Player, **names: object) -> None:
    try:
        for key, name in names.items():
            object.__setattr__(member, key, as_name(name))
    except InputError as error:
        which = quoted(member.id) if hasattr(member, "id") else "id"
        raise InputError(f"{type(member).__name__.lower()} {which}: {error}") from None


def _own_costs(costs: object) -> dict[str, Cost]:
    if not isinstance(costs, Mapping):
        raise InputError(
            f"'costs' must map the ids of players to their own costs, not be {kind_of(costs)}; "
            "the cost for everybody goes under 'cost'"
        )
    own = {}
    for key, cost in costs.items():
        with located("costs"):
            player = as_name(key)
        with located(f"cost for player {quoted(player)}"):
            if player in own:
                raise InputError("it is given twice")
            own[player] = as_cost(cost)
    return own


def _as_count(value: object) -> int:
    if is_infinite(value):
        raise InputError(NONATOMIC)
    count = as_fraction(value)
    if count.denominator != 1 or count < 1:
        raise InputError(f"{short_text(count)} is not a whole number of at least 1")
    if count > MAX_COUNT:
        raise InputError(f"it is past the size limit of {MAX_COUNT:,} players")
    return count.numerator
