"""Bounds on the flows and costs of a whole game, from one listed equilibrium of each copy."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from certificates.core.checker import Proved
from certificates.core.univariate import Interval


def enclose(
    proved: Proved, choice: Sequence[int], bits: int
) -> tuple[dict[str, dict[str, Interval]], dict[str, Interval]]:
    """Return bounds on flows and costs when each copy in turn takes the chosen equilibrium."""
    flows: dict[str, dict[str, Interval]] = {player: {} for player in proved.game.players}
    for edge, crossing in proved.forced.items():
        for player, demand in crossing.items():
            flows[player][edge] = (demand, demand)
    positions = iter(choice)
    for part in proved.parts:
        enclosures = [known.enclosure(bits) for known in part.equilibria]
        for copy in part.copies:
            for (i, e), (low, high) in enclosures[next(positions)].items():
                share = part.part.legs[i].share
                for player in copy.players[i] if high else ():
                    flows[player][copy.edges[e]] = (share * low, share * high)
    loads: dict[str, Interval] = {}
    for own in flows.values():
        for edge, (low, high) in own.items():
            least, most = loads.get(edge, (0, 0))
            loads[edge] = (least + low, most + high)
    prices: dict[int, list[Fraction]] = {}

    def cost(player: str, side: int) -> Fraction:
        paid = Fraction(0)
        for edge, flow in flows[player].items():
            curve = proved.game.cost(player, edge)  # Each edge has its own object, priced once.
            if id(curve) not in prices:
                prices[id(curve)] = [curve.at(load)[0] for load in loads[edge]]
            paid += flow[side] * prices[id(curve)][side]
        return paid

    order = {edge: position for position, edge in enumerate(proved.game.edges)}
    return (
        {
            player: dict(sorted(own.items(), key=lambda item: order[item[0]]))
            for player, own in flows.items()
        },
        {player: (cost(player, 0), cost(player, 1)) for player in flows},
    )
