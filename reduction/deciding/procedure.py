"""Is there an equilibrium in which nobody pays more than the bound?"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game, require_single_trips
from asrg.messages import located, quoted
from asrg.numbers.rationals import NumberLike, as_fraction
from asrg.workers.deadline import Deadline, TimeLimit, why
from certificates import RejectedError
from certificates.core.conclusions.budgets import BeyondLimitsError
from gadget import Progress
from gadget.search.results import count_text
from reduction.building.fit import flaw_of
from reduction.choosing.choices import choose, payments_of
from reduction.choosing.packing import Refutation, pack
from reduction.choosing.subset_sum import has_subset
from reduction.deciding.certifying import Argument, certificate_of
from reduction.deciding.decision import Decision
from reduction.deciding.grounds import Shapes, shapes_of
from reduction.deciding.read_back import Instance
from reduction.deciding.recognition import Meant, difference_in_graph, recognise
from reduction.deciding.segments import with_best_on_segment
from reduction.knowledge import CONTINUUM, Auditor, Knowledge
from reduction.weights import as_target, as_weights

_SUBSET_SECONDS = 60.0
_WITNESSED = "the witness is an equilibrium in which nobody pays more than the bound"
_OVERCHARGED = "in each, someone pays more than the bound"

Finding = tuple[Decision, Argument | None]
"""A decision that has no certificate yet, and the argument for its answer if it has one."""


def decide(
    game: Game,
    *,
    bound: NumberLike | None = None,
    weights: Iterable[NumberLike] | None = None,
    target: NumberLike | None = None,
    time_limit: TimeLimit = 300,
    jobs: int = 1,
    progress: Callable[[Progress], None] | None = None,
) -> Decision:
    """Decide exactly whether some equilibrium keeps every player's cost at or below the bound.

    The bound is by default the game's own. The game is audited, with `jobs` and `progress` as in
    `audit`, except for parts that are a built-in gadget, whose shipped proof is checked instead.
    Then one equilibrium is chosen for each independent part, which is NP-hard. Names and order
    play no role. The time limit in seconds and Ctrl-C end in "undecided", unless the equilibria
    found until then already settle the question.

    `weights` and `target`, as for `reduce`, assert which instance of the reduction the game is. If
    it is not, `not_an_instance` names the first difference. They never change the answer.
    """
    require_game(game)
    require_single_trips(game, "a decision")
    if crowd := next((player for player in game.declared_players if player.nonatomic), None):
        raise InputError(f"player {quoted(crowd.id)}: a decision does not take nonatomic players")
    with located("bound"):
        limit = game.bound if bound is None else as_fraction(bound)
    if limit is None:
        raise InputError("the game has no 'bound', and none was given")
    if weights is None and target is not None:
        raise InputError("a target needs the weights that go with it")
    sizes = None if weights is None else as_weights(weights)
    meant = None if sizes is None else Meant(sizes, as_target(target, sizes))
    auditor = Auditor(Deadline.after(time_limit), jobs, progress)
    try:
        with suppress(RejectedError):  # A damaged shipped file costs an audit, never the answer.
            return _decided(auditor.gather(game), limit, auditor, meant)
        return _decided(auditor.gather(game, reuse=False), limit, auditor, meant)
    except RejectedError as error:
        return Decision(
            game, limit, None, f"the checker rejected the proof that was found: {error}"
        )
    except (UndecidedError, KeyboardInterrupt) as stop:
        return Decision(game, limit, None, why(stop))


def _decided(known: Knowledge, bound: Fraction, auditor: Auditor, meant: Meant | None) -> Decision:
    """Search, and have the checker confirm all that the decision then reports."""
    if known.missing is None:
        decision, argument = from_all(known, bound, auditor.deadline, meant)
    else:
        decision, argument = _from_some(known, bound, auditor)
        cause = "it has infinitely many equilibria" if known.missing == CONTINUUM else None
        difference = difference_in_graph(known.product.split, meant, cause)
        decision = replace(decision, not_an_instance=difference)
    decision = replace(decision, asserted=meant is not None)
    auditor = auditor.with_grace()
    if argument is None:
        if decision.count is not None:
            auditor.confirm(known)
        return decision
    certificate = certificate_of(argument)
    try:  # A witness does not prove the count.
        counted = decision.answer and decision.count is not None and not known.checked
        auditor.check(certificate, known.entries if counted else ())
    except (RejectedError, UndecidedError) as error:
        obstacle = _obstacle(error, argument)
        auditor.confirm(argument.known)
        if obstacle is None:
            raise UndecidedError(f"the checker rejected the decision: {error}") from error
        return replace(decision, uncertified=obstacle)
    return replace(decision, certificate=certificate)


def _obstacle(error: RejectedError | UndecidedError, argument: Argument) -> str | None:
    """Return why a right argument may have failed to pass; None if a right one would have."""
    if isinstance(error, UndecidedError):
        return f"the checker did not finish: {error}"
    if isinstance(error, BeyondLimitsError):
        return str(error).rpartition(": ")[2]
    if argument.packing.close:
        return (
            "irrational costs come closer to the bound than the certificate's bounds on them tell"
        )
    return None


def from_all(
    known: Knowledge, bound: Fraction, deadline: Deadline, meant: Meant | None = None
) -> Finding:
    """Decide from a complete list of equilibria."""
    product = known.product
    decision = Decision(product.split.game, bound, None, "", product.count)
    try:
        paid, instance = payments_of(product, deadline), None
        with suppress(UndecidedError):  # Only the second opinion is lost.
            instance, difference = recognise(product, paid, bound, meant)
            decision = replace(decision, not_an_instance=difference)
        if instance:
            fit = flaw_of(instance.trade) is None
            decision = replace(decision, weights=instance.weights, target=instance.target, fit=fit)
        packing = choose(paid, [bound - fixed for fixed in product.fixed_costs], deadline)
    except (UndecidedError, KeyboardInterrupt) as stop:
        return replace(decision, reason=why(stop)), None
    argument = Argument(known, bound, packing, ["listed"] * len(known.entries), instance)
    counted = f"the game has exactly {count_text(product)}"
    if packing.choice is None:
        decision = replace(decision, answer=False, reason=f"{counted}; {_OVERCHARGED}")
    else:
        witness = product.equilibrium(packing.choice)
        decision = replace(
            decision, answer=True, reason=f"{counted}; {_WITNESSED}", witness=witness
        )
    return _compared(decision, argument, instance, deadline) if instance else (decision, argument)


def _compared(
    decision: Decision, argument: Argument, instance: Instance, deadline: Deadline
) -> Finding:
    """Add what the witness stands for, and the answer to SUBSET-SUM if that is within reach."""
    weights, target, choice = instance.weights, instance.target, argument.packing.choice
    if choice is not None:
        decision = replace(decision, copies=(names := instance.names(choice)))
        if set(names) <= {"f", "g"}:
            inside = [k for k, name in enumerate(names) if name == "f"]
            decision = replace(decision, subset=tuple(weights[k] for k in inside))
            if sum(weights[k] for k in inside) == target:
                return replace(decision, solvable=True), replace(argument, solution=inside)
    soon = deadline.share(1 / 2, at_most=_SUBSET_SECONDS)
    with suppress(UndecidedError, KeyboardInterrupt):
        decision = replace(decision, solvable=has_subset(weights, target, soon))
        if choice is not None:  # A no needs nothing more: the checker sees that it is SUBSET-SUM's.
            argument = replace(argument, solution=_solution(instance, soon))
    return decision, argument


def _solution(instance: Instance, deadline: Deadline) -> list[int] | Refutation:
    """Return the positions of weights that sum to the target, or why none do."""
    weights = [weight * instance.target.denominator for weight in instance.weights]
    budgets = [instance.target.numerator, sum(weights) - instance.target.numerator]
    found = pack([[{0: weight, 1: 0}, {0: 0, 1: weight}] for weight in weights], budgets, deadline)
    return found if isinstance(found, Refutation) else [k for k, out in enumerate(found) if not out]


def _from_some(known: Knowledge, bound: Fraction, auditor: Auditor) -> Finding:
    """Decide, if that is possible though some part's equilibria cannot be listed."""
    hurried = auditor.with_grace()
    try:
        shapes = shapes_of(known, hurried)
    except UndecidedError as error:  # What stopped the audit is the better reason.
        reason = f"{CONTINUUM}; {error}" if known.missing == CONTINUUM else str(known.missing)
        return Decision(known.product.split.game, bound, None, reason), None
    decision, argument = _attempt(known, shapes, bound, hurried.deadline)
    if argument is None and known.missing == CONTINUUM and len(known.entries) > 1:
        for part, ground in enumerate(shapes.grounds(known)):  # An audit stops at any continuum.
            if ground == "least" and not auditor.deadline.passed:
                known = auditor.extended(known, [part])
        return _attempt(known, shapes, bound, auditor.with_grace().deadline)
    return decision, argument


def _attempt(known: Knowledge, shapes: Shapes, bound: Fraction, deadline: Deadline) -> Finding:
    known = with_best_on_segment(known, bound)
    product, game = known.product, known.product.split.game
    paid, budgets = payments_of(product, deadline), [bound - own for own in product.fixed_costs]
    grounds = shapes.grounds(known)
    packing = choose(shapes.options(known, paid), budgets, deadline)
    if packing.choice is None:
        reason = f"{known.missing}; yet in every equilibrium, someone pays more than the bound"
        return Decision(game, bound, False, reason), Argument(known, bound, packing, grounds)
    if all(product.points):
        packing = choose(paid, budgets, deadline) if "least" in grounds else packing
        if packing.choice is not None:
            witness, reason = product.equilibrium(packing.choice), f"{known.missing}; {_WITNESSED}"
            decision = Decision(game, bound, True, reason, witness=witness)
            return decision, Argument(known, bound, packing)
    reason = f"{known.missing}; no known equilibrium is within the bound, but another may be"
    return Decision(game, bound, None, reason), None
