"""Decide whether a given flow is an equilibrium, and if it is not, say who gains by what move."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from html import escape
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game, require_no_road_features
from asrg.messages import located, quoted
from asrg.network.legs import find_legs
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text
from gadget.verification.amounts import Flows, in_fields, indexed, printed_error, rounded
from gadget.verification.moves import Move
from gadget.verification.trial import Trial

_ROUNDED = "the flows are rounded values without an exact form, and "


@dataclass(frozen=True, repr=False)
class Verification:
    """The verdict on a flow: `equilibrium` is True, False, or None for undecided.

    `reason` gives the grounds and names the place. `player` is the first who is at fault, and
    `move` lowers its cost; there is no move if the fault is that the flow is not feasible, nor if
    at a kink the player must change several paths at once.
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
    """Decide exactly whether the numbers `flows[player][edge]` are an equilibrium.

    They may be rational, or algebraic as an audit gives them. With a `tolerance`, each number, a
    missing one too, stands for any within that distance of it. False then proves that no
    equilibrium is that close in every number. True is approximate: no condition of an equilibrium
    fails by more than such errors can explain. Numbers that asrg knows or has printed without an
    exact form bring their own tolerance. A move from an irrational flow is for its first 40 digits.

    The verdict is undecided if ball arithmetic cannot part two irrational costs, if a cost's
    convexity was only assumed, or if flow circles at no cost among very many paths. A player or
    an edge that the game lacks is an InputError. It takes a shortest-path search for each player.
    """
    require_game(game)
    require_no_road_features(game, "verify")
    with located("tolerance"):
        slack = as_fraction(tolerance)
        if slack < 0:
            raise InputError(f"{amount_text(slack)} is negative")
    legs = [own or () for own in find_legs(game.edges, game.players)]
    given = indexed(game, flows)
    decimals, error = rounded(given)
    verdict = _judged(Trial(game, decimals, legs, slack + error))
    if slack:
        return _approximate(verdict, slack)
    if not verdict.equilibrium and (unit := printed_error(given)):
        return _approximate(_judged(Trial(game, decimals, legs, unit + error)), unit, _ROUNDED)
    if not error or not verdict.equilibrium:
        return replace(verdict, tolerance=slack)
    try:
        exact = _judged(Trial(game, in_fields(given, legs), legs, slack))
    except UndecidedError as obstacle:
        return _approximate(verdict, error, f"{obstacle}, and ")
    return (
        _approximate(verdict, error, f"{exact.reason}, and ")
        if exact.equilibrium is None
        else exact
    )


def _judged(trial: Trial) -> Verification:
    game, slack, doubts = trial.game, trial.tolerance, []
    for test in trial.balance, trial.circles, trial.capacity, trial.optimality:
        for i in trial.distinct_players:
            player = game.players[i]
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
    return Verification(True, slack, "no player can lower its cost")


def _approximate(verdict: Verification, tolerance: Fraction, why: str = "") -> Verification:
    """Word a verdict that was reached with a tolerance."""
    passed = f"each condition holds if we allow an error of {amount_text(tolerance)} in the flows"
    reason = why + passed if verdict.equilibrium else verdict.reason
    return replace(verdict, tolerance=tolerance, reason=reason)
