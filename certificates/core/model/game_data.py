"""The checker's own reading of the data in a game file."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any

from certificates.core.model.costs import Cost
from certificates.core.model.expressions import parse
from certificates.core.model.games import Edge, Game, Player
from certificates.core.reading import (
    fields,
    is_number,
    items,
    number,
    place,
    quoted,
    require,
    table,
    text,
    written,
)

_REMARKS = dict.fromkeys(("name", "title", "description", "comment", "note", "remark"))
_ENDS = {"from": "s", "to": "t"}
_TRIP = {"from", "to", "demand"}
_KEYS_OF_VERSION_3 = {"zones", "toll", "trips", "nonatomic"}
_MOST_PLAYERS = 10**6


def read_game(data: Any, capacities: Any = None, version: int = 3) -> Game:
    """Return the game in the data of a game file. The capacities are tested with the costs."""
    edges, players, bound, zones, *_ = fields(
        data, "edges", "players", bound=None, zones=[], **_REMARKS
    )
    records = [*map(table, items(edges)), *map(table, items(players))]
    newer = _KEYS_OF_VERSION_3.intersection(key for own in (data, *records) for key in own)
    require(version >= 3 or not newer, f"{min(newer, default='')!r} needs format version 3")
    require(
        len({end in own or "trips" in own for own in records for end in _ENDS}) <= 1,
        "some of the fields 'from' and 'to' are missing, but not all",
    )
    capacity = {} if capacities is None else {e: number(c) for e, c in table(capacities).items()}
    names = [_id(record) for record in edges]
    every_edge = frozenset(names)
    require(len(every_edge) == len(names), "two edges have the same id")
    require(capacity.keys() <= every_edge, "an edge with a capacity is unknown")
    game = Game({}, {}, None if bound is None else _constant(bound))
    members: dict[str, list[str]] = {}  # For each id in the list, the players that it stands for
    for record in players:
        with place(f"player {quoted(name := _id(record))}"):
            own = _members(name, record.get("count"), _MOST_PLAYERS - len(game.players))
            is_new = all(known.keys().isdisjoint([name, *own]) for known in (members, game.players))
            require(is_new, "two players have the same id")
            members[name] = own
            game.players.update(dict.fromkeys(own, _player(record, every_edge)))
    for name, record in zip(names, edges, strict=True):
        with place(f"edge {quoted(name)}"):
            game.edges[name] = _edge(record, capacity.get(name), members, game.players)
    return replace(game, zones=frozenset(map(_word, items(zones))))


def _id(record: dict[str, Any]) -> str:
    require("id" in record, "the field 'id' is missing")
    return _word(record["id"])


def _members(name: str, count: Any, most: int) -> list[str]:
    if count is None:
        return [name]
    size = _constant(count)
    require(size.denominator == 1 and 1 <= size <= most, "a count is not from 1 to a million")
    return [f"{name}_{k + 1}" for k in range(size.numerator)]


def _player(record: dict[str, Any], every_edge: frozenset[str]) -> Player:
    """Trips between the same two nodes are added up, and a list of all edges is no list."""
    optional = {"edges": None, "nonatomic": False, "count": None, **_REMARKS}
    if "trips" in record:
        _, listed, allowed, nonatomic, *_ = fields(record, "id", "trips", **optional)
    else:
        _, demand, source, target, allowed, nonatomic, *_ = fields(
            record, "id", "demand", **_ENDS, **optional
        )
        listed = [{"from": source, "to": target, "demand": demand}]
    trips: dict[tuple[str, str], Fraction] = {}
    for trip in items(listed):
        require(type(trip) is dict and trip.keys() == _TRIP, "a trip has from, to and demand")
        ends, demand = (_word(trip["from"]), _word(trip["to"])), _constant(trip["demand"])
        require(demand.numerator >= 0, "the demand is negative")
        trips[ends] = trips[ends] + demand if ends in trips else demand
    require(trips, "the list of trips is empty")
    require(isinstance(nonatomic, bool), "'nonatomic' is not true or false")
    usable = every_edge if allowed is None else frozenset(map(_word, items(allowed)))
    require(allowed is None or usable <= every_edge, "an allowed edge is unknown")
    return Player(trips, usable if len(usable) < len(every_edge) else None, nonatomic)


def _edge(
    record: dict[str, Any],
    capacity: Fraction | None,
    members: dict[str, list[str]],
    players: dict[str, Player],
) -> Edge:
    """A cost for one player of a count overrides a cost for them all."""
    _, common, own, toll, tail, head, *_ = fields(
        record, "id", "cost", costs={}, toll=0, **_ENDS, **_REMARKS
    )
    cost = _cost(common, capacity)
    known = (key in members or key in players for key in table(own))
    require(all(known), "a cost is for an unknown player")
    costs = {key: _cost(entry, capacity) for key, entry in own.items()}
    paid = {each: theirs for key, theirs in costs.items() for each in members.get(key, ())}
    paid |= {key: theirs for key, theirs in costs.items() if key in players}
    require(_constant(toll) >= 0, "the toll is negative")
    differing = {player: theirs for player, theirs in paid.items() if theirs != cost}
    return Edge(_word(tail), _word(head), cost, differing or None, _constant(toll))


def _word(data: Any) -> str:
    if type(data) is str:
        return data
    return written(data) if type(data) is int else text(data)


def _constant(data: Any) -> Fraction:
    return _value(_word(data))


@lru_cache(maxsize=2**16)  # A table of trips repeats its numbers.
def _value(expression: str) -> Fraction:
    if is_number(expression):
        return number(expression)
    function = parse(expression)
    require(function.is_constant, f"{quoted(expression)} is not a number")
    return function.value(Fraction(0))


def _cost(data: Any, capacity: Fraction | None) -> Cost:
    *inner, last = data if isinstance(data, list) and data else [{"cost": data}]
    pairs = [fields(piece, "upto", "cost") for piece in inner]
    breakpoints = tuple(_constant(upto) for upto, _ in pairs)
    require(
        all(a < b for a, b in pairwise((Fraction(0), *breakpoints))),
        "the breakpoints do not increase from 0",
    )
    expressions = [expression for _, expression in pairs] + fields(last, "cost")
    return Cost(breakpoints, tuple(parse(_word(each)) for each in expressions), capacity)
