"""The checker's own reading of a game."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from certificates.core.model.costs import Cost
from certificates.core.model.expressions import parse
from certificates.core.reading import (
    fields,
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
_MOST_PLAYERS = 10**6


@dataclass(frozen=True)
class Game:
    """Edges as id: (tail, head, cost), players as id: (source, target, demand), and a bound.

    `own[edge][player]` is a cost that differs from the edge's. A player in `allowed` may use
    only some of the edges.
    """

    edges: dict[str, tuple[str, str, Cost]]
    players: dict[str, tuple[str, str, Fraction]]
    bound: Fraction | None
    own: dict[str, dict[str, Cost]] = field(default_factory=dict)
    allowed: dict[str, frozenset[str]] = field(default_factory=dict)

    def cost(self, player: str, edge: str) -> Cost:
        """Return what the player pays per unit on the edge."""
        return self.own.get(edge, {}).get(player, self.edges[edge][2])


def read_game(data: Any, capacities: Any = None) -> Game:
    """Return the game in the data of a game file. The capacities are tested with the costs."""
    edges, players, bound, *_ = fields(data, "edges", "players", bound=None, **_REMARKS)
    game = Game({}, {}, None if bound is None else _constant(bound))
    capacity = {} if capacities is None else {e: number(c) for e, c in table(capacities).items()}
    members: dict[str, list[str]] = {}
    for record in items(players):
        name, demand, allowed, count, source, target, *_ = fields(
            record, "id", "demand", edges=None, count=None, **_ENDS, **_REMARKS
        )
        with place(f"player {quoted(_word(name))}"):
            names = _members(_word(name), count, _MOST_PLAYERS - len(game.players))
            group = {each: [each] for each in names} | {_word(name): names}
            require(members.keys().isdisjoint(group), "two players have the same id")
            members |= group
            require(_constant(demand) >= 0, "the demand is negative")
            game.players.update(
                dict.fromkeys(names, (_word(source), _word(target), _constant(demand)))
            )
            if allowed is not None:
                game.allowed.update(dict.fromkeys(names, frozenset(map(_word, items(allowed)))))
    for record in items(edges):
        name, common, own, tail, head, *_ = fields(
            record, "id", "cost", costs={}, **_ENDS, **_REMARKS
        )
        with place(f"edge {quoted(name := _word(name))}"):
            require(name not in game.edges, "two edges have the same id")
            game.edges[name] = (_word(tail), _word(head), _cost(common, capacity.get(name)))
            require(table(own).keys() <= members.keys(), "a cost is for an unknown player")
            costs = {key: _cost(entry, capacity.get(name)) for key, entry in own.items()}
            paid = {each: cost for key, cost in costs.items() for each in members[key]}
            paid |= {key: cost for key, cost in costs.items() if key in game.players}
            if differing := {p: cost for p, cost in paid.items() if cost != game.edges[name][2]}:
                game.own[name] = differing
    require(
        len({end in record for record in edges + players for end in _ENDS}) <= 1,
        "some of the fields 'from' and 'to' are missing, but not all",
    )
    require(
        all(named <= game.edges.keys() for named in {frozenset(capacity), *game.allowed.values()}),
        "an allowed edge, or one with a capacity, is unknown",
    )
    return game


def require_same_game(proved: Game, given: Game) -> None:
    """Reject unless the two have the same edges and players, in whatever order."""

    def members(game: Game) -> dict[str, Any]:
        edges = frozenset(game.edges)
        return {
            **{f"edge {e!r}": (data, game.own.get(e)) for e, data in game.edges.items()},
            **{f"player {p!r}": (d, game.allowed.get(p, edges)) for p, d in game.players.items()},
        }

    ours, theirs = members(proved), members(given)
    for name in sorted([*ours, *theirs], key=lambda name: name.startswith("player")):
        require(
            ours.get(name) == theirs.get(name),
            f"the certificate is about another game: {name[:70]} differs",
        )


def _members(name: str, count: Any, most: int) -> list[str]:
    if count is None:
        return [name]
    size = _constant(count)
    require(size.denominator == 1 and 1 <= size <= most, "a count is not from 1 to a million")
    return [f"{name}_{k + 1}" for k in range(size.numerator)]


def _word(data: Any) -> str:
    return written(data) if type(data) is int else text(data)


def _constant(data: Any) -> Fraction:
    function = parse(_word(data))
    require(function.is_constant, f"{quoted(data)} is not a number")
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
