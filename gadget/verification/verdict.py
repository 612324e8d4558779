"""Decide whether a given flow is an equilibrium, and if it is not, say who gains by what move."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from html import escape
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.files.documents import flow_from_dict
from asrg.game import Game, require_common_smooth_costs, require_game
from asrg.legs import Leg, find_legs, reach
from asrg.messages import located, quoted, suggestion
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text
from asrg.numbers.reals import Real
from gadget.verification import strategies
from gadget.verification.moves import Move, best_shift, distances, length, shortest_path
from gadget.verification.prices import Number, as_real, is_overloaded, price
from gadget.verification.strategies import Flow, Mix, amount_range

Flows = Mapping[str, Mapping[str, NumberLike | Real]]


@dataclass(frozen=True, repr=False)
class Verification:
    """The verdict on a flow: `equilibrium` is True, False, or None for undecided.

    `reason` gives the grounds and names the place. `player` is the first who is at fault, and
    `move` lowers its cost; there is no move if the fault is that the flow is not feasible.
    """

    equilibrium: bool | None
    tolerance: Fraction
    reason: str
    player: str | None = None
    move: Move | None = None

    @property
    def approximate(self) -> bool:
        """Whether the flow passed within a tolerance only, which proves nothing."""
        return bool(self.equilibrium and self.tolerance)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg verify --json` prints."""
        return {
            "equilibrium": self.equilibrium,
            "approximate": self.approximate,
            "tolerance": fraction_text(self.tolerance),
            "reason": self.reason,
            "player": self.player,
            "move": self.move.to_dict(digits=digits) if self.move else None,
        }

    def __bool__(self) -> bool:
        if self.equilibrium is None:
            raise UndecidedError(self.reason)
        return self.equilibrium

    def __str__(self) -> str:
        passed = "an approximate equilibrium" if self.approximate else "an equilibrium"
        verdicts = {True: passed, False: "not an equilibrium", None: "undecided"}
        return f"{verdicts[self.equilibrium]}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Verification: {self}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self))}</p>"


def verify(game: Game, flows: Flows | Equilibrium, *, tolerance: NumberLike = 0) -> Verification:
    """Decide whether the rational numbers `flows[player][edge]` are an equilibrium, exactly.

    With a `tolerance`, each number, a missing one too, stands for any within that distance of it.
    False then proves that no equilibrium is that close in every number. True is approximate: no
    condition of an equilibrium fails by more than such errors can explain.

    The verdict is undecided if ball arithmetic cannot part two irrational costs, if a cost's
    convexity was only assumed, or if flow circles at no cost among very many paths. A player or
    an edge that the game lacks is an InputError. It takes a shortest-path search for each player.
    """
    require_game(game)
    require_common_smooth_costs(game, "verify")
    with located("tolerance"):
        slack = as_fraction(tolerance)
        if slack < 0:
            raise InputError(f"{amount_text(slack)} is negative")
    legs = [own or () for own in find_legs(game.edges, game.players)]
    trial = _Trial(game, _indexed(game, flows), legs, slack)
    doubts = []
    for test in trial.balance, trial.circles, trial.capacity, trial.optimality:
        for i, player in enumerate(game.players):
            try:
                fault = test(i)
            except UndecidedError as error:
                doubts.append(f"player {quoted(player.id)}: {error}")
                continue
            if fault:
                move = trial.move(i, proved=not doubts) if test == trial.optimality else None
                reason = f"player {quoted(player.id)} {fault}"
                return Verification(False, slack, reason, player.id, move)
    if game.assumed_convex:
        doubts.append(
            "the first-order conditions hold, but the convexity of edge "
            f"{quoted(game.assumed_convex[0])} is only assumed"
        )
    if doubts:
        return Verification(None, slack, doubts[0])
    if slack:
        reason = (
            f"no condition fails by more than errors of {amount_text(slack)} in the flows explain"
        )
        return Verification(True, slack, reason)
    return Verification(True, slack, "no player can lower its cost")


def _indexed(game: Game, flows: Flows | Equilibrium) -> list[Flow]:
    data: object = flows.flows if isinstance(flows, Equilibrium) else flows
    given = flow_from_dict({"flows": _without_reals(data)})
    players = dict.fromkeys(player.id for player in game.players)
    edges = {edge.id: e for e, edge in enumerate(game.edges)}
    for player, own in given.items():
        if player not in players:
            raise InputError(
                f"the game has no player {quoted(player)}{suggestion(player, players)}"
            )
        if unknown := next((edge for edge in own if edge not in edges), None):
            raise InputError(
                f"player {quoted(player)}: the game has no edge "
                f"{quoted(unknown)}{suggestion(unknown, edges)}"
            )
    return [
        {edges[edge]: amount for edge, amount in given.get(player, {}).items() if amount}
        for player in players
    ]


def _without_reals(data: object) -> object:
    if isinstance(data, Mapping):
        return {key: _without_reals(value) for key, value in data.items()}
    if isinstance(data, Real) and not data.is_rational:
        raise InputError(f"the flow {data!r} is not rational; give decimals and a tolerance")
    return data.to_fraction() if isinstance(data, Real) else data


