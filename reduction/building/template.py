"""A gadget made ready to be copied: all that the reduction needs to know of it, found once."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from asrg.game import Edge, Player
from gadget.equilibria.product import Product
from reduction.building.fit import Fitness, fitness_of, gadget_trade
from reduction.building.gadget_graph import is_restricted, usable_edges
from reduction.building.trade import Trade, rational_above


@dataclass(frozen=True)
class Template:
    """The `edges` and `local` players that each copy gets, and p and q, the `crossing` players.

    p and q pay `fixed_costs` on those edges beside the costs of the `trade`. No local player pays
    more than `dearest` in any equilibrium.
    """

    edges: tuple[Edge, ...]
    local: tuple[Player, ...]
    crossing: tuple[Player, ...]
    fixed_costs: tuple[Fraction, ...]
    dearest: Fraction
    trade: Trade
    fitness: Fitness


def template_of(gadget: Product) -> Template:
    """Return the template of the gadget with these equilibria.

    Edges that nobody can use and players without a journey are left out. So is an edge that does
    nothing but lead p or q in or out: a connector takes its place, as in the paper.
    """
    pieces, trade = gadget.split, gadget_trade(gadget)
    game, edges = pieces.game, usable_edges(pieces)
    moving = [player for player, legs in zip(game.players, pieces.legs, strict=True) if legs]
    touches = Counter(node for each in edges + moving for node in (each.source, each.target))
    restricted = is_restricted(pieces, trade.players)
    crossing, fixed_costs = [], []
    for index in trade.players:
        player = game.players[index]
        path = [game.edges[leg.edges[0]] for leg in pieces.legs[index]]
        first = path[:1] if touches[player.source] == 2 else []  # The player and one edge.
        last = path[len(first) :][-1:] if touches[player.target] == 2 else []
        way_in = first[0].target if first else player.source
        way_out = last[0].source if last else player.target
        edges = [edge for edge in edges if edge not in first + last]
        allowed = [edge.id for edge in path] if restricted else None
        crossing.append(Player(player.id, way_in, way_out, player.demand, allowed))
        saved = sum(edge.cost_for(player.id).value(player.demand) for edge in first + last)
        fixed_costs.append(gadget.fixed_costs[index] - player.demand * saved)
    local = [player for player in moving if all(player.id != other.id for other in crossing)]
    costs = (each.costs[player.id] for each in gadget.equilibria() for player in local)
    return Template(
        tuple(edges),
        tuple(local),
        tuple(crossing),
        tuple(fixed_costs),
        max(map(rational_above, costs), default=Fraction(0)),
        trade,
        fitness_of(gadget, trade),
    )
