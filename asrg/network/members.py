"""The members of a game: edges with their costs, and players with their demands."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

from asrg.costs.cost import Cost, CostLike, as_cost
from asrg.errors import InputError
from asrg.limits import MAX_COUNT
from asrg.messages import kind_of, located, quoted
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text, is_infinite, short_text
from asrg.outside import NONATOMIC, SEVERAL_PAIRS

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Edge:
    """A directed edge. Each unit of flow on it pays the cost at the edge's total flow x.

    `costs` maps the id of a player to the cost that it pays in place of `cost`.
    """

    id: str
    source: str
    target: str
    cost: Cost
    costs: Mapping[str, Cost] = field(hash=False)

    def __init__(
        self,
        id: str | int,
        source: str | int,
        target: str | int,
        cost: CostLike,
        costs: Mapping[Any, CostLike] | None = None,
    ) -> None:
        _set_names(self, id, source, target)
        try:
            object.__setattr__(self, "cost", as_cost(cost))
        except InputError as error:
            raise InputError(f"edge {quoted(self.id)}: cost: {error}") from None
        try:
            object.__setattr__(self, "costs", {} if costs is None else _own_costs(costs))
        except InputError as error:
            raise InputError(f"edge {quoted(self.id)}: {error}") from None

    def cost_for(self, player: str) -> Cost:
        """Return the cost that the player of this id pays here: its own, or else `cost`."""
        return self.costs.get(player, self.cost)

    def __repr__(self) -> str:
        own = {player: cost.written() for player, cost in self.costs.items()}
        text = f"Edge{self.id, self.source, self.target, self.cost.written()}"
        return f"{text[:-1]}, costs={own})" if own else text


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Player:
    """A player, who splits a demand over the paths from a source to a target.

    `edges` holds the ids of the only edges that it may use, or is None. With a `count` of N it
    stands for N identical players, which a Game lists as ID_1 to ID_N.
    """

    id: str
    source: str
    target: str
    demand: Fraction
    edges: tuple[str, ...] | None
    count: int | None

    def __init__(
        self,
        id: str | int,
        source: str | int,
        target: str | int,
        demand: NumberLike,
        edges: Iterable[str | int] | None = None,
        count: int | str | None = None,
    ) -> None:
        if any(isinstance(each, list | set | dict) for each in (source, target, demand)):
            raise InputError(f"player {quoted(str(id))}: {SEVERAL_PAIRS}")
        _set_names(self, id, source, target)
        key = "demand"
        try:
            object.__setattr__(self, "demand", as_fraction(demand))
            if self.demand.numerator < 0:
                raise InputError(f"{short_text(self.demand)} is negative")
            key = "edges"
            object.__setattr__(self, "edges", None if edges is None else allowed_edges(edges))
            key = "count"
            object.__setattr__(self, "count", None if count is None else _as_count(count))
        except InputError as error:
            raise InputError(f"player {quoted(self.id)}: {key}: {error}") from None

    def __repr__(self) -> str:
        text = f"Player{self.id, self.source, self.target, fraction_text(self.demand)}"[:-1]
        text += "" if self.edges is None else f", edges={list(self.edges)}"
        return text + (")" if self.count is None else f", count={self.count})")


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
    copies, assign = [], object.__setattr__
    for number in range(1, player.count + 1):
        copy = object.__new__(Player)  # Its fields were checked once for all.
        assign(copy, "id", f"{player.id}_{number}")
        assign(copy, "source", player.source)
        assign(copy, "target", player.target)
        assign(copy, "demand", player.demand)
        assign(copy, "edges", player.edges)
        assign(copy, "count", None)
        copies.append(copy)
    return copies


def with_own_costs(edge: Edge, costs: dict[str, Cost]) -> Edge:
    """Return the edge with other own costs, whose names have been checked."""
    copy = Edge(edge.id, edge.source, edge.target, edge.cost)
    object.__setattr__(copy, "costs", costs)
    return copy


def as_name(value: object) -> str:
    """Return the name of an edge, a player or a node: one line of text, or an integer."""
    if isinstance(value, str):
        if _CONTROL.search(value):
            raise InputError(f"the name {quoted(value)} holds a control character")
        if not value.strip():
            raise InputError("a name is empty")
        return str(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return fraction_text(int(value))
    raise InputError(f"a name must be text or an integer, not {kind_of(value)}")


def _set_names(member: Edge | Player, id: object, source: object, target: object) -> None:
    try:
        object.__setattr__(member, "id", as_name(id))
        object.__setattr__(member, "source", as_name(source))
        object.__setattr__(member, "target", as_name(target))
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