@dataclass(frozen=True)
class _Trial:
    """The tests, in order. Each says what a player does wrong, given that all pass those before."""

    game: Game
    flows: Sequence[Flow]
    legs: Sequence[tuple[Leg, ...]]
    tolerance: Fraction

    def balance(self, i: int) -> str | None:
        return strategies.balance_fault(
            self.game, self.game.players[i], self.legs[i], self.flows[i], self.tolerance
        )

    def circles(self, i: int) -> str | None:
        for leg in self._choices(i):
            circle = strategies.circle(self.game, leg, self.flows[i], self.tolerance)
            if circle and self._simple_paths(i, leg) is None:
                edges = ", ".join(map(quoted, self._names(circle)))
                return f"runs flow round the circle {edges}, and no mix of simple paths does that"
        return None

    def capacity(self, i: int) -> str | None:
        for e, amount in self.flows[i].items():
            edge = self.game.edges[e]
            if amount > self.tolerance and is_overloaded(edge.cost, self._loads[0][e]):
                return f"uses edge {quoted(edge.id)}, whose flow reaches its capacity"
        return None

    def optimality(self, i: int) -> str | None:
        """Test that each edge in use ends a shortest path, with marginal costs as the lengths."""
        for leg in self._choices(i):
            least = self._marginal_costs(i, leg, 0)
            near = far = distances(self.game, leg, least)
            if self.tolerance:
                far = distances(self.game, leg, self._marginal_costs(i, leg, 1))
            for e in leg.edges:
                edge = self.game.edges[e]
                comparable = e in least and edge.source in near and edge.target in far
                used = self.flows[i].get(e, 0) > self.tolerance
                if used and comparable and near[edge.source] + least[e] > far[edge.target]:
                    return (
                        f"uses edge {quoted(edge.id)}, which is on no path of least marginal cost"
                    )
        return None

    def move(self, i: int, *, proved: bool) -> Move | None:
        """Return the move from the player's dearest path to its cheapest, in the flow as given."""
        flows = [{e: amount for e, amount in own.items() if amount > 0} for own in self.flows]
        bounded = proved and not self.tolerance and not self.game.assumed_convex
        try:
            return _Trial(self.game, flows, self.legs, Fraction(0))._move(i, bounded)
        except UndecidedError:
            return None

    def _move(self, i: int, bounded: bool) -> Move | None:
        game, flow, demand = self.game, self.flows[i], self.game.players[i].demand
        path: list[int] = []
        better: list[int] = []
        amounts = [demand]
        excess: Number = Fraction(0)
        for leg in self.legs[i]:
            lengths = self._marginal_costs(i, leg, 0)
            mix = self._mix(i, leg)
            if not mix or any(e not in lengths for own in mix for e in own):
                return None
            cheapest = shortest_path(game, leg, lengths)
            gaps = {own: length(own, lengths) - length(cheapest, lengths) for own in mix}
            worst = max(mix, key=lambda own: gaps[own] * mix[own])
            path += worst
            better += cheapest if gaps[worst] > 0 else worst
            amounts.append(mix[worst])
            # By convexity, the gain to first order is a bound on every true gain.
            excess += sum((gaps[own] * mix[own] for own in mix), Fraction(0))
        if path == better:
            return None
        loads = {
            e: sum((own[e] for own in self.flows if e in own), Fraction(0))
            for e in {*path} ^ {*better}
        }
        shift = best_shift(game, flow, loads, (*path,), (*better,), min(amounts))
        most = as_real(excess) if bounded else None
        return shift and Move(self._names(path), self._names(better), *shift, most)

    def _choices(self, i: int) -> list[Leg]:
        return [leg for leg in self.legs[i] if len(leg.edges) > 1]

    def _names(self, path: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.game.edges[e].id for e in path)

    def _mix(self, i: int, leg: Leg) -> Mix | None:
        if strategies.circle(self.game, leg, self.flows[i], self.tolerance):
            return self._simple_paths(i, leg)
        return strategies.stripped_paths(self.game, leg, self.flows[i])

    def _simple_paths(self, i: int, leg: Leg) -> Mix | None:
        demand = self.game.players[i].demand
        return strategies.simple_paths(self.game, leg, demand, self.flows[i], self.tolerance)

    def _marginal_costs(self, i: int, leg: Leg, side: int) -> dict[int, Number]:
        """Return the least (side 0) or greatest marginal costs, on the edges where finite."""
        costs = {}
        for e in leg.edges:
            if prices := self._price(e, side):
                value, slope = prices
                costs[e] = value + slope * amount_range(self.flows[i], e, self.tolerance)[side]
        return costs

    def _price(self, e: int, side: int) -> tuple[Number, Number] | None:
        if (e, side) not in self._prices:
            cost, load = self.game.edges[e].cost, self._loads[side][e]
            self._prices[e, side] = None if is_overloaded(cost, load) else price(cost, load)
        return self._prices[e, side]

    @cached_property
    def _prices(self) -> dict[tuple[int, int], tuple[Number, Number] | None]:
        return {}

    @cached_property
    def _loads(self) -> tuple[list[Fraction], list[Fraction]]:
        """The least and the greatest total on each edge, within the range of its checked cost."""
        low, high = [Fraction(0)] * len(self.game.edges), [Fraction(0)] * len(self.game.edges)
        for legs, flow in zip(self.legs, self.flows, strict=True):
            for e in (e for leg in legs for e in leg.edges if self.tolerance or e in flow):
                least, most = amount_range(flow, e, self.tolerance)
                low[e] += least
                high[e] += most
        limits = reach(self.game.edges, self.game.players)
        return list(map(min, low, limits)), list(map(min, high, limits))
