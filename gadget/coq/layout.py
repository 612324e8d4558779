"""A certificate's game as Coq sees it: numbered nodes, each player's legs, and the parts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import networkx
from flint import fmpq, fmpq_poly

from asrg.errors import InputError
from asrg.game import Edge, Game, Player, require_no_road_features
from asrg.messages import quoted
from asrg.network.legs import reach
from asrg.numbers.rationals import short_text, to_fmpq
from certificates.core.checker import Proved, ProvedPart
from certificates.core.model.costs import Cost
from certificates.core.model.product import Copy
from gadget.kkt.parts import Leg, Part
from gadget.kkt.piecewise import Curve, curve_of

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
class Placement:
    """A copy of a part: the game's edge and node for each of the part's, and each leg's players.

    The game's costs there are `factor` times the part's.
    """

    edges: list[int]
    nodes: list[int]
    factor: fmpq
    teams: list[list[int]]


@dataclass(frozen=True)
class PlacedPart:
    """A part of the certificate, as the checker has `proved` it, with its copies in the game."""

    proved: ProvedPart
    copies: list[Placement]

    @cached_property
    def part(self) -> Part:
        """The same part in FLINT's numbers."""
        own = self.proved.part
        legs = (
            Leg(a.source, a.target, to_fmpq(a.demand), a.edges, count=a.count) for a in own.legs
        )
        ceilings = tuple(map(to_fmpq, own.ceilings))
        return Part(own.ends, tuple(map(_as_curve, own.costs)), ceilings, tuple(legs))

    @property
    def ranks(self) -> list[int]:
        """A number for each node, which rises along every edge."""
        return self.copies[0].nodes

    def upwards(self, j: int) -> list[int]:
        """Return a leg's edges, each after all those that lead to it."""
        return sorted(self.part.legs[j].edges, key=lambda e: self.ranks[self.part.ends[e][0]])


@dataclass(frozen=True)
class Layout:
    """`nodes` numbers the nodes so that every edge leads upwards.

    `forced` has for each edge the players who must cross it.
    """

    game: Game
    nodes: dict[str, int]
    curves: list[Curve]
    routes: list[Route]
    parts: list[PlacedPart]
    forced: list[list[int]]

    @property
    def copies(self) -> list[tuple[PlacedPart, Placement]]:
        """Every copy, part by part."""
        return [(placed, copy) for placed in self.parts for copy in placed.copies]


def require_coq_model(game: Game) -> None:
    """Raise InputError with the reason, unless Game.v can state the game and Coq can prove it."""
    require_no_road_features(game, "the Coq proof")
    if len(game.players) * len(game.edges) > MOST_FLOWS:
        raise InputError(f"the game has over {MOST_FLOWS:,} flows, players × edges")
    for edge, most in zip(game.edges, reach(game.edges, game.players), strict=True):
        _require_smooth(edge, to_fmpq(most))
    if not networkx.is_directed_acyclic_graph(graph := _graph(game.edges)):
        node = networkx.find_cycle(graph)[0][0]
        raise InputError(f"node {quoted(node)} lies on a cycle, which the Coq proof does not cover")


def lay_out(game: Game, proved: Proved, cuts: Mapping[str, Sequence[str]]) -> Layout:
    """Return the layout of a game that passes `require_coq_model`, given its certificate's cuts."""
    nodes = _in_order(game)
    players = {player.id: i for i, player in enumerate(game.players)}
    edges = {edge.id: e for e, edge in enumerate(game.edges)}

    def cuts_of(player: Player) -> Sequence[str]:
        team = player.id if player.id in cuts else player.id.rpartition("_")[0]
        return cuts[team] if player.demand else []

    def placement(copy: Copy) -> Placement:
        own = [edges[name] for name in copy.edges]
        ends = (node for e in own for node in (game.edges[e].source, game.edges[e].target))
        teams = [[players[name] for name in team] for team in copy.players]
        return Placement(own, [nodes[v] for v in dict.fromkeys(ends)], to_fmpq(copy.scale), teams)

    return Layout(
        game,
        nodes,
        [curve_of(edge.id, edge.cost) for edge in game.edges],
        [_route(game, nodes, player, cuts_of(player)[1:]) for player in game.players],
        [PlacedPart(part, list(map(placement, part.copies))) for part in proved.parts],
        [[players[name] for name in proved.forced.get(edge.id, ())] for edge in game.edges],
    )


def _require_smooth(edge: Edge, most: fmpq) -> None:
    place = f"edge {quoted(edge.id)}: the Coq proof does not cover"
    if any(cost != edge.cost for cost in edge.costs.values()):
        raise InputError(f"{place} players' own costs")
    if not edge.cost.is_polynomial:
        raise InputError(f"{place} a cost that is not piecewise polynomial")
    if kinks := [kink for kink in edge.cost.kinks if to_fmpq(kink) < most]:
        raise InputError(f"{place} the kink at x = {short_text(kinks[0])}")


def _as_curve(cost: Cost) -> Curve:
    tops, bottoms = (
        [fmpq_poly([to_fmpq(c) for c in own]) for own in side]
        for side in zip(*((piece.top, piece.bottom) for piece in cost.pieces), strict=True)
    )
    pieces = (tuple((top // bottom).coeffs()) for top, bottom in zip(tops, bottoms, strict=True))
    return Curve(tuple(map(to_fmpq, cost.breakpoints)), tuple(pieces))


def _graph(edges: Sequence[Edge]) -> networkx.DiGraph[str]:
    return networkx.DiGraph([(edge.source, edge.target) for edge in edges])


def _in_order(game: Game) -> dict[str, int]:
    graph = _graph(game.edges)
    graph.add_nodes_from(node for p in game.players for node in (p.source, p.target))
    first_seen = {node: place for place, node in enumerate(graph)}
    order = networkx.lexicographical_topological_sort(graph, key=first_seen.__getitem__)
    return {node: place for place, node in enumerate(order)}


def _route(game: Game, nodes: dict[str, int], player: Player, ends: Sequence[str]) -> Route:
    allowed = [player.edges is None or edge.id in player.edges for edge in game.edges]
    barred = [e for e, free in enumerate(allowed) if not free]
    heights = [-1 - v for v in nodes.values()]
    if ends:
        graph = _graph([edge for edge, free in zip(game.edges, allowed, strict=True) if free])
        reached = networkx.descendants(graph, player.source) | {player.source}
        for node in nodes.keys() - reached:
            heights[nodes[node]] = len(nodes) - nodes[node]
        for node in reached & (networkx.ancestors(graph, player.target) | {player.target}):
            heights[nodes[node]] = 0
    return Route(barred, [nodes[node] for node in ends], heights)
