"""The checker's bound on regret for costs that it cannot read, such as x^1.5 or exp(x).

The checker is handed upper bounds on the costs and their slopes, from ball arithmetic. What it
concludes from them is then widened by the most that those can exceed the truth.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import arb

from asrg.costs.cost import Cost
from asrg.costs.enclosure import enclose, value_at
from asrg.costs.expression import Expression, Polynomial, derivative
from asrg.costs.shape import check_shape
from asrg.errors import InputError, UndecidedError
from asrg.game import Game
from asrg.messages import quoted
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import from_fmpq, short_text, to_fmpq
from certificates.core.approximate import total_demand
from certificates.core.model import games
from certificates.core.proofs.regret import PRICE_BITS, Regrets, costs_on, regrets
from certificates.core.proofs.routes import Strategy

_BITS = 512  # Cancellation may take half of these, and leave more than prices are rounded to.
_UNPAYABLE = Fraction(10**250)  # A lower bound on the cost of a full queue, which nobody pays


class BallCost:
    """Stands in for the checker's Cost. No value or slope so far was more than `error` too high."""

    def __init__(self, cost: Cost) -> None:
        self.cost, self.error = cost, Fraction(0)

    def is_finite(self, x: Fraction) -> bool:
        """Return whether x is below the capacity."""
        return self.cost.capacity is None or x < self.cost.capacity

    def at(self, x: Fraction, *, right: bool = False) -> tuple[Fraction, Fraction]:
        """Return upper bounds on the value at x, and on the slope on its left or right."""
        if not self.is_finite(x):
            return _UNPAYABLE, Fraction(0)
        pieces = self.cost.pieces
        piece = next(
            p for p in pieces if p.upto is None or x < p.upto or (x == p.upto and not right)
        )
        return self._above(piece.expression, x), self._above(derivative(piece.expression), x)

    def is_valid_to(self, x: Fraction) -> bool:
        """Return whether the shape is not wrong up to x. The game tests it only within reach."""
        try:
            check_shape(self.cost, x)
        except InputError:
            return False
        return self.is_finite(x)

    def _above(self, expression: Expression, x: Fraction) -> Fraction:
        if isinstance(expression, Polynomial):
            return expression(x)
        with working_precision(_BITS):
            ball = enclose(expression, arb(to_fmpq(x)))
            if not ball.is_finite() or ball.contains(0):  # An exact zero has no error.
                ball = enclose(value_at(expression, x), arb(0))
            if not ball.is_finite() or not abs(ball) < 2**100_000:
                raise UndecidedError(f"a cost cannot be bounded at x = {short_text(x)}")
            floor = arb(2) ** -100_000  # A Fraction could not hold exp(-10^20).
            ball = arb(0, floor) if ball != 0 and abs(ball) < floor else ball
            middle, radius = (from_fmpq(part.fmpq()) for part in (ball.mid(), ball.rad()))
        self.error = max(self.error, 2 * radius)
        return middle + radius


def ball_game(game: Game) -> games.Game:
    """Return the game as the checker holds one, but with a BallCost for each cost."""
    edges, players = {}, {}
    for edge in game.edges:
        costs: dict[Cost, Any] = {
            cost: BallCost(cost) for cost in (edge.cost, *edge.costs.values())
        }
        own = {player: costs[cost] for player, cost in edge.costs.items() if cost != edge.cost}
        edges[edge.id] = games.Edge(edge.source, edge.target, costs[edge.cost], own, edge.toll)
    before, record = None, None
    for player in game.players:
        if record is None or before != (player.trips, player.edges, player.nonatomic):
            trips = {(source, target): demand for source, target, demand in player.trips}
            allowed = None if player.edges is None else frozenset(player.edges)
            record = games.Player(trips, allowed, player.nonatomic)
        players[player.id], before = record, (player.trips, player.edges, player.nonatomic)
    return games.Game(edges, players, None, frozenset(game.zones))


def ball_regrets(
    game: games.Game, strategies: Sequence[Strategy], bits: int | None = PRICE_BITS
) -> Regrets:
    """Return the accounts of a feasible flow in a `ball_game`.

    A price is too high by at most error · (1 + total demand), and the height of a tangent is off
    by at most three times that. A player's demand meets each edge at most once in each.
    """

    def paid(strategy: Strategy, edge: str) -> Any:
        return strategy.own_costs.get(edge, game.edges[edge].cost)

    costs: list[Any] = [cost for edge in game.edges.values() for cost in costs_on(edge)]
    for cost in costs:
        cost.error = Fraction(0)
    strategies = [
        replace(own, kinks={e: k for e, k in own.kinks.items() if paid(own, e).is_valid_to(k[0])})
        for own in strategies
    ]
    found = regrets(game, strategies, bits)
    for strategy in strategies:
        for edge in strategy.flow:
            if not paid(strategy, edge).is_finite(found.totals[edge]):
                raise UndecidedError(f"the flow reaches the capacity of edge {quoted(edge)}")
    error = max(cost.error for cost in costs) * (1 + total_demand(game)) * 4 * len(game.edges)
    margins = (error * game.players[own.players[0]].demand for own in strategies)
    accounts = [
        replace(own, least=max(Fraction(0), own.least - margin), rounding=own.rounding + margin)
        for own, margin in zip(found.accounts, margins, strict=True)
    ]
    return replace(found, accounts=accounts)
