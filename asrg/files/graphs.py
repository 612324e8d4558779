"""Games from networkx graphs, and graphs from games."""

from __future__ import annotations

import re
from collections.abc import Container, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, cast

from asrg.costs.cost import Cost
from asrg.costs.parameters import Derived
from asrg.errors import InputError
from asrg.files.documents import player_from_record
from asrg.files.keys import PLAYER_KEYS, TRIP_KEYS
from asrg.game import Edge, Game, Player, require_game
from asrg.messages import kind_of, located, quoted, suggestion, warn
from asrg.numbers.rationals import NumberLike, fraction_text
from asrg.outside import HARD_CAPACITY, REASONS
from asrg.records import Keys, key_named, read_keys

if TYPE_CHECKING:
    import networkx

_TUPLE_KEYS = ("id", "from", "to", "demand")


def from_networkx(
    graph: networkx.DiGraph[Any],
    players: Iterable[Player | Mapping[str, object] | tuple[object, ...]],
    *,
    cost: str = "cost",
    bound: NumberLike | None = None,
    parameters: Mapping[str, NumberLike] | None = None,
) -> Game:
    """Make a game from a DiGraph or MultiDiGraph whose edges have the attribute named by `cost`.

    A player is a Player, a tuple (id, source, target, demand), or a dictionary as in a game file.
    A node's name is its `str`. An edge's id is its attribute "id", or else "u->v", with "#key"
    added for a key other than 0 in a multigraph. Edges are sorted by their attribute "position".
    The attribute "costs" of an edge maps the ids of players to their own costs, and "toll" is its
    toll. A node whose attribute "zone" is True is a zone. Costs, tolls and demands may be formulas
    in the `parameters`.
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
    has_tolls = cost != "toll" and _are_numbers(
        [own["toll"] for *_, own in links if "toll" in own], parameters or {}
    )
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
                toll=attributes.get("toll", 0) if has_tolls else 0,
                parameters=parameters,
            )
        )
    ids = {edge.id for edge in edges}
    travellers = (_as_player(each, number, ids) for number, each in enumerate(players, 1))
    zones = [str(node) for node in graph if _is_true(graph.nodes[node].get("zone"))]
    return Game(edges, travellers, bound, zones=zones, parameters=parameters)


def _is_true(mark: object) -> bool:
    """Take Python's and numpy's True, and not the number or the name of a fare zone."""
    return str(mark) == "True"


def _are_numbers(tolls: list[object], parameters: Container[str]) -> bool:
    """Tell amounts from the "yes" and "no" that maps have under the same name."""
    if tolls and not any(
        re.search("[0-9]", str(toll)) or str(toll) in parameters for toll in tolls
    ):
        warn("the edges' attribute 'toll' is passed over, since it holds no numbers")
        return False
    return True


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


def _as_player(value: object, number: int, edge_ids: set[str]) -> Player:
    if isinstance(value, Player):
        return value
    if isinstance(value, tuple | list) and len(value) in (3, 4):
        value = dict(zip(_TUPLE_KEYS[-len(value) :], value, strict=True))
    with located(f"player {number}"):
        record = _with_named_nodes(value, PLAYER_KEYS)
        if isinstance(trips := record.get("trips"), list | tuple):
            record["trips"] = [_with_named_nodes(_as_trip(trip), TRIP_KEYS) for trip in trips]
        elif trips is None:
            read_keys(record, PLAYER_KEYS, required=("from", "to", "demand"))
    return player_from_record({"id": f"p{number}"} | record, edge_ids)


def _as_trip(value: object) -> object:
    is_row = isinstance(value, tuple | list) and len(value) == len(_TUPLE_KEYS) - 1
    return dict(zip(_TUPLE_KEYS[1:], cast(Any, value), strict=True)) if is_row else value


def _with_named_nodes(value: object, keys: Keys) -> dict[str, Any]:
    """Return a record in which each node, which may be any object, has become its name."""
    record: dict[str, Any] = read_keys(value, keys, required=())
    for end in "from", "to":
        if not isinstance(record.get(end), list | set | None):
            record[end] = str(record[end])
    return record


def to_networkx(game: Game) -> networkx.MultiDiGraph[str]:
    """Return the game's network, with each edge's id as its key.

    An edge has the attributes "id", "cost" (as a game file writes it) and "position", and "costs"
    and "toll" if it has those. A zone has the attribute "zone". So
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
            cost=_attribute(edge.cost),
            position=position,
        )
        if edge.costs:
            own = {player: _attribute(each) for player, each in edge.costs.items()}
            graph.edges[edge.source, edge.target, edge.id]["costs"] = own
        if (is_formula := isinstance(edge.toll, Derived)) or edge.toll:
            toll = edge.toll if is_formula else fraction_text(edge.toll)
            graph.edges[edge.source, edge.target, edge.id]["toll"] = toll
    graph.add_nodes_from(game.zones, zone=True)
    return graph


def _attribute(cost: Cost) -> object:
    """A cost with parameters stays an object, which knows their values."""
    return cost if cost.parameters else cost.written()
