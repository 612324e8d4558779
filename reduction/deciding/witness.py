"""Test an assembled equilibrium against the whole game's own costs, KKT conditions and bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import networkx
from flint import fmpq_poly

from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.game import Edge, Game, Player
from asrg.legs import Leg
from asrg.messages import quoted
from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import at_root, total
from asrg.numbers.roots import Root
from gadget.equilibria.points import ORIGIN, ExactPoint, piece_at, value_at
from gadget.equilibria.product import Product
from gadget.kkt.piecewise import curve_of
from reduction.deadline import Deadline


@dataclass(frozen=True)
class _Traffic:
    """Each player's flow on an edge, and the cost and its slope there, as polynomials in a root."""

    root: Root
    shares: Mapping[int, fmpq_poly]
    price: fmpq_poly
    slope: fmpq_poly


def verified_witness(
    product: Product, choice: Sequence[int], bound: Fraction, deadline: Deadline
) -> Equilibrium:
    """Return a choice's equilibrium once it has passed; raise UndecidedError if it does not.

    Marginal costs come afresh from the game's edges, not from the parts. Flows that are known by
    enclosures only cannot be put into an equation; for those, the checker's box test stands.
    """
    game, witness = product.split.game, product.equilibrium(choice)
    traffic = _traffic(product, choice, deadline)
    compared: set[tuple[int, int]] = set()  # Copies of a part share their numbers.
    passed: set[Hashable] = set()
    for j, (player, legs) in enumerate(zip(game.players, product.split.legs, strict=True)):
        deadline.check()
        exact = [leg for leg in legs if leg.edges[0] in traffic]
        bills: dict[Root, fmpq_poly] = defaultdict(fmpq_poly)
        for leg in exact:
            root, bill = traffic[leg.edges[0]].root, fmpq_poly()
            for e in leg.edges:
                share, listed = traffic[e].shares[j], witness.flows[player.id].get(game.edges[e].id)
                if (id(share), id(listed)) not in compared:
                    if at_root(share, root) != (0 if listed is None else listed):
                        raise _failure(player, "has another flow than the one proved")
                    compared.add((id(share), id(listed)))
                bill += share * traffic[e].price
            bills[root] += bill
            if len(leg.edges) > 1:
                _check_leg(game, j, leg, traffic, passed)
        paid = total(at_root(bill, root) for root, bill in bills.items())
        if len(exact) == len(legs) and paid != witness.costs[player.id]:
            raise _failure(player, "pays another amount than the one reported")
        if witness.costs[player.id] > bound:
            raise _failure(player, "pays more than the bound")
    return witness


def _traffic(product: Product, choice: Sequence[int], deadline: Deadline) -> dict[int, _Traffic]:
    """Return the traffic on every usable edge whose flows have an exact form."""
    game = product.split.game
    demands = [fmpq_poly([to_fmpq(player.demand)]) for player in game.players]
    shares = defaultdict(
        dict, {e: {j: demands[j] for j in own} for e, own in product.split.forced.items()}
    )
    roots: dict[int, Root | None] = {}
    flows = {}
    for (part, copy), position in zip(product.slots, choice, strict=True):
        point = product.points[part][position]
        roots |= dict.fromkeys(copy.edges, point.root if isinstance(point, ExactPoint) else None)
        if isinstance(point, ExactPoint):
            if (part, position) not in flows:
                flows[part, position] = point.flows
            for (i, e), share in flows[part, position].items():
                for player in copy.players[i]:
                    shares[copy.edges[e]][player] = share / len(copy.players[i])
    traffic = {}
    for e, own in shares.items():
        deadline.check()
        if root := roots.get(e, ORIGIN):
            traffic[e] = _loaded(game.edges[e], own, root)
    return traffic


def _loaded(edge: Edge, shares: Mapping[int, fmpq_poly], root: Root) -> _Traffic:
    curve, load = curve_of(edge.id, edge.cost), sum(shares.values(), fmpq_poly())
    piece = fmpq_poly(list(curve.coefficients[piece_at(curve, load, root)]))
    return _Traffic(root, shares, piece(load), piece.derivative()(load))


def _check_leg(
    game: Game, j: int, leg: Leg, traffic: Mapping[int, _Traffic], passed: set[Hashable]
) -> None:
    """The flow must be conserved, and use only edges on paths of least marginal cost.

    `passed` remembers each network of flows and marginal costs, up to a positive factor of the
    latter, in which that was seen to hold.
    """
    player, root = game.players[j], traffic[leg.edges[0]].root
    nodes, arcs = {leg.source: 0, leg.target: 1}, []
    for e in leg.edges:
        edge, own = game.edges[e], traffic[e]
        tail, head = (nodes.setdefault(node, len(nodes)) for node in (edge.source, edge.target))
        arcs.append((tail, head, own.shares[j], own.price + own.shares[j] * own.slope))
    unit = next((abs(marginal.leading_coefficient()) for *_, marginal in arcs if marginal), 1)
    key = root, player.demand, *((a, b, str(f), str(marginal / unit)) for a, b, f, marginal in arcs)
    if key in passed:
        return
    demand = fmpq_poly([to_fmpq(player.demand)])
    surplus: dict[int, fmpq_poly] = defaultdict(fmpq_poly, {0: -demand, 1: demand})
    graph: networkx.MultiDiGraph[int] = networkx.MultiDiGraph()
    for tail, head, share, marginal in arcs:
        surplus[tail] += share
        surplus[head] -= share
        graph.add_edge(tail, head, weight=value_at(marginal, root))
    if any(value_at(rest, root) for rest in surplus.values()):
        raise _failure(player, "has a flow that is not conserved")
    distance = networkx.single_source_dijkstra_path_length(graph, 0)
    for e, (tail, head, share, marginal) in zip(leg.edges, arcs, strict=True):
        slack = value_at(marginal, root) + distance[tail] - distance[head]
        if value_at(share, root) < 0 or (value_at(share, root) and slack):
            raise _failure(player, f"gains by changing its flow on {quoted(game.edges[e].id)}")
    passed.add(key)


def _failure(player: Player, fault: str) -> UndecidedError:
    return UndecidedError(f"the witness failed its test: player {quoted(player.id)} {fault}")
