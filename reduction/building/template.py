"""A gadget made ready to be copied: all that the reduction needs to know of it, found once."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import NamedTuple

from asrg.game import Edge, Player
from gadget.equilibria.product import Product
from gadget.kkt.splitting import Split
from reduction.building.fit import Fitness, fitness_of, gadget_trade
from reduction.building.gadget_graph import is_restricted, usable_edges
from reduction.building.trade import Trade

_DIGITS = 10  # Fewer than the tables in Coq have, so that Coq arrives at the same number.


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


class Trimmed(NamedTuple):
    """The `edges` that are copied, p and q on them, and what each has `saved` on the rest."""

    edges: tuple[Edge, ...]
    crossing: tuple[Player, ...]
    saved: tuple[Fraction, ...]


def template_of(gadget: Product) -> Template:
    """Return the template of the gadget with these equilibria, less any idle players."""
    pieces, trade = gadget.split, gadget_trade(gadget)
    edges, crossing, saved = trimmed(pieces, trade.players)
    local = [player for player in _moving(pieces) if all(player.id != own.id for own in crossing)]
    costs = (each.costs[player.id] for each in gadget.equilibria() for player in local)
    tops = (c.to_fraction() if c.is_rational else rounded_up(c.enclosure()[1]) for c in costs)
    return Template(
        edges,
        tuple(local),
        crossing,
        tuple(gadget.fixed_costs[i] - own for i, own in zip(trade.players, saved, strict=True)),
        max(tops, default=Fraction(0)),
        trade,
        fitness_of(gadget, trade),
    )


def trimmed(pieces: Split, players: tuple[int, int]) -> Trimmed:
    """Leave out the edges that nobody can use, and those that only lead p or q in or out.

    A connector takes the place of the latter, as in the paper.
    """
    game, edges = pieces.game, usable_edges(pieces)
    touches = Counter(node for own in edges + _moving(pieces) for node in (own.source, own.target))
    restricted = is_restricted(pieces, players)
    crossing, saved = [], []
    for index in players:
        player = game.players[index]
        path = [game.edges[leg.edges[0]] for leg in pieces.legs[index]]
        first = path[:1] if touches[player.source] == 2 else []  # The player and one edge.
        last = path[len(first) :][-1:] if touches[player.target] == 2 else []
        way_in = first[0].target if first else player.source
        way_out = last[0].source if last else player.target
        edges = [edge for edge in edges if edge not in first + last]
        allowed = [edge.id for edge in path] if restricted else None
        crossing.append(Player(player.id, way_in, way_out, player.demand, allowed))
        prices = (edge.cost_for(player.id).value(player.demand) for edge in first + last)
        saved.append(player.demand * sum(prices))
    return Trimmed(tuple(edges), tuple(crossing), tuple(saved))


def rounded_up(value: Fraction) -> Fraction:
    """Return the short decimal that stands for an irrational cost, given an upper bound on it."""
    return Fraction(Context(_DIGITS, ROUND_CEILING).divide(value.numerator, value.denominator))


def _moving(pieces: Split) -> list[Player]:
    return [player for player, legs in zip(pieces.game.players, pieces.legs, strict=True) if legs]
