"""The most that each player could gain at a flow, from one tree of cheapest paths for each origin.

A player's cost is convex in its own flow, so it can gain at most what its flow pays at its marginal
costs, less what its demands would pay on the cheapest paths. Prices are rounded outwards to
multiples of one tiny unit, so that all sums are short.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.costs import Cost, marginal_cost
from certificates.core.model.games import Edge, Game
from certificates.core.proofs.cheapest import Graph, Price
from certificates.core.proofs.routes import Strategy
from certificates.core.reading import require

_ZERO = Fraction(0)
PRICE_BITS = 100  # Far more than a flow in floats can use.
_RANGE_BITS = 1000  # A price further than this below the greatest does not set the unit.


@dataclass(frozen=True)
class Grid:
    """Prices as multiples of a `unit`: whole ones, unless they are kept `exact`."""

    unit: Fraction
    exact: bool

    @staticmethod
    def below(size: int, bits: int | None) -> Grid:
        """Return the grid whose unit is that many bits below 2^size, or with None the exact one."""
        return Grid(Fraction(2) ** (0 if bits is None else size - bits), bits is None)

    def down(self, price: Fraction) -> Price:
        """Return a number of units that is at most the price."""
        return price if self.exact else price // self.unit

    def up(self, price: Fraction) -> Price:
        """Return a number of units that is at least the price."""
        return -self.down(-price)


@dataclass(frozen=True)
class Account:
    """Bounds for each of the players of a strategy.

    Its flow `pays` at most this at its marginal costs, and any flow of its own at `least` that.
    Both take the slopes of its tangents at kinks; `outlay` is what it pays at the true left slopes.
    Its `cost` with the tolls, and its `delay` without them, are at most `rounding` above the truth.
    """

    strategy: Strategy
    pays: Fraction
    least: Fraction
    outlay: Fraction
    cost: Fraction
    delay: Fraction
    rounding: Fraction

    @property
    def regret(self) -> Fraction:
        """The most that the player can gain; if it is nonatomic, the sum of its drivers' gains."""
        return self.pays - self.least


@dataclass(frozen=True)
class Regrets:
    """A flow of a game, with the `totals` on all edges, and an account for each strategy."""

    game: Game
    totals: Mapping[str, Fraction]
    accounts: list[Account]
    grid: Grid

    @property
    def relative_gap(self) -> Fraction:
        """A bound on the sum of the regrets, as a share of what all pay at their marginal costs.

        The true share is at most 1, so it only grows where rounding adds the same to both sums.
        """
        regret = self.summed(account.regret for account in self.accounts)
        outlay = self.summed(account.outlay for account in self.accounts)
        return regret / max(regret, outlay) if regret else _ZERO

    @property
    def total_cost(self) -> Interval:
        """Bounds on what all pay together, without the tolls."""
        high = self.summed(account.delay for account in self.accounts)
        return high - self.summed(account.rounding for account in self.accounts), high

    def summed(self, values: Iterable[Fraction]) -> Fraction:
        """Return the sum over all players of a value for each account."""
        pairs = zip(self.accounts, values, strict=True)
        return sum((len(account.strategy.players) * value for account, value in pairs), _ZERO)


def regrets(game: Game, strategies: Sequence[Strategy], bits: int | None = PRICE_BITS) -> Regrets:
    """Return the accounts of a feasible flow. The costs must be valid wherever flow can go.

    The unit of prices is that many `bits` below the least price. With None, nothing is rounded.
    """
    totals = dict.fromkeys(game.edges, _ZERO)
    for strategy in strategies:
        for edge, amount in strategy.flow.items():
            totals[edge] += len(strategy.players) * amount
    prices = _Prices(game, totals, bits)
    return Regrets(game, totals, [prices.account(strategy) for strategy in strategies], prices.grid)


class _Prices:
    """The costs at fixed totals."""

    def __init__(self, game: Game, totals: Mapping[str, Fraction], bits: int | None) -> None:
        self.game, self.totals, self.graph = game, totals, Graph(game)
        self.bits = bits
        self.at = {
            (name, id(cost)): cost.at(totals[name])
            for name, edge in game.edges.items()
            for cost in costs_on(edge)
        }
        paid = (value + game.edges[name].toll for (name, _), (value, _) in self.at.items())
        sizes = _sizes(paid)
        self.grid = Grid.below(max(min(sizes), max(sizes) - _RANGE_BITS), bits)
        self.common = [
            self.grid.down(self.at[name, id(edge.cost)][0] + edge.toll)
            for name, edge in game.edges.items()
        ]

    def account(self, strategy: Strategy) -> Account:
        """Return the bounds for a player with that strategy."""
        player, unit = self.game.players[strategy.players[0]], self.grid.unit
        low, delays = list(self.common), []
        pays = excess = tolls = slack = _ZERO
        for name in {*strategy.flow, *strategy.own_costs}:
            edge, own = self.game.edges[name], strategy.flow.get(name, _ZERO)
            cost = strategy.own_costs.get(name, edge.cost)
            value, slope = self.at[name, id(cost)]
            price = marginal_cost(value + edge.toll, slope, own, player.nu)
            if name in strategy.kinks:
                slope, height = _tangent(cost, *strategy.kinks[name], self.totals[name])
                slack += self.grid.up(value - height) * player.demand
                plain, price = price, marginal_cost(value + edge.toll, slope, own, player.nu)
                excess += (self.grid.up(price) - self.grid.down(plain)) * own
            low[self.graph.position[name]] = self.grid.down(price)
            pays += self.grid.up(price) * own
            delays.append(value * own)
            tolls += edge.toll and edge.toll * own
        least = max(_ZERO, self.graph.cheapest(player, low) - slack)
        pays, least, outlay = pays * unit, least * unit, (pays - excess) * unit
        delay, rounding = _rounded_sum(delays, self.bits)
        return Account(strategy, pays, least, outlay, delay + tolls, delay, rounding)


def costs_on(edge: Edge) -> Iterable[Cost]:
    """Return the edge's common cost and its own costs, each once."""
    return {id(cost): cost for cost in (edge.cost, *(edge.own_costs or {}).values())}.values()


def _sizes(values: Iterable[Fraction]) -> list[int]:
    """Return about the binary logarithm of each value but 0, and [0] if there is none."""
    return [v.numerator.bit_length() - v.denominator.bit_length() for v in values if v] or [0]


def _rounded_sum(terms: Sequence[Fraction], bits: int | None) -> tuple[Fraction, Fraction]:
    """Return an upper bound on the sum, and the most by which it errs: little beside the sum."""
    grid = Grid.below(max(_sizes(terms)), bits)
    error = 0 if grid.exact else sum(map(bool, terms))
    return sum(map(grid.up, terms)) * grid.unit, error * grid.unit


def _tangent(cost: Cost, t: Fraction, weight: Fraction, x: Fraction) -> tuple[Fraction, Fraction]:
    """Return the slope of a line that touches the cost from below at t, and its height at x."""
    require(0 <= weight <= 1, "the weight of a slope is not between 0 and 1")
    (value, left), (_, right) = cost.at(t), cost.at(t, right=True)
    slope = left + weight * (right - left)
    return slope, value + slope * (x - t)
