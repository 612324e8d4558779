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
            for (i, e), flow in enclosures[next(positions)].items():
                if flow[1]:
                    flows[copy.players[i]][copy.edges[e]] = flow
    loads: dict[str, list[Interval]] = {}
    for own in flows.values():
        for edge, flow in own.items():
            loads.setdefault(edge, []).append(flow)
    prices = {
        edge: [
            proved.game.edges[edge][2].at(sum(ends, Fraction(0)))[0]
            for ends in zip(*shares, strict=True)
        ]
        for edge, shares in loads.items()
    }

    def cost(own: dict[str, Interval], side: int) -> Fraction:
        return sum((flow[side] * prices[edge][side] for edge, flow in own.items()), Fraction(0))

    order = {edge: position for position, edge in enumerate(proved.game.edges)}
    return (
        {
            player: dict(sorted(own.items(), key=lambda item: order[item[0]]))
            for player, own in flows.items()
        },
        {player: (cost(own, 0), cost(own, 1)) for player, own in flows.items()},
    )
