"""Check the field "gentle": all equilibria cost each player the same; there may be just one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certificates.core.approximate import require_valid_costs, total_demand
from certificates.core.arithmetic.univariate import Interval
from certificates.core.checker import VERSION, certified_game
from certificates.core.model.costs import Cost
from certificates.core.model.games import Game, require_covered
from certificates.core.proofs.regret import Regrets, costs_on, regrets
from certificates.core.proofs.routes import read_strategies
from certificates.core.reading import fields, index, number, place, quoted, require
from certificates.core.settling.gentle import Gentleness
from certificates.core.settling.planner import least_total_cost
from certificates.core.settling.ranges import Ranges, Rising
from certificates.core.settling.ties import require_free_paths, require_twins

_ZERO = Fraction(0)
_MOST_BITS = 4000
Flows = Mapping[str, Mapping[str, Interval]]


@dataclass(frozen=True)
class Settled:
    """The game has an equilibrium, and each player pays the same in all: within its `costs`.

    Every equilibrium has its `total_cost` within these bounds, and any flow at `least` those, if
    they are given. If the `claim` is "complete", `equilibria` bounds the only one. If "infinite",
    it holds the two ends of a segment, or nothing. Otherwise the claim is "same-costs".
    """

    claim: str
    game: Game
    costs: Mapping[str, Interval]
    total_cost: Interval
    least: Interval | None
    equilibria: tuple[Flows, ...]


def verify_settled(certificate: Any) -> Settled:
    """Return what a certificate proves that has this field and no parts, or raise RejectedError."""
    game = certified_game(certificate)
    names = ("claim", "count", "gentle", "format", "version", "game")
    claim, count, data, *_ = fields(certificate, *names, capacities={})
    settled = settle(game, data, certificate["version"])
    require(
        (claim, count) == (settled.claim, "1" if claim == "complete" else None),
        "the claim or the count is not the one proved",
    )
    return settled


def settle(game: Game, data: Any, version: int = VERSION) -> Settled:
    """Return what the field proves, or raise RejectedError."""
    require(version >= 3, "the field 'gentle' needs format version 3")
    flow, bits, weight, steepness, twin, paths, plan = fields(
        data, "flow", "bits", "weight", "steepness", twin=None, paths=None, optimum=None
    )
    require_valid_costs(game)
    gentleness, curves = gentle_costs(game, number(weight), number(steepness))
    near = _read_flow(game, flow, bits)
    ranges = Ranges(game, _rising(near, gentleness, curves), near.grid)
    flows, is_unique = _flows(near, ranges)
    costs: dict[str, Interval] = {}
    for account in near.accounts:
        players = account.strategy.players
        costs |= dict.fromkeys(players, ranges.cost(account, flows[players[0]]))
    tolls = [
        (-edge.toll * high, -edge.toll * low)
        for name, edge in game.edges.items()
        if edge.toll
        for low, high in [_total(name, flows, ranges)]
    ]
    low, high = summed([*costs.values(), *tolls])
    claim, listed = ("complete", [flows]) if is_unique else ("same-costs", [])
    if paths is not None:
        claim, listed = "infinite", []
        require_free_paths(game, curves, paths)
    if twin is not None:
        claim, listed = (
            "infinite",
            [_exactly(near), _exactly(other := _read_flow(game, twin, None))],
        )
        require_twins(near, other, differ=listed[0] != listed[1])
    least = (
        None if plan is None else least_total_cost(_read_flow(game, *fields(plan, "flow", "bits")))
    )
    return Settled(claim, game, costs, (max(_ZERO, low), high), least, tuple(listed))


def gentle_costs(game: Game, w: Fraction, c: Fraction) -> tuple[Gentleness, dict[str, Cost]]:
    """Return the costs that rise, as far as flow can go; reject unless all are gentle."""
    covered = ("own_costs", "toll", "allowed_edges", "nonatomic", "zones")
    require_covered(game, "the rule for gentle costs", *covered)
    kinds = Counter(player.nonatomic for player in game.players.values() if player.demand)
    atomic, crowds, demand, curves = kinds[False], kinds[True], total_demand(game), {}
    gentleness = Gentleness(atomic, atomic + min(crowds, 1) <= 1, w, c)
    for name, edge in game.edges.items():
        limit = edge.cost.capacity or demand
        costs = [cost.window(_ZERO, limit) for cost in costs_on(edge)]
        if not all(piece.is_constant for cost in costs for piece in cost.pieces):
            with place(f"edge {quoted(name)}"):
                require(not edge.own_costs, "the players' own costs are not constant")
                gentleness.require_gentle(costs[0], limit)
                curves[name] = costs[0]
    return gentleness, curves


def summed(terms: Iterable[Interval | None]) -> Interval:
    """Return bounds on a sum, in which None counts as 0."""
    low = high = _ZERO
    for least, most in filter(None, terms):
        low, high = low + least, high + most
    return low, high


def _read_flow(game: Game, data: Any, bits: Any) -> Regrets:
    """Return a feasible flow with its regrets, at the left slopes of its own totals."""
    strategies = read_strategies(game, data)
    require(not any(own.kinks for own in strategies), "this rule takes no slopes at kinks")
    return regrets(game, strategies, None if bits is None else index(bits, _MOST_BITS))


def _rising(near: Regrets, gentleness: Gentleness, curves: dict[str, Cost]) -> dict[str, Rising]:
    """Return for each of these edges how far an equilibrium may be from the flow."""
    players, demand, found = near.game.players, total_demand(near.game), {}
    gap = near.summed(
        account.regret * (gentleness.w if players[account.strategy.players[0]].nonatomic else 1)
        for account in near.accounts
    )
    for name, cost in curves.items():
        total, limit = near.totals[name], cost.capacity or demand
        radius = gentleness.radius(cost, total, limit, gap)
        totals = max(_ZERO, total - radius), min(limit, total + radius)
        require(cost.is_finite(totals[1]), "an equilibrium may be at the capacity of an edge")
        found[name] = Rising(cost, totals, gentleness.spread * radius)
    return found


def _total(edge: str, flows: Flows, ranges: Ranges) -> Interval:
    rising = ranges.rising.get(edge)
    return rising.totals if rising else summed(own.get(edge) for own in flows.values())


def _flows(near: Regrets, ranges: Ranges) -> tuple[Flows, bool]:
    """Return bounds on each player's flows, and whether all equilibria agree in them."""
    strategies, players = [account.strategy for account in near.accounts], near.game.players
    by_origin = [ranges.usable(strategy) for strategy in strategies]
    usable = [set[str]().union(*own.values()) for own in by_origin]
    crowds: Counter[str] = Counter()  # How many nonatomic players may use each edge
    crowd_flow = dict.fromkeys(near.game.edges, _ZERO)
    for strategy, edges in zip(strategies, usable, strict=True):
        for _ in strategy.players if players[strategy.players[0]].nonatomic else ():
            crowds.update(edges)
            for edge, amount in strategy.flow.items():
                crowd_flow[edge] += amount
    flows, is_unique = dict[str, Mapping[str, Interval]](), True
    for strategy, origins, edges in zip(strategies, by_origin, usable, strict=True):
        player = players[strategy.players[0]]
        centre = crowd_flow if player.nonatomic else strategy.flow
        own = {
            edge: ranges.rising[edge].around(centre.get(edge, _ZERO))
            for edge in edges & ranges.rising.keys()
            if not player.nonatomic or crowds[edge] == 1
        }
        own |= ranges.forced(player, origins) if own.keys() != edges else {}
        own |= ranges.by_conservation(player, own, edges - own.keys())
        is_unique &= own.keys() == edges
        own = {e: own.get(e, (_ZERO, player.demand)) for e in near.game.edges if e in edges}
        possible = {e: ends for e, ends in own.items() if ends[1]}
        flows |= dict.fromkeys(strategy.players, possible)
    return flows, is_unique


def _exactly(near: Regrets) -> Flows:
    return {
        player: {e: (f, f) for e in near.game.edges if (f := account.strategy.flow.get(e))}
        for account in near.accounts
        for player in account.strategy.players
    }
