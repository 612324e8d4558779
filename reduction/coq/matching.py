"""Find the gadget of an instance, and number the instance's game as Coq's H is numbered."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import networkx

from asrg.errors import InputError
from asrg.game import Edge, Game, Player
from asrg.network.legs import find_legs
from certificates.core.conclusions.instances import Instance
from gadget import BUILTIN_GAMES, builtin_game
from gadget.kkt.piecewise import curve_of
from reduction.building.instance import compose
from reduction.building.template import Template, template_of
from reduction.coq.gadgets import Gadget, NotCoveredError
from reduction.knowledge import Knowledge, all_equilibria

_OTHER_GAME = "the game is not exactly the one that `asrg reduce` builds"


@dataclass(frozen=True)
class Match:
    """The instance's `game`, with its edges and players in the order of `reduce`.

    That builds it from the `weights`, the `target` and the gadget whose equilibria are `known`,
    which has a `name` if it is built in.
    """

    game: Game
    weights: tuple[int, ...]
    target: Fraction
    name: str | None
    known: Knowledge
    template: Template


def match(game: Game, instance: Instance) -> Match:
    """Return how `reduce` builds the game, up to names and order, or raise NotCoveredError."""
    if any(weight.denominator > 1 for weight in instance.weights):
        raise NotCoveredError("the weights are not whole")
    if any(p.edges is not None and len(p.edges) < len(game.edges) for p in game.players):
        raise NotCoveredError("a player is barred from some edges")
    weights = tuple(map(int, instance.weights))
    for name, gadget in _candidates(game, instance):
        known = all_equilibria(gadget, time_limit=None)
        template = template_of(known.product)
        # A gadget with a symmetry that swaps f and g may have been read the other way round.
        for target in dict.fromkeys([instance.target, sum(weights) - instance.target]):
            if ordered := _in_order_of(compose(template, weights, target).game, game):
                return Match(ordered, weights, target, name, known, template)
    raise NotCoveredError(_OTHER_GAME)


def node_numbers(found: Match, gadget: Gadget) -> dict[str, int]:
    """Return the number that Construction.v gives to each node of the game."""
    inner, count = gadget.layout.nodes, len(found.weights)
    roads = [gadget.layout.game.edges[e] for e in gadget.kept]

    def node(layer: int, name: str) -> int:
        return layer * len(inner) + inner[name]

    ends = [(node(0, own.target), node(1, own.target)) for own in gadget.travellers]
    for i in range(count + 1):
        ends += [(node(1 + i, own.target), node(2 + i, own.source)) for own in gadget.travellers]
        ends += [(node(2 + i, e.source), node(2 + i, e.target)) for e in roads if i < count]
    numbers: dict[str, int] = {}
    for edge, (tail, head) in zip(found.game.edges, ends, strict=True):
        numbers |= {edge.source: tail, edge.target: head}
    return dict(sorted(numbers.items(), key=lambda item: item[1]))


def _candidates(game: Game, instance: Instance) -> Iterator[tuple[str | None, Game]]:
    """Yield the built-in gadgets with the game's demands, and then the game's own first copy."""
    demands = {player.demand for player in game.players}
    for name in BUILTIN_GAMES:
        if {player.demand for player in builtin_game(name).players} == demands:
            yield name, builtin_game(name)
    try:
        yield None, _first_copy(game, instance)
    except (InputError, IndexError):
        raise NotCoveredError(_OTHER_GAME) from None


def _first_copy(game: Game, instance: Instance) -> Game:
    """Return the first copy at weight 1, with the connectors that lead p and q in and out."""
    travellers = [p for p in game.players if p.id in instance.players]
    connectors, leads, players, entries = set[str](), list[Edge](), list[Player](), []
    for player, legs in zip(travellers, find_legs(game.edges, travellers), strict=True):
        path = [game.edges[leg.edges[0]] for leg in legs or ()]
        stride = max(1, (len(path) - 2) // len(instance.weights))
        connectors |= {edge.id for edge in path[1::stride]}
        way_in, way_out = path[1], path[1 + stride]
        leads += [way_in, way_out]
        players.append(Player(player.id, way_in.source, way_out.target, player.demand))
        entries.append(way_in.target)
    inside = [edge for edge in game.edges if edge.id not in connectors]
    graph = networkx.Graph([(edge.source, edge.target) for edge in inside])
    graph.add_nodes_from(entries)
    nodes = {node for entry in entries for node in networkx.node_connected_component(graph, entry)}
    edges = [
        Edge(edge.id, edge.source, edge.target, edge.cost.scaled(1 / instance.weights[0]))
        for edge in inside
        if edge.source in nodes
    ]
    local = [replace(player, edges=None) for player in game.players if player.source in nodes]
    return Game(edges + leads, local + players)


def _in_order_of(model: Game, game: Game) -> Game | None:
    """Return the game in the model's order, if the two differ in names and order alone."""
    if model.bound != game.bound:
        return None
    same = networkx.vf2pp_isomorphism(_graph(model), _graph(game), node_label="label")
    if not same:
        return None
    edges = [game.edges[same["edge", e][1]] for e in range(len(model.edges))]
    players = [game.players[same["player", i][1]] for i in range(len(model.players))]
    return Game(edges, players, game.bound)


def _graph(game: Game) -> networkx.DiGraph[Hashable]:
    """Return a graph in which each edge and each player is a labelled node between its ends."""
    graph: networkx.DiGraph[Hashable] = networkx.DiGraph()
    items: Sequence[tuple[Hashable, Edge | Player, Hashable]] = [
        *((("edge", e), own, _costs(own)) for e, own in enumerate(game.edges)),
        *((("player", i), own, own.demand) for i, own in enumerate(game.players)),
    ]
    for key, own, label in items:
        graph.add_nodes_from([own.source, own.target], label=None)
        graph.add_node(key, label=label)
        networkx.add_path(graph, [own.source, key, own.target])
    return graph


def _costs(edge: Edge) -> Hashable:
    return frozenset(curve_of(edge.id, cost) for cost in (edge.cost, *edge.costs.values()))
