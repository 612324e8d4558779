"""Refuse demand that the capacities cannot carry, and name the edges that are too narrow."""

from collections import defaultdict
from fractions import Fraction

from flint import fmpq

from asrg.capacities.throughput import Crossing, prices_of_overload, worth
from asrg.errors import InputError
from asrg.game import Game, Player
from asrg.messages import listed, quoted
from asrg.network.legs import Leg, find_legs
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import exact_sum, from_fmpq, to_fmpq


def require_room(game: Game) -> None:
    """Refuse a game in which no flow keeps every edge's total below its capacity.

    Where players' costs on an edge have different capacities, the greatest counts.
    """
    limits = _limits(game)
    if not limits:
        return
    if game.is_parallel_links and all(player.edges is None for player in game.declared_players):
        demand, room = exact_sum(p.demand for p in game.players), exact_sum(limits.values())
        if len(limits) == len(game.edges) and demand >= room:
            raise _overloaded([edge.id for edge in game.edges], demand, room, is_cut=True)
        return
    crossings = _crossings(game, {edge: row for row, edge in enumerate(limits)})
    capacities = list(map(to_fmpq, limits.values()))
    if crossings and (prices := prices_of_overload(crossings, capacities)):
        prices = [price / max(prices) for price in prices]
        names = [game.edges[edge].id for edge, price in zip(limits, prices, strict=True) if price]
        demand, room = map(from_fmpq, worth(crossings, capacities, prices))
        raise _overloaded(names, demand, room, is_cut=all(price in (0, 1) for price in prices))


def _overloaded(ids: list[str], demand: Fraction, room: Fraction, *, is_cut: bool) -> InputError:
    edges = f"edge{'s' * (len(ids) > 1)} {listed([quoted(name) for name in ids])}"
    if is_cut:
        cause = (
            f"{edges} must carry {amount_text(demand)} in all, and the flow there must stay "
            f"below the total capacity {amount_text(room)}"
        )
    else:
        cause = (
            f"to stay below the capacity of each of the {edges}, the demands would have to be "
            f"less than {amount_text(room / demand)} times what they are"
        )
    return InputError(
        f"the capacities cannot carry the demand, so no flow has a finite cost: {cause}"
    )


def _limits(game: Game) -> dict[int, Fraction]:
    """Return by index the capacity of each edge that the total demand could fill."""
    limits = {}
    for index, edge in enumerate(game.edges):
        costs = {id(cost): cost for cost in edge.costs.values()}
        if len(edge.costs) < len(game.players):
            costs[id(edge.cost)] = edge.cost
        poles = [pole for cost in costs.values() if (pole := cost.capacity) is not None]
        if len(poles) == len(costs):
            limits[index] = max(poles)
    total = exact_sum(player.demand for player in game.players) if limits else 0
    return {index: limit for index, limit in limits.items() if limit <= total}


def _crossings(game: Game, row_of: dict[int, int]) -> list[Crossing]:
    """Return the legs that cannot avoid all capacities, each with the demand of all its players."""
    demands: dict[Leg, Fraction] = defaultdict(Fraction)
    journeys = [
        Player(player.id, source, target, demand * (player.count or 1), player.edges)
        for player in game.declared_players
        for source, target, demand in player.trips
    ]
    for journey, legs in zip(journeys, find_legs(game.edges, journeys, game.zones), strict=True):
        for leg in legs or ():
            demands[leg] += journey.demand
    crossings, ones = [], [fmpq(1)] * len(row_of)
    for leg, demand in demands.items():
        ahead = defaultdict(list)
        for index in leg.edges:
            ahead[game.edges[index].source].append((game.edges[index].target, row_of.get(index)))
        crossing = Crossing(leg.source, leg.target, to_fmpq(demand), ahead)
        if demand and crossing.cheapest(ones)[1]:
            crossings.append(crossing)
    return crossings
