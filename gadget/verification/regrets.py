"""What each player could gain at the given numbers, by the same bound as in `solve`.

By convexity the bound holds whether or not the numbers are exactly a feasible flow: a player's cost
at them is at most that much above the cost of its best reply.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from asrg.assignment.balls import ball_regrets
from asrg.costs.shape import check_shape
from asrg.errors import InputError, UndecidedError
from certificates.core.proofs.regret import PRICE_BITS, Account, Regrets
from certificates.core.proofs.routes import Strategy, own_costs_by_player
from gadget.verification.origins import origins
from gadget.verification.prices import as_real, price
from gadget.verification.routing import Adjustment, distance_to_routing, solved
from gadget.verification.strategies import balance_fault, rational
from gadget.verification.trial import Trial

_IMBALANCE = Fraction(1, 10**4)  # Of a demand. Beyond it, the numbers are no rounded flow.
_NEAR_KINK = Fraction(1, 10**3)  # A load this near to a kink may stand for one on it.
_SMALL = 1000  # Up to so many players times edges, no price is rounded.
# Routings are sought ever further from the cheapest paths, since the wide programs are slow.
_EXCESSES = (1e-9, 1e-6, 1e-3, 0.02, 0.1, 0.5, math.inf)


def regrets_of(trial: Trial, tolerance: Fraction) -> Regrets | None:
    """Return the bounds for a trial without a tolerance, if its flow is feasible but for rounding.

    Where missing flow would make a bound negative, its size is taken.
    """
    setting, game = trial.setting, trial.game
    setting.deadline.check()
    for i in trial.distinct_players:
        room = max(tolerance, _IMBALANCE * game.players[i].demand)
        if balance_fault(game, game.players[i], setting.legs[i], trial.flows[i], room):
            return None
    own_costs, strategies = own_costs_by_player(setting.checked), []
    for i, end in trial.runs:
        flow = {game.edges[e].id: x for e, x in rational(trial.flows[i]).items()}
        names = [player.id for player in game.players[i:end]]
        strategies.append(Strategy(names, own_costs[names[0]], flow))
    if game.assumed_convex or not _is_convex_throughout(trial):
        return None
    bits = None if len(strategies) * len(game.edges) <= _SMALL else PRICE_BITS
    try:
        found = ball_regrets(setting.checked, strategies, bits)
    except UndecidedError:  # A queue is full.
        return None
    accounts = [_mirrored(account) for account in found.accounts]
    kinks = [_kinks(trial, i, found) for i in trial.distinct_players]
    if any(kinks):
        kinked = [replace(own, kinks=k) for own, k in zip(strategies, kinks, strict=True)]
        others = map(_mirrored, ball_regrets(setting.checked, kinked, bits).accounts)
        pairs = zip(accounts, others, strict=True)
        accounts = [min(pair, key=lambda account: account.regret) for pair in pairs]
    return replace(found, accounts=accounts)


def distance_to_feasible(trial: Trial, share: Fraction, room: Fraction) -> Fraction | None:
    """Return the distance to a feasible flow, if one is found near enough on every edge.

    That is within the `room`, or within a `share` of the player's demand.
    """
    distances = [Fraction(0)]
    for i in trial.distinct_players:
        player, flow = trial.game.players[i], rational(trial.flows[i])
        starts = list(origins(trial.setting, player, *trial.price_ranges(i)))
        tries = (
            distance_to_routing(trial.setting, player, flow, starts, within=w) for w in _EXCESSES
        )
        near = (d for d in tries if d is not None and d <= max(room, share * player.demand))
        if (distance := next(near, None)) is None:
            return None
        distances.append(distance)
    return max(distances)


def _mirrored(account: Account) -> Account:
    return replace(account, least=account.pays - abs(account.regret))


def _is_convex_throughout(trial: Trial) -> bool:
    """The game has checked its costs within reach only, and rounded flows may go further."""
    game, setting = trial.game, trial.setting
    beyond = [Fraction(0)] * len(game.edges)
    for i, end in trial.runs:
        usable = {e for leg in setting.legs[i] for e in leg.edges}
        for e, amount in rational(trial.flows[i]).items():
            within = game.players[i].demand if e in usable else Fraction(0)
            beyond[e] += (amount - min(amount, within)) * (end - i)
    try:
        return all(
            check_shape(cost, most + extra)
            for edge, most, extra in zip(game.edges, setting.reach, beyond, strict=True)
            for cost in ({edge.cost, *edge.costs.values()} if extra else ())
        )
    except InputError:
        return False


def _kinks(trial: Trial, i: int, found: Regrets) -> dict[str, tuple[Fraction, Fraction]]:
    """Choose a slope at each kink that the player is near. Any choice gives a true bound."""
    setting, player, flow = trial.setting, trial.game.players[i], rational(trial.flows[i])
    names = [edge.id for edge in trial.game.edges]
    near = {
        e: kink
        for e in flow
        for kink in setting.charge(i, e).kinks
        if abs(found.totals[names[e]] - kink) <= _NEAR_KINK * kink and kink < setting.reach[e]
    }
    if player.nonatomic or not near:
        return {}
    low, high = trial.price_ranges(i)
    for e, kink in near.items():
        for prices, from_right in (low, False), (high, True):
            value, slope = price(setting.charge(i, e), kink, from_right=from_right)
            prices[e] = value + slope * flow[e]
    below, above = ({e: as_real(p).enclosure()[0] for e, p in own.items()} for own in (low, high))
    unit = max(above.values()) or 1
    changes = [Adjustment(e, 1, float(p / unit)) for e, p in above.items()]
    changes += [Adjustment(e, -1, -float(p / unit)) for e, p in below.items()]
    starts = list(origins(setting, player, low, high))
    if (program := solved(setting, player, flow, starts, math.inf, changes)) is None:
        return {}
    weights = {
        e: (Fraction(program.prices[e]) * unit - below[e]) / (above[e] - below[e])
        for e in near
        if above[e] > below[e]
    }
    return {names[e]: (near[e], min(max(w, Fraction(0)), Fraction(1))) for e, w in weights.items()}
