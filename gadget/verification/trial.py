"""The conditions of an equilibrium, tested on one flow, exactly or within a tolerance."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from asrg.costs.cost import Cost
from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.messages import listed, quoted
from asrg.network.legs import Leg
from gadget.verification import strategies
from gadget.verification.fleets import fleet_fault
from gadget.verification.moves import Move, best_shift, distances, length, shortest_path
from gadget.verification.prices import Number, as_real, is_overloaded, price
from gadget.verification.residual import gainful_cycle
from gadget.verification.setting import Setting
from gadget.verification.strategies import Decomposition, ExactFlow, Path, amount_range

_LEAST, _MOST = 0, 1


@dataclass(frozen=True)
class Trial:
    """The tests, in order. Each says what a player does wrong, given that all pass those before.

    Irrational amounts that meet in a player's choice must be polynomials in one root.
    """

    setting: Setting
    flows: Sequence[ExactFlow]
    tolerance: Fraction
    _prices: dict[Hashable, tuple[Number, Number] | None] = field(default_factory=dict)

    @property
    def game(self) -> Game:
        """The game that is played."""
        return self.setting.game

    @property
    def runs(self) -> list[tuple[int, int]]:
        """Each of the distinct players, with the end of the run of players that are like it."""
        return list(pairwise([*self.distinct_players, len(self.flows)]))

    @cached_property
    def distinct_players(self) -> list[int]:
        """The players, less each whose task, costs and flow are those of the one before it."""
        own_costs = [edge.costs for edge in self.game.edges if edge.costs]

        def situation(i: int) -> tuple[object, ...]:
            player = self.game.players[i]
            task = player.trips, player.edges, player.nonatomic
            return task, [costs.get(player.id) for costs in own_costs], self.flows[i]

        return [i for i in range(len(self.flows)) if not i or situation(i) != situation(i - 1)]

    def balance(self, i: int) -> str | None:
        """Test that the flow is conserved, carries the demand, and keeps to usable edges."""
        return strategies.balance_fault(
            self.game, self.game.players[i], self.setting.legs[i], self.flows[i], self.tolerance
        )

    def circles(self, i: int) -> str | None:
        """Test that the flow is a sum of simple paths."""
        for leg in self._choices(i):
            circle = strategies.circle(self.game, leg, self.flows[i], self.tolerance)
            if circle and self._simple_paths(i, leg) is None:
                edges = ", ".join(map(quoted, self._names(circle)))
                return f"runs flow round the circle {edges}, and no sum of simple paths does that"
        return None

    def capacity(self, i: int) -> str | None:
        """Test that the player's cost is finite."""
        for e, amount in self.flows[i].items():
            if amount > self.tolerance and is_overloaded(
                self.setting.charge(i, e), self._loads[_LEAST][e]
            ):
                return f"uses edge {quoted(self.game.edges[e].id)}, whose flow reaches its capacity"
        return None

    def optimality(self, i: int) -> str | None:
        """Test that each edge in use ends a shortest path, with marginal costs as the lengths.

        Where a marginal cost has a range, one choice within it must serve all paths at once.
        """
        if len((player := self.game.players[i]).trips) > 1:
            flow, (low, high) = strategies.rational(self.flows[i]), self.price_ranges(i)
            return fleet_fault(self.setting, player, flow, low, high, self.tolerance)
        for leg in self._choices(i):
            least, most = (self._marginal_costs(i, leg, side) for side in (_LEAST, _MOST))
            is_sharp = not self.tolerance and least == most
            near = distances(self.game, leg, least)
            far = near if is_sharp else distances(self.game, leg, most)
            used = {e: least[e] for e in least if self.flows[i].get(e, 0) > self.tolerance}
            for e, marginal in used.items():
                edge = self.game.edges[e]
                comparable = edge.source in near and edge.target in far
                if comparable and near[edge.source] + marginal > far[edge.target]:
                    return (
                        f"uses edge {quoted(edge.id)}, which is on no path of least marginal cost"
                    )
            if not is_sharp and (cycle := gainful_cycle(self.game, most, used)):
                off, onto = (listed([*map(quoted, self._names(own))]) for own in cycle)
                return f"pays less by moving some flow off {off}" + f" and onto {onto}" * bool(onto)
        return None

    def price_ranges(self, i: int) -> tuple[dict[int, Number], dict[int, Number]]:
        """Return the player's least and greatest marginal costs, wherever those are finite."""
        low: dict[int, Number] = {}
        high: dict[int, Number] = {}
        for leg in self.setting.legs[i]:
            low |= self._marginal_costs(i, leg, _LEAST)
            high |= self._marginal_costs(i, leg, _MOST)
        return low, high

    def as_given(self) -> Trial:
        """Return the trial without a tolerance, and without the amounts that are negative."""
        flows = [{e: amount for e, amount in own.items() if amount > 0} for own in self.flows]
        return Trial(self.setting, flows, Fraction(0))

    def move(self, i: int, *, proved: bool) -> Move | None:
        """Return the move from the player's dearest path to its cheapest, in the flow as given."""
        if len(self.game.players[i].trips) > 1:
            return None
        bounded = proved and not self.tolerance and not self.game.assumed_convex
        try:
            return self.as_given()._move(i, bounded)
        except UndecidedError:
            return None

    def _move(self, i: int, bounded: bool) -> Move | None:
        path: list[int] = []
        better: list[int] = []
        amounts = [self.game.players[i].demand]
        excess: Number = Fraction(0)
        for leg in self.setting.legs[i]:
            left, right = (self._marginal_costs(i, leg, side) for side in (_LEAST, _MOST))
            by_path = self._decomposition(i, leg)
            if not by_path or any(e not in left for own in by_path for e in own):
                return None
            cheapest = shortest_path(self.game, leg, right)
            rivals = dict.fromkeys(by_path, (cheapest, length(cheapest, right)))
            if left != right:  # Flow that stays on an edge neither saves nor adds anything there.
                rivals = {
                    own: self._shortest(leg, right | {e: left[e] for e in own}) for own in by_path
                }
            gaps = {own: length(own, left) - rivals[own][1] for own in by_path}
            worst = max(by_path, key=lambda own: gaps[own] * by_path[own])
            path += worst
            better += rivals[worst][0] if gaps[worst] > 0 else worst
            amounts.append(by_path[worst])
            # By convexity, the gain to first order is a bound on every true gain.
            for own, amount in by_path.items():
                excess += (length(own, right) - length(cheapest, right)) * amount
        if path == better:
            return None
        changed, flows = {*path} ^ {*better}, [strategies.rational(own) for own in self.flows]
        loads = {e: sum((own[e] for own in flows if e in own), Fraction(0)) for e in changed}
        costs = {e: self.setting.charge(i, e) for e in changed}
        own_flow = None if self.game.players[i].nonatomic else flows[i]
        shift = best_shift(costs, own_flow, loads, (*path,), (*better,), min(amounts))
        most = as_real(excess) if bounded else None
        return shift and Move(self._names(path), self._names(better), *shift, most)

    def _shortest(self, leg: Leg, lengths: dict[int, Number]) -> tuple[Path, Number]:
        path = shortest_path(self.game, leg, lengths)
        return path, length(path, lengths)

    def _choices(self, i: int) -> list[Leg]:
        """Return the legs that leave a choice. Several trips have no legs, and are tested apart."""
        return [leg for leg in self.setting.legs[i] if len(leg.edges) > 1 and leg.source]

    def _names(self, path: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.game.edges[e].id for e in path)

    def _decomposition(self, i: int, leg: Leg) -> Decomposition | None:
        if strategies.circle(self.game, leg, self.flows[i], self.tolerance):
            return self._simple_paths(i, leg)
        return strategies.stripped_paths(self.game, leg, strategies.rational(self.flows[i]))

    def _simple_paths(self, i: int, leg: Leg) -> Decomposition | None:
        demand, flow = self.game.players[i].demand, strategies.rational(self.flows[i])
        return strategies.simple_paths(self.game, leg, demand, flow, self.tolerance)

    def _marginal_costs(self, i: int, leg: Leg, side: int) -> dict[int, Number]:
        """Return the least or the greatest marginal costs, on the edges where they are finite."""
        costs = {}
        for e in leg.edges:
            if prices := self._price(self.setting.charge(i, e), e, side):
                value, slope = prices
                own = amount_range(self.flows[i], e, self.tolerance)[side]
                costs[e] = value if self.game.players[i].nonatomic else value + slope * own
        return costs

    def _price(self, cost: Cost, e: int, side: int) -> tuple[Number, Number] | None:
        load = self._loads[side][e]
        # No flow can be added at the edge's reach, and the cost is not checked beyond it.
        from_right = side == _MOST and len(cost.pieces) > 1 and load < self.setting.reach[e]
        key = id(cost), e, side if self.tolerance else _LEAST, from_right
        if key not in self._prices:
            finite = not is_overloaded(cost, load)
            self._prices[key] = price(cost, load, from_right=from_right) if finite else None
        return self._prices[key]

    @cached_property
    def _loads(self) -> list[list[Number]]:
        """The least and the greatest total on each edge, within the range of its checked cost."""
        loads: list[list[Number]] = [[Fraction(0)] * len(self.game.edges) for _ in range(2)]
        for i, end in self.runs:
            flow = self.flows[i]
            for e in (
                e for leg in self.setting.legs[i] for e in leg.edges if self.tolerance or e in flow
            ):
                for side, amount in enumerate(amount_range(flow, e, self.tolerance)):
                    loads[side][e] += amount * (end - i)
        return [
            [min(x, most) for x, most in zip(own, self.setting.reach, strict=True)] for own in loads
        ]
