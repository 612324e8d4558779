"""Find a routing of a player's trips whose flows on the edges are near some given numbers.

A linear program in floats suggests a flow for each origin. The checker builds an exactly feasible
flow from that, so the distance that is returned is proved.
"""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from asrg.game import Player
from certificates.core.proofs.routes import read_strategies
from certificates.core.reading import RejectedError
from gadget.verification.origins import Origin
from gadget.verification.setting import Setting
from gadget.verification.strategies import Flow

_DEMAND = 10**5  # The player's demand in the program, whose tolerances are absolute.
_TOLERANCE = 1e-9
_INSIDE = 0.99  # Keeps the program's own errors within the room that it is given.
_CHEAP = 1e-3  # The cost of a deviation within that room, where one beyond it costs 1.


class Adjustment(NamedTuple):
    """The program may add up to `most` to an edge's flow, or with sign -1 take it off."""

    edge: int
    sign: int
    cost: float
    most: float = float("inf")


class Program(NamedTuple):
    """The origin, the edge and the amount of each flow; and the dual price of each edge."""

    flows: list[tuple[str, int, float]]
    prices: list[float]


def distance_to_routing(
    setting: Setting,
    player: Player,
    flow: Flow,
    starts: Sequence[Origin],
    *,
    within: float = 0,
    room: Fraction = Fraction(0),
) -> Fraction | None:
    """Return how far some routing is from the flow on any edge, or None if none was found.

    It keeps to the edges whose excess is `within` that much, and tries to stay in the `room`.
    """
    from asrg.assignment.evidence import GRID, OriginPath, exact_evidence

    edges = setting.game.edges
    width = float(min(room, player.demand) / player.demand) * _INSIDE * _DEMAND if starts else 0
    changes = [Adjustment(e, sign, 1) for e in range(len(edges)) for sign in (1, -1)]
    changes += [Adjustment(each.edge, each.sign, _CHEAP, width) for each in changes if width]
    if (program := solved(setting, player, flow, starts, within, changes)) is None:
        return None
    steps = [OriginPath(source, (e,), amount) for source, e, amount in program.flows]
    evidence = exact_evidence(setting.model, {player.id: steps})
    evidence[player.id]["grid"] = GRID
    alone = replace(setting.checked, players={player.id: setting.checked.players[player.id]})
    try:
        (strategy,) = read_strategies(alone, evidence)
    except RejectedError:  # The floats have lost a tiny trip.
        return None
    return max(
        abs(strategy.flow.get(edge.id, Fraction(0)) - flow.get(e, 0))
        for e, edge in enumerate(edges)
    )


def solved(
    setting: Setting,
    player: Player,
    flow: Flow,
    starts: Sequence[Origin],
    within: float,
    changes: Sequence[Adjustment],
) -> Program | None:
    """Route each origin's demands so that they sum to the flow, after the cheapest changes."""
    from scipy.optimize import linprog
    from scipy.sparse import csc_array

    edges, scale = setting.game.edges, _DEMAND / (player.demand or 1)
    wanted = [float(min(flow.get(e, 0) * scale, 2 * _DEMAND)) for e in range(len(edges))]
    columns: list[Mapping[int, int]] = [{each.edge: -each.sign} for each in changes]
    places = []
    for origin in starts:
        usable = origin.edges(within)
        nodes = dict.fromkeys([*origin.demands, *(edges[e].target for e in usable)])
        rows = {node: row for row, node in enumerate(nodes, len(wanted))}
        wanted += [float(origin.demands[n] * scale) if n in origin.demands else 0 for n in nodes]
        for e in usable:
            tail = edges[e].source
            if tail == origin.source or tail in rows:
                places.append((origin.source, e))
                leaving = {} if tail == origin.source else {rows[tail]: -1}
                columns.append({e: 1, rows[edges[e].target]: 1} | leaving)
    entries = [(x, row, k) for k, column in enumerate(columns) for row, x in column.items()]
    values, *indices = zip(*entries, strict=True)
    setting.deadline.check()
    with ThreadPoolExecutor(1) as thread:  # A run of HiGHS fixes the helpers of its thread.
        result: Any = thread.submit(
            linprog,
            [each.cost for each in changes] + [0] * len(places),
            A_eq=csc_array((values, indices), shape=(len(wanted), len(columns))),
            b_eq=wanted,
            bounds=[(0, each.most) for each in changes] + [(0, None)] * len(places),
            method="highs-ipm",  # The simplex method stalls on the wide programs.
            options={
                "primal_feasibility_tolerance": _TOLERANCE,
                "time_limit": max(setting.deadline.seconds_left, 0),
            },
        ).result()
    if not result.success:
        setting.deadline.check()
        return None
    amounts = result.x[len(changes) :].tolist()
    flows = [(*place, x) for place, x in zip(places, amounts, strict=True) if x > 0]
    return Program(flows, (-result.eqlin.marginals[: len(edges)]).tolist())
