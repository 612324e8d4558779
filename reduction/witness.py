"""Test an assembled equilibrium against the whole game's own costs, KKT conditions and bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import networkx
from flint import fmpq_poly

from asrg.costs import Cost
from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.game import Game, Player
from asrg.messages import quoted
from asrg.rationals import to_fmpq
from asrg.reals import Real, at_root, total
from asrg.roots import Root, real_roots
from asrg.routes import Leg
from gadget.curves import curve_of
from gadget.points import ExactPoint, exactly
from gadget.product import Product
from reduction.deadline import Deadline

_ORIGIN = real_roots(fmpq_poly([0, 1]))[0]


def verified_witness(
    product: Product, choice: Sequence[int], bound: Fraction, deadline: Deadline
) -> Equilibrium:
    """Return a choice's equilibrium once it has passed; raise UndecidedError if it does not.

    Marginal costs come afresh from the game's edges, not from the parts. Flows that are known by
    enclosures only cannot be put into an equation; for those, the checker's box test stands.
    """
    game, witness = product.split.game, product.equilibrium(choice)
    roots, shares, enclosed = _polynomials(product, choice)
    marginal: dict[tuple[int, int], Real] = {}
    bills: list[list[Real]] = [[] for _ in game.players]
    for e, own in shares.items():
        deadline.check()
        root = roots.get(e, _ORIGIN)
        price, slope = _price(game.edges[e].id, game.edges[e].cost, own, root)
        for j, share in own.items():
            if at_root(share, root) != witness.flow(game.players[j].id, game.edges[e].id):
                raise _failure(game.players[j], "has another flow than the one proved")
            marginal[j, e] = at_root(price + share * slope, root)
            bills[j].append(at_root(share * price, root))
    for j, (player, legs) in enumerate(zip(game.players, product.split.legs, strict=True)):
        deadline.check()
        exact = [leg for leg in legs if leg.edges[0] not in enclosed]
        for leg in exact:
            _check_leg(game, player, leg, witness, {e: marginal[j, e] for e in leg.edges})
        if len(exact) == len(legs) and total(bills[j]) != witness.costs[player.id]:
            raise _failure(player, "pays another amount than the one reported")
        if witness.costs[player.id] > bound:
            raise _failure(player, "pays more than the bound")
    return witness


def _polynomials(
    product: Product, choice: Sequence[int]
) -> tuple[dict[int, Root], dict[int, dict[int, fmpq_poly]], set[int]]:
    """Return each edge's root, the flows on it as polynomials in that, and the inexact edges."""
    players = product.split.game.players
    roots: dict[int, Root] = {}
    shares: dict[int, dict[int, fmpq_poly]] = defaultdict(dict)
    enclosed: set[int] = set()
    for (part, copy), position in zip(product.slots, choice, strict=True):
        point = product.points[part][position]
        if isinstance(point, ExactPoint):
            roots |= dict.fromkeys(copy.edges, point.root)
            for (i, e), share in point.flows.items():
                shares[copy.edges[e]][copy.players[i]] = share
        else:
            enclosed.update(copy.edges)
    for edge, crossing in product.split.forced.items():
        if edge not in enclosed:
            shares[edge] |= {j: fmpq_poly([to_fmpq(players[j].demand)]) for j in crossing}
    return roots, shares, enclosed


def _price(
    edge: str, cost: Cost, shares: Mapping[int, fmpq_poly], root: Root
) -> tuple[fmpq_poly, fmpq_poly]:
    """Return the cost and its slope at the total flow."""
    curve, load = curve_of(edge, cost), sum(shares.values(), fmpq_poly())
    piece = sum(at_root(load, root) > exactly(point) for point in curve.breakpoints)
    value, slope, _ = curve.pieces[piece]
    return value(load), slope(load)


def _check_leg(
    game: Game, player: Player, leg: Leg, witness: Equilibrium, marginal: Mapping[int, Real]
) -> None:
    """The flow must be conserved, and use only edges on paths of least marginal cost."""
    flows = {e: witness.flow(player.id, game.edges[e].id) for e in leg.edges}
    surplus: dict[str, list[Real]] = defaultdict(list)
    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    for e, flow in flows.items():
        graph.add_edge(game.edges[e].source, game.edges[e].target, weight=marginal[e])
        surplus[game.edges[e].source].append(flow)
        surplus[game.edges[e].target].append(-flow)
    supply = {leg.source: player.demand, leg.target: -player.demand}
    if any(total(own) != supply.get(node, 0) for node, own in surplus.items()):
        raise _failure(player, "has a flow that is not conserved")
    distance: Mapping[str, Any] = networkx.single_source_dijkstra_path_length(graph, leg.source)
    for e, flow in flows.items():
        edge, sign = game.edges[e], flow.sign()
        if sign < 0 or (sign and marginal[e] + distance[edge.source] != distance[edge.target]):
            raise _failure(player, f"gains by changing its flow on {quoted(edge.id)}")


def _failure(player: Player, fault: str) -> UndecidedError:
    return UndecidedError(f"the witness failed its test: player {quoted(player.id)} {fault}")
