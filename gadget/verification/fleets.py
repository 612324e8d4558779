"""Whether the flows on the edges are a best reply for a player with several trips.

That they are conserved does not show that they route each trip: they may take the demand of one
origin to the target of another. So a routing on cheapest paths must be found that gives them.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import networkx
from flint import fmpq

from asrg.errors import UndecidedError
from asrg.game import Player
from asrg.messages import quoted
from asrg.numbers.rationals import to_fmpq
from gadget.algebra.simplex import nonnegative_combination
from gadget.verification.origins import Origin, Prices, origins
from gadget.verification.prices import Number
from gadget.verification.routing import distance_to_routing
from gadget.verification.setting import Setting
from gadget.verification.strategies import (
    MOST_NODES,
    MOST_PATHS,
    Choice,
    Flow,
    amount_range,
    mix_of,
    network,
)

_MOST_ENTRIES = 200_000  # Of a linear program in exact arithmetic, which then takes seconds.
_NOT_SHOWN = (
    "its flow is conserved and keeps to its cheapest edges, but that does not show that it "
    "routes each of its trips, and "
)


def fleet_fault(
    setting: Setting, player: Player, flow: Flow, low: Prices, high: Prices, tolerance: Fraction
) -> str | None:
    """Say what is wrong, given the ranges of the marginal costs; or raise UndecidedError."""
    game, starts = setting.game, list(origins(setting, player, low, high))
    cheapest = {e for origin in starts for e in origin.edges()}
    for e, amount in flow.items():
        if amount > tolerance and e not in cheapest:
            return (
                f"uses edge {quoted(game.edges[e].id)}, which is on no path of least marginal cost"
            )
    if fault := _sum_fault(starts, flow, low, high, tolerance):
        return fault
    if tolerance:
        distance = distance_to_routing(setting, player, flow, starts, room=tolerance)
        if distance is not None and distance <= tolerance:
            return None
    choices, rest = _choices(setting, starts, flow)
    ranges = {e: (x - tolerance, x + tolerance) for e, x in rest.items()}
    if mix_of(choices, ranges) is None:
        return "has flows on the edges that no routing of its trips on cheapest paths gives"
    if not tolerance and choices and _can_gain(choices, rest, low, high):
        return "pays less by rerouting some of its trips"
    return None


def _sum_fault(
    starts: Sequence[Origin], flow: Flow, low: Prices, high: Prices, tolerance: Fraction
) -> str | None:
    """At its marginal costs, a best reply pays just what its trips pay on their cheapest paths."""

    def paid(prices: Prices, side: int) -> Fraction:
        bounds = (_bound(price, side) for price in prices.values())
        amounts = (amount_range(flow, e, tolerance)[side] for e in prices)
        return sum((_bound(a, side) * b for a, b in zip(amounts, bounds, strict=True)), Fraction(0))

    most = [origin.most for origin in starts if origin.most is not None]
    if len(most) == len(starts) and paid(low, 0) > sum(most):
        return "does not send all its trips along paths of least marginal cost"
    if len(high) == len(low) and paid(high, 1) < sum(origin.least for origin in starts):
        return "does not route each of its trips: no paths that join their ends are so short"
    return None


def _bound(number: Number, side: int) -> Fraction:
    return number if isinstance(number, Fraction) else number.enclosure()[side]


def _choices(setting: Setting, starts: Iterable[Origin], flow: Flow) -> tuple[list[Choice], Flow]:
    """Return the trips with several cheapest paths, and the flow less that of the other trips."""
    choices: list[Choice] = []
    count = 0
    rest: dict[int, Fraction] = defaultdict(Fraction, flow)
    for origin in starts:
        graph = network(setting.game, origin.edges())
        graph.add_nodes_from([origin.source, *origin.demands])
        if any(len(own) > MOST_NODES for own in networkx.strongly_connected_components(graph)):
            raise UndecidedError(_NOT_SHOWN + "too many paths tie to try them all")
        for target, demand in origin.demands.items():
            setting.deadline.check()
            towards = graph.subgraph({target, *networkx.ancestors(graph, target), origin.source})
            walks: Iterable[Any] = networkx.all_simple_edge_paths(towards, origin.source, target)
            paths = [tuple(step[2] for step in walk) for walk in islice(walks, MOST_PATHS + 1)]
            for e in (e for path in paths for e in path):
                rest[e] -= demand if len(paths) == 1 else 0
            choices += [] if len(paths) == 1 else [(demand, paths)]
            count += len(paths) * (len(paths) > 1)
            if count > MOST_PATHS or count * (len(choices) + len(rest)) > _MOST_ENTRIES:
                raise UndecidedError(_NOT_SHOWN + "too many paths tie to try them all")
    return choices, rest


def _can_gain(choices: Sequence[Choice], flow: Flow, low: Prices, high: Prices) -> bool:
    """Tell whether a step towards another routing saves more than it adds, to first order.

    The unknowns are the flows on the paths, a multiple of the given flow, and their difference.
    """
    one, edges = fmpq(1), {e for _, paths in choices for path in paths for e in path}
    vectors = [
        {("trip", k): one} | {("edge", e): one for e in path}
        for k, (_, paths) in enumerate(choices)
        for path in paths
    ]
    given = {("trip", k): -to_fmpq(demand) for k, (demand, _) in enumerate(choices)}
    vectors.append(given | {("edge", e): -to_fmpq(flow[e]) for e in edges})
    for e in sorted(edges):
        saved, added = low[e], high[e]
        if not (isinstance(saved, Fraction) and isinstance(added, Fraction)):
            raise UndecidedError(
                "paths with irrational marginal costs agree too closely to be parted"
            )
        vectors.append({("edge", e): -one, ("gain", 0): -to_fmpq(added)})
        vectors.append({("edge", e): one, ("gain", 0): to_fmpq(saved)})
    return nonnegative_combination(vectors, {("gain", 0): one}) is not None
