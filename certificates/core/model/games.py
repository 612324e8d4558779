"""A game as the checker sees it, and the one definition of "the same game".

A field with a default widens the model. `require_same_game` compares every field, and
`require_covered` refuses any that an argument does not name, so a new one cannot be overlooked.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from fractions import Fraction
from functools import cached_property

from certificates.core.model.costs import Cost
from certificates.core.reading import quoted, require


@dataclass(frozen=True)
class Edge:
    """A directed edge. `own_costs` has each player whose cost differs from `cost`.

    Everyone also pays the `toll`, which is not negative and is no part of the total cost.
    """

    tail: str
    head: str
    cost: Cost
    own_costs: Mapping[str, Cost] | None = None
    toll: Fraction = Fraction(0)

    @property
    def ends(self) -> tuple[str, str]:
        """Its tail and its head."""
        return self.tail, self.head

    def cost_for(self, player: str) -> Cost:
        """Return the player's cost per unit, without the toll."""
        return self.own_costs.get(player, self.cost) if self.own_costs else self.cost

    def charge(self, player: str) -> Cost:
        """Return what the player pays per unit: its cost and the toll."""
        cost = self.cost_for(player)
        if self.toll and cost not in self._charges:
            self._charges[cost] = cost.plus(self.toll)
        return self._charges[cost] if self.toll else cost

    @cached_property
    def _charges(self) -> dict[Cost, Cost]:
        return {}


@dataclass(frozen=True)
class Player:
    """`trips` maps each (source, target) to its demand, which may be 0.

    `allowed_edges` is None if the player may use every edge, however its file said so.
    """

    trips: Mapping[tuple[str, str], Fraction]
    allowed_edges: frozenset[str] | None = None
    nonatomic: bool = False

    @cached_property
    def demand(self) -> Fraction:
        """The demand of all its trips."""
        return sum(self.trips.values(), Fraction(0))

    @property
    def nu(self) -> Fraction:
        """The ν of its marginal cost."""
        return Fraction(0 if self.nonatomic else 1)


@dataclass(frozen=True)
class Game:
    """Edges and players by their ids. A path may start or end at a zone, but not pass through."""

    edges: dict[str, Edge]
    players: dict[str, Player]
    bound: Fraction | None
    zones: frozenset[str] = frozenset()

    def may_use(self, player: str, source: str, edge: str) -> bool:
        """Return whether a path of the player from that source may have the edge."""
        allowed, tail = self.players[player].allowed_edges, self.edges[edge].tail
        return (allowed is None or edge in allowed) and (tail == source or tail not in self.zones)


def require_same_game(proved: Game, given: Game) -> None:
    """Reject unless the two are equal in every field but the bound, in whatever order."""
    same = replace(proved, bound=None) == replace(given, bound=None)
    require(same, f"the certificate is about another game: {same or _difference(proved, given)}")


def require_covered(game: Game, argument: str, *covered: str) -> None:
    """Reject a game in which any field has left its default, unless the argument covers it."""
    for where, record in _records(game):
        for each in fields(record):
            plain = each.default is MISSING or getattr(record, each.name) == each.default
            require(
                plain or each.name in covered, f"{argument} does not cover {where}{each.name!r}"
            )


def _records(game: Game) -> Iterator[tuple[str, Game | Edge | Player]]:
    yield "", game
    for kind, records in (("edge", game.edges), ("player", game.players)):
        distinct = {id(record): name for name, record in reversed(records.items())}
        for name in reversed(distinct.values()):  # The players of a count share one record.
            yield f"{kind} {quoted(name)} with ", records[name]


def _difference(ours: Game, theirs: Game) -> str:
    """Name the first edge, player or other field in which two unequal games differ."""
    for kind, a, b in (
        ("edge", ours.edges, theirs.edges),
        ("player", ours.players, theirs.players),
    ):
        for name in (name for name in [*a, *b] if a.get(name) != b.get(name)):
            return f"{kind} {quoted(name)} differs"
    names = (each.name for each in fields(ours) if each.name != "bound")
    return next(f"its {n} differ" for n in names if getattr(ours, n) != getattr(theirs, n))
