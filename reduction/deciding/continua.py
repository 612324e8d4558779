"""What can be said of the players' costs in equilibria that cannot be listed."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import networkx

from asrg.costs.cost import Cost, Piece
from asrg.errors import InputError
from asrg.game import Edge, Game, Player
from asrg.numbers.polynomials import polynomial
from asrg.numbers.rationals import from_fmpq
from gadget import Audit
from gadget.equilibria.product import Product
from gadget.kkt.parts import Part
from gadget.kkt.splitting import Split
from gadget.search.auditing import product_of


def representatives(known: Product, audit: Callable[[Game], Audit]) -> tuple[Product, bool]:
    """Add to the known equilibria of each part, and say whether they then show every cost.

    The audit of a game stops at the first continuum, so the other parts are audited one by one.
    """
    parts, points, exhaustive = known.split.parts, list(known.points), True
    for k, part in enumerate(parts):
        if not has_one_cost(part):
            game = _game_of(part) if len(parts) > 1 else None
            result = audit(game) if game else None
            found = product_of(result) if result and result.status == "complete" else None
            if found and found.split.parts == (part,):
                points[k] = found.points[0]
            else:
                exhaustive = False
    return Product(known.split, tuple(points)), exhaustive


def _game_of(part: Part) -> Game | None:
    """Return the part as a game; None if cycles let its legs load an edge beyond its reach."""
    edges = []
    for e, (curve, (tail, head)) in enumerate(zip(part.costs, part.ends, strict=True)):
        ends = [*map(from_fmpq, curve.breakpoints), None]
        expressions = (polynomial(map(from_fmpq, own)) for own in curve.coefficients)
        edges.append(Edge(e, tail, head, Cost(tuple(map(Piece, ends, expressions)))))
    legs = [Player(i, k.source, k.target, from_fmpq(k.demand)) for i, k in enumerate(part.legs)]
    try:
        return Game(edges, legs)
    except InputError:
        return None


def has_one_cost(part: Part) -> bool:
    """Return True if all equilibria of the part are sure to cost each player the same.

    With affine costs, or with one player, the equilibria are the minima of a convex potential that
    is strictly convex in every flow on an edge whose cost is rising. So they differ only where
    costs are flat: prices are the same in all, and with them the cost of each best response.
    """
    affine = all(len(piece) <= 2 for cost in part.costs for piece in cost.coefficients)
    return affine or len(part.legs) == 1


def cost_floors(pieces: Split) -> list[Fraction]:
    """Return for each player the cost of its cheapest path when edges carry only what they must."""
    game, floors = pieces.game, []
    for player, legs in zip(game.players, pieces.legs, strict=True):
        graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
        for index in (index for leg in legs for index in leg.edges):
            edge = game.edges[index]
            graph.add_edge(
                edge.source, edge.target, price=edge.cost.value(pieces.forced_load(index))
            )
        length = (
            networkx.dijkstra_path_length(graph, player.source, player.target, "price")
            if legs
            else 0
        )
        floors.append(player.demand * Fraction(length))
    return floors
