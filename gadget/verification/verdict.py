"""Decide whether a given flow is an equilibrium, and if it is not, say who gains by what move."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import floor, log10

from asrg.assignment.display import Shown
from asrg.assignment.solution import priced
from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game
from asrg.messages import located, quoted
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import NumberLike, as_fraction
from asrg.workers.deadline import Deadline, TimeLimit
from certificates.approximation import bound_text, regret_by_player
from gadget.verification.amounts import Flows, Given, in_fields, indexed, printed_error, rounded
from gadget.verification.regrets import distance_to_feasible, regrets_of
from gadget.verification.result import Verification
from gadget.verification.setting import Setting
from gadget.verification.trial import Trial

_ROUNDED = "the flows are rounded values without an exact form, and "
_FLOAT_ERROR = Fraction(1, 10**9)  # Of a demand: more than sums of floats lose.
_SHOWN_DIGITS = 17  # All that a float from another program can hold.
_USUAL_GAP = Fraction(1, 10**10)  # What `solve` reaches unless it is told otherwise.


def verify(
    game: Game,
    flows: Flows | Equilibrium | Shown,
    *,
    tolerance: NumberLike = 0,
    gap: NumberLike | None = None,
    time_limit: TimeLimit = None,
) -> Verification:
    """Decide exactly whether the numbers `flows[player][edge]` are an equilibrium.

    They may be rational, or algebraic as an audit gives them. With a `tolerance`, each number, a
    missing one too, stands for any within that distance of it. False then proves that no
    equilibrium is that close in every number. True is approximate: no condition of an equilibrium
    fails by more than such errors can explain. Numbers that asrg knows or has printed without an
    exact form bring their own tolerance. A move from an irrational flow is for its first 40 digits.

    The result bounds each player's regret and the relative gap. A flow also passes as approximate
    if that is at most `gap`, and a feasible flow is found within that share of each demand. Without
    a tolerance, `gap` is 1e-10 for decimals that asrg printed, and for the totals `flows[edge]`,
    which will do in a game of one player. A result of `solve` also serves as `flows`.

    The verdict is undecided at the time limit, if ball arithmetic cannot part two irrational costs,
    if a cost's convexity was only assumed, or if too many paths tie to tell whether the flow is a
    sum of them. A player or an edge that the game lacks is an InputError. It takes a shortest-path
    search for each player and origin.
    """
    require_game(game)
    slack, allowed = _nonnegative(tolerance, "tolerance"), _nonnegative(gap or 0, "gap")
    setting = Setting(game, Deadline.after(time_limit))
    given, are_totals = indexed(game, flows)
    decimals, error = rounded(given)
    trial = Trial(setting, decimals, slack + error)
    if gap is None and not slack and (are_totals or printed_error(given)):
        allowed = _USUAL_GAP
    verdict = None
    try:
        verdict = _verdict(trial, given, slack)
        if verdict.equilibrium and not verdict.approximate:
            nought = Decimal(0)
            regret = dict.fromkeys((player.id for player in game.players), nought)
            return replace(verdict, regret=regret, relative_gap=nought)
        room = max(trial.tolerance, printed_error(given))
        if (found := regrets_of(trial := trial.as_given(), room)) is None:
            return verdict
        regret = {player: Decimal(text) for player, text in regret_by_player(found).items()}
        bound = Decimal(bound_text(found.relative_gap))
        verdict = replace(
            verdict, regret=regret, relative_gap=bound, flow=priced(found, _SHOWN_DIGITS)
        )
        if verdict.equilibrium or not allowed:
            return verdict
        if found.relative_gap > allowed:
            return _beyond_rounding(verdict, trial)
        return _passed_for_its_gap(verdict, distance_to_feasible(trial, allowed, room), allowed)
    except UndecidedError as stop:
        if verdict is None or (allowed and not verdict.equilibrium):
            undecided = Verification(None, slack, str(stop))
            return undecided if verdict is None else _with_bounds(undecided, verdict)
        return verdict


def _nonnegative(value: NumberLike, name: str) -> Fraction:
    with located(name):
        if (number := as_fraction(value)) < 0:
            raise InputError(f"{amount_text(number)} is negative")
    return number


def _verdict(trial: Trial, given: Given, slack: Fraction) -> Verification:
    """Judge the decimals, and then what they stand for. The trial allows for their rounding."""
    verdict, error = _judged(trial), trial.tolerance - slack
    if slack:
        return _approximate(verdict, slack)
    if not verdict.equilibrium and (unit := printed_error(given)):
        loose = Trial(trial.setting, trial.flows, unit + error)
        return _approximate(_judged(loose), unit, _ROUNDED)
    if not error or not verdict.equilibrium:
        return replace(verdict, tolerance=slack)
    try:
        exact = _judged(Trial(trial.setting, in_fields(given, trial.setting.legs), slack))
    except UndecidedError as obstacle:
        return _approximate(verdict, error, f"{obstacle}, and ")
    return (
        _approximate(verdict, error, f"{exact.reason}, and ")
        if exact.equilibrium is None
        else exact
    )


def _beyond_rounding(verdict: Verification, trial: Trial) -> Verification:
    """Name a fault that the rounding of floats cannot explain, if there is one."""
    if verdict.move or verdict.tolerance >= (room := _float_error(trial.game)):
        return verdict
    loose = _judged(Trial(trial.setting, trial.flows, room))
    return _with_bounds(loose, verdict) if loose.equilibrium is False else verdict


def _float_error(game: Game) -> Fraction:
    demand = max(player.demand for player in game.declared_players) or Fraction(1)
    return _FLOAT_ERROR * Fraction(10) ** floor(log10(demand.numerator) - log10(demand.denominator))


def _passed_for_its_gap(
    verdict: Verification, distance: Fraction | None, allowed: Fraction
) -> Verification:
    """Pass a flow of a small gap, but only if a feasible flow was found at some `distance`."""
    if distance is None:
        reason = f"{verdict.reason}; its gap is small, but no feasible flow was found so near to it"
        return replace(verdict, reason=reason)
    near = bound_text(distance)
    reason = (
        f"its relative gap is within {amount_text(allowed)}, and a flow that routes every trip "
        f"exactly differs from it by at most {near} on any edge"
    )
    return _with_bounds(Verification(True, as_fraction(near), reason, allowed_gap=allowed), verdict)


def _with_bounds(verdict: Verification, other: Verification) -> Verification:
    return replace(verdict, regret=other.regret, relative_gap=other.relative_gap, flow=other.flow)


def _judged(trial: Trial) -> Verification:
    game, slack, undecided = trial.game, trial.tolerance, []
    for test in trial.balance, trial.circles, trial.capacity, trial.optimality:
        for i in trial.distinct_players:
            player = game.players[i]
            trial.setting.deadline.check()
            try:
                fault = test(i)
            except UndecidedError as error:
                trial.setting.deadline.check()
                undecided.append(f"player {quoted(player.id)}: {error}")
                continue
            if fault:
                move = trial.move(i, proved=not undecided) if test == trial.optimality else None
                reason = f"player {quoted(player.id)} {fault}"
                return Verification(False, slack, reason, player.id, move)
    if game.assumed_convex:
        undecided.append(
            "the first-order conditions hold, but the convexity of edge "
            f"{quoted(game.assumed_convex[0])} is only assumed"
        )
    if undecided:
        return Verification(None, slack, undecided[0])
    return Verification(True, slack, "no player can lower its cost")


def _approximate(verdict: Verification, tolerance: Fraction, why: str = "") -> Verification:
    """Word a verdict that was reached with a tolerance."""
    passed = f"each condition holds if we allow an error of {amount_text(tolerance)} in the flows"
    reason = why + passed if verdict.equilibrium else verdict.reason
    return replace(verdict, tolerance=tolerance, reason=reason)
