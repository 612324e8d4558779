"""Games from networkx graphs, and graphs from games."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, cast

from asrg.errors import InputError
from asrg.files.keys import PLAYER_KEYS
from asrg.game import Edge, Game, Player, require_game
from asrg.messages import kind_of, located, quoted, suggestion, warn
from asrg.numbers.rationals import NumberLike
from asrg.outside import HARD_CAPACITY, REASONS
from asrg.records import key_named, read_keys

if TYPE_CHECKING:
    import networkx

_TUPLE_KEYS = ("id", "from", "to", "demand")


def from_networkx(
    graph: networkx.DiGraph[Any],
    players: Iterable[Player | Mapping[str, object] | tuple[object, ...]],
    *,
    cost: str = "cost",
    bound: NumberLike | None = None,
) -> Game:
    """Make a game from a DiGraph or MultiDiGraph whose edges have the attribute named by `cost`.

    A player is a Player, a tuple (id, source, target, demand), or a dictionary as in a game file.
    A node's name is its `str`. An edge's id is its attribute "id", or else "u->v", with "#key"
    added for a key other than 0 in a multigraph. Edges are sorted by their attribute "position".
    The attribute "costs" of an edge maps the ids of players to their own costs.
    """
    import networkx

    if not isinstance(graph, networkx.Graph):
        raise InputError(f"expected a networkx graph, not {kind_of(graph)}")
    if not graph.is_directed():
        raise InputError(
            "the graph is undirected, and undirected edges are outside the model; "
            "graph.to_directed() gives each edge two directions, each with a flow of its own"
        )
    _check_names(graph)
    links: list[Any] = list(networkx.MultiDiGraph(graph).edges(keys=True, data=True))
    if all(isinstance(attributes.get("position"), int) for *_, attributes in links):
        links.sort(key=lambda link: link[3]["position"])
    _warn_of_attributes({str(name) for *_, own in links for name in own} - {cost})
    edges = []
    for source, target, key, attributes in links:
        name = attributes.get("id", f"{source}->{target}{'' if key == 0 else f'#{key}'}")
        if cost not in attributes:
            close = suggestion(cost, map(str, attributes))
            raise InputError(f"edge {quoted(str(name))}: it has no attribute {quoted(cost)}{close}")
        edges.append(
            Edge(
                name,
                str(source),
                str(target),
                attributes[cost],
                attributes.get("costs") if cost != "costs" else None,
            )
        )
    return Game(edges, [_as_player(each, number) for number, each in enumerate(players, 1)], bound)


def _warn_of_attributes(names: set[str]) -> None:
    """Graphs carry attributes for many purposes, so only those that seem meant for us count."""
    for name in sorted(names - {"cost", "costs"}):
        if key_named(name, REASONS) == HARD_CAPACITY:
            warn(f"the edges' attribute {quoted(name)} is passed over: {HARD_CAPACITY}")
        elif "cost" in name.casefold():
            warn(
                f"the edges' attribute {quoted(name)} is passed over; "
                "players' own costs go in a dictionary named 'costs'"
            )


def _check_names(nodes: Iterable[Hashable]) -> None:
    names: set[str] = set()
    for name in map(str, nodes):
        if name in names:
            raise InputError(f"two different nodes have the name {quoted(name)}")
        names.add(name)


def _as_player(value: object, number: int) -> Player:
    if isinstance(value, Player):
        return value
    if isinstance(value, tuple | list) and len(value) in (3, 4):
        value = dict(zip(_TUPLE_KEYS[-len(value) :], value, strict=True))
    with located(f"player {number}"):
        fields: dict[str, Any] = read_keys(value, PLAYER_KEYS, required=("from", "to", "demand"))
    name = fields.get("id", f"p{number}")
    source, target = (
        end if isinstance(end, list | set) else str(end) for end in (fields["from"], fields["to"])
    )
    return Player(
        name,
        cast(str, source),
        cast(str, target),
        fields["demand"],
        fields.get("edges"),
        fields.get("count"),
    )


def to_networkx(game: Game) -> networkx.MultiDiGraph[str]:
    """Return the game's network, with each edge's id as its key.

    An edge has the attributes "id", "cost" (as a game file writes it) and "position", and "costs"
    if players have their own, so that
    `from_networkx(to_networkx(game), game.players, bound=game.bound)` is the game again.
    """
    import networkx

    require_game(game)
    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    for position, edge in enumerate(game.edges):
        graph.add_edge(
            edge.source,
            edge.target,
            edge.id,
            id=edge.id,
            cost=edge.cost.written(),
            position=position,
        )
        if edge.costs:
            own = {player: each.written() for player, each in edge.costs.items()}
            graph.edges[edge.source, edge.target, edge.id]["costs"] = own
    return graph
