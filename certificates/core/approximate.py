"""The claim "approximate": a feasible flow, with a bound on what each player could gain."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from certificates.core.checker import certified_game
from certificates.core.model.costs import require_valid_cost
from certificates.core.model.games import Game, require_covered
from certificates.core.proofs.regret import PRICE_BITS, Regrets, costs_on, regrets
from certificates.core.proofs.routes import read_strategies
from certificates.core.reading import fields, number, place, quoted, require

CLAIM = "approximate"


def verify_approximate(certificate: Any) -> Regrets:
    """Return the flow of such a certificate with its bounds, or raise RejectedError."""
    game = certified_game(certificate)
    names = ("format", "version", "claim", "relative_gap", "game", "flows")
    _, version, claim, gap, _, flows, _ = fields(certificate, *names, capacities={})
    require(claim == CLAIM and version >= 3, "the claim is not approximate, in format version 3")
    require_valid_costs(game)
    found = proved_regrets(game, flows)
    require(found.relative_gap <= number(gap), "the relative gap is above the one stated")
    return found


def require_valid_costs(game: Game) -> None:
    """Reject unless each cost has the right shape up to its capacity, or else the total demand."""
    require_covered(game, "the regret", "own_costs", "toll", "allowed_edges", "nonatomic", "zones")
    total = total_demand(game)
    for name, edge in game.edges.items():
        with place(f"edge {quoted(name)}"):
            for cost in costs_on(edge):
                require_valid_cost(cost, cost.capacity or total)


def proved_regrets(game: Game, flows: Any, bits: int | None = PRICE_BITS) -> Regrets:
    """Return what the field "flows" proves of a game that has passed `require_valid_costs`."""
    strategies, total = read_strategies(game, flows), total_demand(game)
    for strategy in strategies:
        for edge, (load, _) in strategy.kinks.items():
            cost = strategy.own_costs.get(edge, game.edges[edge].cost)
            require(0 < load < total, "a kink is out of reach")
            require(cost.at(load) != cost.at(load, right=True), "the cost has no kink there")
    return regrets(game, strategies, bits)


def total_demand(game: Game) -> Fraction:
    """Return the sum of all demands, which no total exceeds, since paths are simple."""
    return sum((player.demand for player in game.players.values()), Fraction(0))
