"""Has the game an equilibrium in which nobody pays more than its bound? See docs/decisions.md."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from certificates.core.checker import Proved
from certificates.core.conclusions.budgets import Budget, require_no_choice
from certificates.core.conclusions.instances import Instance, instance
from certificates.core.conclusions.payments import Paid, Payments
from certificates.core.model.games import require_covered
from certificates.core.proofs.uniqueness import require_gentle
from certificates.core.reading import fields, index, items, place, require

MOST_PRECISION = 10_000


@dataclass(frozen=True)
class Decided:
    """The answer for the game's bound. It is yes if there is a `witness`, which is a choice."""

    bound: Fraction
    witness: list[int] | None
    instance: Instance | None


def decision(proved: Proved, data: Any) -> Decided:
    """Return the decision that the data proves, or raise RejectedError."""
    _, answer, bits, proof, reduction = fields(
        data, "kind", "answer", "bits", "proof", instance=None
    )
    require_covered(proved.game, "a decision", "own_costs", "allowed_edges", "toll", "zones")
    require(isinstance(answer, bool), "the answer is not true or false")
    require(proved.game.bound is not None, "the game has no bound")
    bound, witness = cast(Fraction, proved.game.bound), None
    paid = Payments(proved, index(bits, MOST_PRECISION))
    if answer:
        witness = read_choice(proved, *fields(proof, "witness"))
        within = all(high <= bound for _, high in paid.total(witness).values())
        require(within, "the witness is not shown to keep to the bound")
    else:
        covers, sums, search = fields(proof, "parts", "sums", search=None)
        require_no_choice(_budgets(paid, bound, items(covers, len(proved.parts))), sums, search)
    with place("instance"):
        posed = None if reduction is None else instance(paid, bound, answer, reduction)
    return Decided(bound, witness, posed)


def _budgets(paid: Payments, bound: Fraction, covers: list[Any]) -> dict[str, Budget]:
    """Return options for each copy such that every equilibrium costs everyone at least one's."""
    slots: list[list[Paid]] = []
    for k, (part, cover) in enumerate(zip(paid.proved.parts, covers, strict=True)):
        with place(f"part {k}"):
            require(cover in ("listed", "alike", "least"), "expected listed, alike or least")
            require(cover == "least" or part.equilibria, "no equilibrium is listed")
            if cover == "listed":
                require(part.complete and not part.assumptions, "its list may be incomplete")
            if cover == "alike":
                require_costs_alike(paid, k)
        slots += paid.least(k) if cover == "least" else paid.listed[k]
    budgets = {player: Budget({}, bound - amount) for player, amount in paid.fixed.items()}
    for slot, options in enumerate(slots):
        for player in options[0]:
            budgets[player].amounts[slot] = [option[player][0] for option in options]
    return budgets


def require_costs_alike(paid: Payments, k: int) -> None:
    """Reject unless all the equilibria of part k cost each player the same."""
    part = paid.proved.parts[k].part
    for e, users in enumerate(part.users):
        require_gentle(part, e, dict.fromkeys(users, Fraction(1)), (Fraction(0), part.ceilings[e]))
    crossings = (c for roles in paid.roles[k] for role in roles.values() for c in role.crossings)
    require(
        all(cost == part.costs[e] for e, _, cost in crossings),
        "a player who must cross an edge has its own cost there",
    )


def read_choice(proved: Proved, data: Any) -> list[int]:
    """Return the position of a listed equilibrium for each copy, part by part."""
    sizes = [len(part.equilibria) for part in proved.parts for _ in part.copies]
    return [index(each, size) for each, size in zip(items(data, len(sizes)), sizes, strict=True)]
