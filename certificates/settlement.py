"""What the field "gentle" proves, as decimals and in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from certificates.anarchy import Optimum, prices
from certificates.core.arithmetic.univariate import Interval
from certificates.core.conclusions.optimum import Totals
from certificates.core.reading import written
from certificates.core.settling.settled import Flows, Settled, summed
from certificates.listing import decimal
from certificates.wording import game_in_words

SAME_COSTS = "All its equilibria cost each player the same."

_EXTENTS = {
    "complete": "exactly 1 equilibrium.",
    "infinite": f"infinitely many equilibria: a whole segment of them. {SAME_COSTS}",
    "same-costs": f"one or more equilibria. {SAME_COSTS} Their number is left open.",
}


def statement(settled: Settled) -> str:
    """Return all that is proved, in sentences that follow "Proved:"."""
    return f"{game_in_words(settled.game)} has {_EXTENTS[settled.claim]}"


def optimum_of(settled: Settled) -> Optimum:
    """Return what is proved of the social optimum and the prices of anarchy and stability."""
    if settled.least is None:
        return Optimum(reason="the social optimum is not known: players have costs of their own")
    return prices(
        settled.game, Totals(settled.least, settled.total_cost, settled.total_cost), of_all=True
    )


def cost_fields(settled: Settled, digits: int) -> dict[str, Any]:
    """Return what each player pays in every equilibrium, and the total cost."""
    return {
        "costs": {player: decimal(bounds, digits) for player, bounds in settled.costs.items()},
        "total_cost": decimal(settled.total_cost, digits),
    }


def equilibrium(settled: Settled, flows: Flows, digits: int) -> dict[str, Any]:
    """Return the JSON form of one of the listed equilibria."""

    def convert(show: Callable[[Interval], str]) -> dict[str, Any]:
        return {
            "flows": {p: {e: show(flow) for e, flow in own.items()} for p, own in flows.items()},
            "costs": {player: show(cost) for player, cost in settled.costs.items()},
        }

    totals = {e: summed(own.get(e) for own in flows.values()) for e in settled.game.edges}
    bounds = [*settled.costs.values(), *(flow for own in flows.values() for flow in own.values())]
    is_exact = all(low == high for low, high in bounds)
    return {
        **convert(lambda each: decimal(each, digits)),
        "edge_flows": {edge: decimal(total, digits) for edge, total in totals.items()},
        "total_cost": decimal(settled.total_cost, digits),
        "rational": is_exact or None,
        "exact": convert(lambda each: written(each[0])) if is_exact else None,
    }
