"""What a certificate of the claim "approximate" proves, as decimals and in words."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_HALF_EVEN
from fractions import Fraction
from typing import Any

from certificates.core.proofs.regret import Account, Regrets
from certificates.listing import directed
from certificates.wording import game_in_words

BOUND_DIGITS = 3
"""The digits of a regret or a gap, which is rounded up."""

FLOW_DIGITS = 15
"""The most digits of a flow or a cost. More would be exact, but say nothing of an equilibrium."""


def bound_text(bound: Fraction) -> str:
    """Return a short decimal that is at least the bound."""
    return directed(bound, BOUND_DIGITS, ROUND_CEILING)


def regret_by_player(found: Regrets) -> dict[str, str]:
    """Return a bound on each player's regret."""
    regrets: dict[str, str] = {}
    for account in found.accounts:
        regrets |= dict.fromkeys(account.strategy.players, bound_text(account.regret))
    return regrets


def statement(found: Regrets) -> str:
    """Return all that is proved, in sentences that follow "Proved:"."""
    low, high = found.total_cost
    most = max((account.regret for account in found.accounts), default=Fraction(0))
    crowds = any(player.nonatomic for player in found.game.players.values())
    return (
        f"{game_in_words(found.game)} has a feasible flow with a relative gap of at most "
        f"{bound_text(found.relative_gap)}, at which no player can gain more than "
        f"{bound_text(most)} by rerouting alone"
        + ("; for selfish drivers, that is the sum of what each can gain. " if crowds else ". ")
        + f"Its total cost is about {directed((low + high) / 2, 10, ROUND_HALF_EVEN)}. "
        "Nothing is claimed about its distance from an equilibrium, or about their number."
    )


def flow_fields(found: Regrets, digits: int, *, flows: bool = True) -> dict[str, Any]:
    """Return the flow and its costs, rounded. Identical players share one table of flows."""

    def text(value: Fraction) -> str:
        return directed(value, min(digits, FLOW_DIGITS), ROUND_HALF_EVEN)

    def table(account: Account) -> dict[str, str]:
        own = account.strategy.flow
        return {edge: text(own[edge]) for edge in sorted(own, key=position.__getitem__)}

    position = {edge: e for e, edge in enumerate(found.totals)}
    tables: dict[str, dict[str, str]] = {}
    costs: dict[str, str] = {}
    for account in found.accounts:
        tables |= dict.fromkeys(account.strategy.players, table(account)) if flows else {}
        costs |= dict.fromkeys(account.strategy.players, text(account.cost))
    return {
        "flows": tables if flows else None,
        "costs": costs,
        "edge_flows": {edge: text(total) for edge, total in found.totals.items()},
        "total_cost": text(found.total_cost[1]),
    }
