"""Is there an equilibrium in which nobody pays more than the bound?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from html import escape
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game
from asrg.messages import located, quoted
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text, short_text
from gadget import Audit, Progress, audit
from gadget.equilibria.product import Product
from gadget.kkt.splitting import split
from gadget.search.auditing import count_text, product_of
from reduction.building.fit import flaw_of
from reduction.choosing.choices import choose, payments_of
from reduction.choosing.subset_sum import has_subset
from reduction.deadline import Deadline, why
from reduction.deciding.continua import cost_floors, representatives
from reduction.deciding.read_back import Instance, recognise
from reduction.deciding.witness import verified_witness
from reduction.weights import target_data, weights_text

_GRACE_SECONDS = 3.0
_WITNESSED = "the witness is an equilibrium in which nobody pays more than the bound"


@dataclass(frozen=True, repr=False)
class Decision:
    """The `answer`, or None if undecided, and the `reason`: what it rests on, or what is missing.

    `count` is the number of equilibria if that is finite and known, and a yes has a `witness`.

    The rest is None unless the game is an instance of the reduction. `copies` names, for each
    weight, the equilibrium that the witness puts its copy in; if all are in f or g, `subset` holds
    the weights in f. `solvable` is the answer of a separate solver for SUBSET-SUM, and `fit` says
    whether the gadget guarantees the same answer.
    """

    game: Game
    bound: Fraction
    answer: bool | None
    reason: str
    count: int | None = None
    witness: Equilibrium | None = None
    weights: tuple[int, ...] | None = None
    target: Fraction | None = None
    copies: tuple[str, ...] | None = None
    subset: tuple[int, ...] | None = None
    solvable: bool | None = None
    fit: bool | None = None

    @property
    def agrees(self) -> bool | None:
        """Whether the game's answer is that of its SUBSET-SUM; None unless both are known."""
        return None if None in (self.answer, self.solvable) else self.answer == self.solvable

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg decide --json` prints."""
        fields = {
            "answer": self.answer,
            "count": self.count,
            "bound": fraction_text(self.bound),
            "reason": self.reason,
            "witness": self.witness and self.witness.to_dict(digits=digits),
        }
        if self.weights is None or self.target is None:
            return fields
        return fields | {
            "weights": list(self.weights),
            "target": target_data(self.target),
            "copies": None if self.copies is None else list(self.copies),
            "subset": None if self.subset is None else list(self.subset),
            "solvable": self.solvable,
            "agrees": self.agrees,
            "fit": self.fit,
        }

    def __str__(self) -> str:
        lines = [f"{_word(self.answer)}: {self.reason}"]
        if self.weights is not None and self.target is not None:
            verdict = {True: ", which agrees", False: ", which DISAGREES", None: ""}[self.agrees]
            lines.append(
                f"SUBSET-SUM for the weights {weights_text(self.weights)} and the target "
                f"{short_text(self.target)}: {_word(self.solvable)}{verdict}"
                f"{'' if self.fit else '; the gadget is unfit'}"
            )
        if self.subset is not None:
            lines.append(f"the witness stands for the subset {weights_text(self.subset)}")
        elif self.copies is not None:
            odd = sum(name not in ("f", "g") for name in self.copies)
            lines.append(
                f"the witness stands for no subset: of its {len(self.copies):,} copies of the "
                f"gadget, it puts {odd:,} in neither f nor g"
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Decision {'; '.join(str(self).splitlines())}>"

    def _repr_html_(self) -> str:
        lines = "".join(f"<p>{escape(line)}</p>" for line in str(self).splitlines())
        return lines + (self.witness._repr_html_() if self.witness else "")


def decide(
    game: Game,
    *,
    bound: NumberLike | None = None,
    time_limit: float = 300,
    jobs: int = 1,
    progress: Callable[[Progress], None] | None = None,
) -> Decision:
    """Decide exactly whether some equilibrium keeps every player's cost at or below the bound.

    The bound is by default the game's own. The game is audited, with `jobs` and `progress` as in
    `gadget.audit`, and then one equilibrium is chosen for each independent part, which is NP-hard.
    Names and order play no role. The time limit in seconds and Ctrl-C end in "undecided", unless
    the equilibria found until then already settle the question.
    """
    require_game(game)
    with located("bound"):
        limit = game.bound if bound is None else as_fraction(bound)
    if limit is None:
        raise InputError("the game has no 'bound', and none was given")
    deadline = Deadline(time_limit)

    def audit_part(part: Game) -> Audit:
        result = audit(
            part, time_limit=max(deadline.seconds_left, 1e-3), jobs=jobs, progress=progress
        )
        if result.status == "undecided":
            deadline.check()
            raise UndecidedError(str(result.reason))
        return result

    try:
        result = audit(game, time_limit=time_limit, jobs=jobs, progress=progress)
        known = product_of(result)
        if known and result.status == "complete":
            return decision_of(known, limit, deadline)
        if known and result.status == "infinite":
            missing = "the game has infinitely many equilibria"
            decision = _from_some(game, known, limit, deadline, missing)
            if decision.answer is None:
                known, exhaustive = representatives(known, audit_part)
                decision = _from_some(game, known, limit, deadline, missing, exhaustive=exhaustive)
            return decision
        return _from_some(game, known, limit, Deadline(_GRACE_SECONDS), str(result.reason))
    except (UndecidedError, KeyboardInterrupt) as stop:
        return Decision(game, limit, None, why(stop))


def decision_of(product: Product, bound: Fraction, deadline: Deadline) -> Decision:
    """Decide from a complete list of equilibria."""
    decision = Decision(product.split.game, bound, None, "", product.count)
    counted = f"the game has exactly {count_text(product)}, by a checked certificate"
    try:
        paid, instance = payments_of(product, deadline), None
        with suppress(UndecidedError):  # Only the second opinion is lost.
            instance = recognise(product, paid, bound)
        if instance:
            fit = flaw_of(instance.trade) is None
            decision = replace(decision, weights=instance.weights, target=instance.target, fit=fit)
        packing = choose(paid, _budgets(product, bound), deadline)
        if packing.choice is None:
            reason = f"{counted}; in each, someone pays more than the bound"
            decision = replace(decision, answer=False, reason=reason)
        else:
            reason = f"{counted}; {_WITNESSED}"
            witness = verified_witness(product, packing.choice, bound, deadline)
            decision = replace(decision, answer=True, reason=reason, witness=witness)
            decision = _explained(decision, instance, packing.choice) if instance else decision
        if instance:
            solvable = has_subset(instance.weights, instance.target, deadline)
            decision = replace(decision, solvable=solvable)
    except (UndecidedError, KeyboardInterrupt) as stop:
        if decision.answer is None:
            return replace(decision, reason=why(stop))
    return decision


def _budgets(product: Product, bound: Fraction) -> list[Fraction]:
    return [bound - fixed for fixed in product.fixed_costs]


def _explained(decision: Decision, instance: Instance, choice: Sequence[int]) -> Decision:
    """Add what the witness stands for. A subset with the right sum settles SUBSET-SUM too."""
    names = instance.names(choice)
    if not set(names) <= {"f", "g"}:
        return replace(decision, copies=names)
    subset = tuple(w for w, name in zip(instance.weights, names, strict=True) if name == "f")
    solvable = sum(subset) == instance.target or None
    return replace(decision, copies=names, subset=subset, solvable=solvable)


def _from_some(
    game: Game,
    known: Product | None,
    bound: Fraction,
    deadline: Deadline,
    missing: str,
    *,
    exhaustive: bool = False,
) -> Decision:
    """Answer if some equilibria leave no doubt. They are `exhaustive` if they show every cost."""
    floors = cost_floors(known.split if known else split(game))
    for player, least in zip(game.players, floors, strict=True):
        if least > bound:
            reason = f"player {quoted(player.id)} pays at least {short_text(least)} in any flow"
            return Decision(game, bound, False, reason)
    if known:
        choice = choose(payments_of(known, deadline), _budgets(known, bound), deadline).choice
        if choice is not None:
            reason = f"{missing}; {_WITNESSED}"
            witness = verified_witness(known, choice, bound, deadline)
            return Decision(game, bound, True, reason, witness=witness)
    if exhaustive:
        reason = (
            f"{missing}, but each part's are either all listed or, as its costs are affine or it "
            "has one player, all equal in cost; in each, someone pays more than the bound"
        )
        return Decision(game, bound, False, reason)
    return Decision(game, bound, None, f"{missing}; no known equilibrium is within the bound")


def _word(answer: bool | None) -> str:
    return {True: "yes", False: "no", None: "undecided"}[answer]
