"""A game: a directed multigraph with costs, and players who each route a demand across it."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from asrg.costs.cost import Cost, CostLike, as_cost
from asrg.costs.shape import check_shape
from asrg.errors import InputError
from asrg.legs import find_legs, reach
from asrg.messages import counted, kind_of, located, quoted, suggestion
from asrg.numbers.rationals import NumberLike, as_fraction, exact_sum, fraction_text, short_text

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Edge:
    """A directed edge. Each unit of flow on it pays the cost at the edge's total flow x."""

    id: str
    source: str
    target: str
    cost: Cost

    def __init__(self, id: str | int, source: str | int, target: str | int, cost: CostLike) -> None:
        _set_names(self, id, source, target)
        try:
            object.__setattr__(self, "cost", as_cost(cost))
        except InputError as error:
            raise InputError(f"edge {quoted(self.id)}: cost: {error}") from None

    def __repr__(self) -> str:
        return f"Edge{self.id, self.source, self.target, self.cost.written()}"


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Player:
    """A player, who splits a demand over the paths from a source to a target."""

    id: str
    source: str
    target: str
    demand: Fraction

    def __init__(
        self, id: str | int, source: str | int, target: str | int, demand: NumberLike
    ) -> None:
        _set_names(self, id, source, target)
        try:
            object.__setattr__(self, "demand", as_fraction(demand))
            if self.demand.numerator < 0:
                raise InputError(f"{short_text(self.demand)} is negative")
        except InputError as error:
            raise InputError(f"player {quoted(self.id)}: demand: {error}") from None

    def __repr__(self) -> str:
        return f"Player{self.id, self.source, self.target, fraction_text(self.demand)}"


@dataclass(frozen=True, init=False, repr=False)
class Game:
    """An atomic splittable routing game. Every Game is valid: the constructor refuses the rest.

    Ids are unique, every player can reach its target, and over the flows that can occur every
    cost is nonnegative, nondecreasing, convex and continuously differentiable. `assumed_convex`
    names the edges with a non-polynomial cost for which that was neither proved nor refuted.
    `bound` is the C of the decision problem.

    >>> Game([Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)], [Player("a", "s", "t", 1)])
    <Game: 2 parallel links, 1 player>
    """

    edges: tuple[Edge, ...]
    players: tuple[Player, ...]
    bound: Fraction | None = None
    is_parallel_links: bool = field(init=False, compare=False)
    assumed_convex: tuple[str, ...] = field(init=False, compare=False)

    def __init__(
        self, edges: Iterable[Edge], players: Iterable[Player], bound: NumberLike | None = None
    ) -> None:
        object.__setattr__(self, "edges", tuple(edges))
        object.__setattr__(self, "players", tuple(players))
        with located("bound"):
            object.__setattr__(self, "bound", None if bound is None else as_fraction(bound))
        _check_members(self.edges, Edge)
        _check_members(self.players, Player)
        ends = {(each.source, each.target) for each in self.edges + self.players}
        parallel = len(ends) == 1 and self.edges[0].source != self.edges[0].target
        object.__setattr__(self, "is_parallel_links", parallel)
        if not parallel:
            _check_routes(self)
        object.__setattr__(self, "assumed_convex", _check_costs(self))

    def __repr__(self) -> str:
        parts = [
            counted(len(self.edges), "parallel link" if self.is_parallel_links else "edge"),
            counted(len(self.players), "player"),
        ]
        if self.bound is not None:
            parts.append(f"bound {short_text(self.bound)}")
        return f"<Game: {', '.join(parts)}>"


def require_game(value: object) -> None:
    """Refuse anything but a Game, such as the name of one or of its file."""
    if not isinstance(value, Game):
        raise InputError(
            f"expected a Game, not {kind_of(value)}; "
            "asrg.load_game(path) and gadget.builtin_game(name) return one"
        )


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


def _check_members(members: Sequence[Edge | Player], kind: type) -> None:
    noun = kind.__name__.lower()
    if not members:
        raise InputError(f"the game has no {noun}s")
    numbers_by_id: dict[str, int] = {}
    for number, member in enumerate(members, 1):
        if not isinstance(member, kind):
            raise InputError(
                f"{noun} {number} must be an asrg.{kind.__name__}, not {kind_of(member)}"
            )
        if (first := numbers_by_id.setdefault(member.id, number)) != number:
            raise InputError(
                f"{noun} {quoted(member.id)}: duplicate id, on {noun}s {first} and {number}"
            )


def _check_routes(game: Game) -> None:
    nodes = {node: None for edge in game.edges for node in (edge.source, edge.target)}
    for player, legs in zip(game.players, find_legs(game.edges, game.players), strict=True):
        if legs is None:
            message = (
                f"player {quoted(player.id)}: its target {quoted(player.target)} "
                f"cannot be reached from its source {quoted(player.source)}"
            )
            for node in player.source, player.target:
                if node not in nodes:
                    message += f"; no edge touches {quoted(node)}{suggestion(node, nodes)}"
            raise InputError(message)


def _check_costs(game: Game) -> tuple[str, ...]:
    """Refuse a cost of the wrong shape; return the ids of the edges that stay in doubt.

    Nearly every cost passes up to the total demand. Only the others need the edges' true reach.
    """
    ceiling = Fraction(sum(math.ceil(player.demand) for player in game.players))
    suspects = [index for index, edge in enumerate(game.edges) if not _passes(edge.cost, ceiling)]
    if not suspects:
        return ()
    if game.is_parallel_links:
        reaches = [exact_sum(player.demand for player in game.players)] * len(game.edges)
    else:
        reaches = reach(game.edges, game.players)
    assumed = []
    for index in suspects:
        edge = game.edges[index]
        with located(f"edge {quoted(edge.id)}"):
            if not check_shape(edge.cost, reaches[index]):
                assumed.append(edge.id)
    return tuple(assumed)


def _passes(cost: Cost, limit: Fraction) -> bool:
    try:
        return check_shape(cost, limit)
    except InputError:
        return False
