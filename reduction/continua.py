"""What can be said of the players' costs in equilibria that cannot be listed."""

from __future__ import annotations

from fractions import Fraction

import networkx

from gadget.parts import Part, Split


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
