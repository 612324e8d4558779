"""Bounds on the least total cost, which is convex: from one flow, and the tangent there."""

from __future__ import annotations

from fractions import Fraction

from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import marginal_cost
from certificates.core.proofs.cheapest import Graph
from certificates.core.proofs.regret import Regrets
from certificates.core.reading import require


def least_total_cost(plan: Regrets) -> Interval:
    """Return the bounds that a feasible flow gives. The game's costs must have passed their tests.

    The tangent at the totals x is Σ (l + x l') y - Σ x² l', and is least on the cheapest paths.
    """
    game, grid, graph = plan.game, plan.grid, Graph(plan.game)
    require(not any(edge.own_costs for edge in game.edges.values()), "players have own costs")
    at = [(x, *game.edges[name].cost.at(x)) for name, x in plan.totals.items()]
    prices = [grid.down(marginal_cost(value, slope, x, Fraction(1))) for x, value, slope in at]
    players = (game.players[account.strategy.players[0]] for account in plan.accounts)
    least = plan.summed(graph.cheapest(player, prices) for player in players)
    least -= sum(grid.up(x * x * slope) for x, _, slope in at)
    return max(Fraction(0), least * grid.unit), plan.total_cost[1]
