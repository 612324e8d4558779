"""A game as arrays of floats, with the way back to its players and costs."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy

from asrg.assignment.curves import PaidCost, tabulated
from asrg.assignment.kernels.arrays import (
    Curves,
    Floats,
    Indices,
    Network,
    Paths,
    firsts,
    floats,
    indices,
    integers,
)
from asrg.assignment.kernels.compiling import Kernels
from asrg.costs.cost import Cost
from asrg.errors import UndecidedError
from asrg.game import Game, Player, Trip
from asrg.numbers.rationals import exact_sum

_LEAST_DEMAND = 1e-250  # A smaller one is still routed, as if it were this large.


@dataclass(frozen=True)
class Group:
    """Players in a row who are identical, and so route alike: `size` of them, from `first` on.

    `own_curves` has the curve for each edge on which they do not pay the common cost.
    """

    first: Player
    size: int
    own_curves: dict[int, int]


@dataclass(frozen=True)
class Model:
    """Player k of the `network` is `groups[k]`, and curve k of the `tables` is `curves[k]`."""

    game: Game
    nodes: list[str]
    groups: list[Group]
    curves: list[PaidCost]
    total_demand: Fraction
    network: Network
    tables: Curves

    def own_flow(self, paths: Paths, player: int, kernels: Kernels) -> Floats:
        """Return the flow on each edge of one of the network's players."""
        flow = numpy.zeros(len(self.network.tail))
        origins = self.network.first_origin[player : player + 2]
        kernels.add_flows(paths, *self.network.first_trip[origins].tolist(), flow)
        return flow


def model_of(game: Game, *, planned: bool = False) -> Model:
    """Return the arrays of a game, or raise UndecidedError if a number is too large for floats.

    If `planned`, all players act as one and ignore tolls, so that the equilibrium is the social
    optimum. With own costs it is only a guess at that.
    """
    try:
        return _model(game, planned)
    except OverflowError:
        raise UndecidedError("a number of the game is too large for the search in floats") from None


def _model(game: Game, planned: bool) -> Model:
    ends = (node for edge in game.edges for node in (edge.source, edge.target))
    node = {name: number for number, name in enumerate(dict.fromkeys(ends))}
    tail = indices(node[edge.source] for edge in game.edges)
    head = indices(node[edge.target] for edge in game.edges)
    tolls = (Fraction(0) if planned else edge.toll for edge in game.edges)
    curves = [PaidCost(e, game.edges[e].cost, toll) for e, toll in enumerate(tolls)]
    groups = _groups(game, curves)
    position = {edge.id: e for e, edge in enumerate(game.edges)}
    listed = [_listed_curves(group, position) for group in groups]
    origins = [_by_origin(group.first) for group in groups]
    runs = [(g.size, run) for g, own in zip(groups, origins, strict=True) for run in own.values()]
    demand = floats(size * d.numerator / d.denominator for size, run in runs for *_, d in run)
    zones = set(game.zones)
    network = Network(
        tail,
        head,
        *_adjacency(tail, len(node)),
        *_adjacency(head, len(node)),
        is_zone=integers(name in zones for name in node),
        market_power=floats(planned or (not g.first.nonatomic) / g.size for g in groups),
        planned=planned,
        is_restricted=integers(group.first.edges is not None for group in groups),
        first_listed=firsts(map(len, listed)),
        listed_curve=indices(curve for own in listed for curve in own),
        first_origin=firsts(map(len, origins)),
        origin=indices(node[name] for own in origins for name in own),
        first_trip=firsts(len(run) for _, run in runs),
        target=indices(node[trip.target] for _, run in runs for trip in run),
        demand=numpy.maximum(demand, _LEAST_DEMAND),
    )
    total = exact_sum(group.size * group.first.demand for group in groups)
    return Model(game, list(node), groups, curves, total, network, tabulated(curves, total))


def _groups(game: Game, curves: list[PaidCost]) -> list[Group]:
    """Return the groups, and add a curve for each distinct own cost of each edge."""
    own_curves: dict[str, dict[int, int]] = defaultdict(dict)
    for e, edge in enumerate(game.edges):
        numbers: dict[Cost, int] = {edge.cost: e} if edge.costs else {}
        for name, cost in edge.costs.items():
            if cost not in numbers:
                numbers[cost] = len(curves)
                curves.append(PaidCost(e, cost, edge.toll))
            if numbers[cost] != e:
                own_curves[name][e] = numbers[cost]
    starts, before, none = [], None, dict[int, int]()
    for position, player in enumerate(game.players):
        kind = player.nonatomic, player.edges, player.trips, own_curves.get(player.id, none)
        if kind != before:
            starts.append(position)
        before = kind
    return [
        Group(player := game.players[start], end - start, own_curves.get(player.id, none))
        for start, end in zip(starts, [*starts[1:], len(game.players)], strict=True)
    ]


def _listed_curves(group: Group, position: dict[str, int]) -> list[int]:
    if group.first.edges is None:
        return list(group.own_curves.values())
    return [group.own_curves.get(e, e) for e in map(position.__getitem__, group.first.edges)]


def _by_origin(player: Player) -> dict[str, list[Trip]]:
    """Return the trips that put flow on some edge."""
    trips = defaultdict(list)
    for trip in player.trips:
        if trip.demand.numerator and trip.source != trip.target:
            trips[trip.source].append(trip)
    return trips


def _adjacency(ends: Indices, nodes: int) -> tuple[Indices, Indices]:
    order = numpy.argsort(ends, kind="stable").astype(numpy.uint32)
    return firsts(numpy.bincount(ends, minlength=nodes)), order
