"""A game as Coq sees it: numbered nodes, each player's legs, and the parts that they link."""

from __future__ import annotations

from dataclasses import dataclass

import networkx
from flint import fmpq
from networkx.utils import UnionFind

from asrg.errors import InputError
from asrg.game import Edge, Game, Player
from asrg.messages import quoted
from asrg.network.legs import Leg as GameLeg
from asrg.network.legs import find_legs, reach
from asrg.numbers.rationals import short_text, to_fmpq
from gadget.kkt.parts import Leg, Part
from gadget.kkt.piecewise import ZERO, Curve, curve_of

MOST_FLOWS = 2000


@dataclass(frozen=True)
class Route:
    """A player's barred edges and its legs' ends, with heights that no allowed edge climbs.

    An allowed edge is level exactly when one of the player's paths holds it.
    """

    barred: list[int]
    cuts: list[int]
    heights: list[int]


@dataclass(frozen=True)
class Region:
    """A part and its place in the game. Unlike the audit's parts, it holds legs of one edge too.

    The part's edge e is the game's `edges[e]`, and leg j belongs to the player `owners[j]`. Its
    node v is the layout's `nodes[v]`, and these are in increasing order.
    """

    part: Part
    edges: list[int]
    owners: list[int]
    nodes: list[int]
    player_count: int

    @property
    def has_choice(self) -> bool:
        """Whether some leg has more than one path."""
        return any(len(leg.edges) > 1 for leg in self.part.legs)


@dataclass(frozen=True)
class Layout:
    """`nodes` numbers the nodes so that every edge leads upwards. The regions divide the edges."""

    game: Game
    nodes: dict[str, int]
    curves: list[Curve]
    routes: list[Route]
    regions: list[Region]


def lay_out(game: Game) -> Layout:
    """Return the layout, or raise InputError with the reason why Coq's model lacks the game."""
    if len(game.players) * len(game.edges) > MOST_FLOWS:
        raise InputError(f"the game has over {MOST_FLOWS:,} flows, players × edges")
    reaches = [to_fmpq(most) for most in reach(game.edges, game.players)]
    curves = [_curve(edge, most) for edge, most in zip(game.edges, reaches, strict=True)]
    nodes = _in_order(game)
    legs = [
        own if own and player.demand else ()
        for player, own in zip(game.players, find_legs(game.edges, game.players), strict=True)
    ]
    routes = [_route(game, nodes, *both) for both in zip(game.players, legs, strict=True)]
    joined: UnionFind[int] = UnionFind()
    for leg in (leg for own in legs for leg in own if len(leg.edges) > 1):
        joined.union(*leg.edges)
    groups = sorted(sorted(group) for group in joined.to_sets())
    settled = sorted(set(range(len(game.edges))).difference(*groups))
    regions = [
        _region(game, nodes, legs, edges, [(curves[e], reaches[e]) for e in edges])
        for edges in [*groups, settled]
        if edges
    ]
    return Layout(game, nodes, curves, routes, regions)


def _curve(edge: Edge, most: fmpq) -> Curve:
    place = f"edge {quoted(edge.id)}: the Coq proof does not cover"
    if any(cost != edge.cost for cost in edge.costs.values()):
        raise InputError(f"{place} players' own costs")
    if not edge.cost.is_polynomial:
        raise InputError(f"{place} a cost that is not piecewise polynomial")
    if kinks := [kink for kink in edge.cost.kinks if to_fmpq(kink) < most]:
        raise InputError(f"{place} the kink at x = {short_text(kinks[0])}")
    return curve_of(edge.id, edge.cost)


def _in_order(game: Game) -> dict[str, int]:
    graph = networkx.DiGraph([(edge.source, edge.target) for edge in game.edges])
    graph.add_nodes_from(node for p in game.players for node in (p.source, p.target))
    if not networkx.is_directed_acyclic_graph(graph):
        node = networkx.find_cycle(graph)[0][0]
        raise InputError(f"node {quoted(node)} lies on a cycle, which the Coq proof does not cover")
    first_seen = {node: place for place, node in enumerate(graph)}
    order = networkx.lexicographical_topological_sort(graph, key=first_seen.__getitem__)
    return {node: place for place, node in enumerate(order)}


def _route(game: Game, nodes: dict[str, int], player: Player, legs: tuple[GameLeg, ...]) -> Route:
    allowed = [player.edges is None or edge.id in player.edges for edge in game.edges]
    barred = [e for e, free in enumerate(allowed) if not free]
    heights = [-1 - v for v in nodes.values()]
    if legs:
        arcs = ((e.source, e.target) for e, free in zip(game.edges, allowed, strict=True) if free)
        graph = networkx.DiGraph(list(arcs))
        for node in nodes.keys() - networkx.descendants(graph, player.source):
            heights[nodes[node]] = len(nodes) - nodes[node]
        for edge in (game.edges[e] for leg in legs for e in leg.edges):
            heights[nodes[edge.source]] = heights[nodes[edge.target]] = 0
    return Route(barred, [nodes[leg.target] for leg in legs], heights)


def _region(
    game: Game,
    nodes: dict[str, int],
    legs: list[tuple[GameLeg, ...]],
    edges: list[int],
    costs: list[tuple[Curve, fmpq]],
) -> Region:
    ends = [(game.edges[e].source, game.edges[e].target) for e in edges]
    names = sorted({node for both in ends for node in both}, key=nodes.__getitem__)
    inside = [(i, leg) for i, own in enumerate(legs) for leg in own if leg.edges[0] in edges]
    part = Part(
        tuple((names.index(tail), names.index(head)) for tail, head in ends),
        tuple(curve.window(ZERO, most) for curve, most in costs),
        tuple(most for _, most in costs),
        tuple(
            Leg(
                names.index(leg.source),
                names.index(leg.target),
                to_fmpq(game.players[i].demand),
                tuple(map(edges.index, leg.edges)),
            )
            for i, leg in inside
        ),
    )
    return Region(part, edges, [i for i, _ in inside], [nodes[v] for v in names], len(game.players))
