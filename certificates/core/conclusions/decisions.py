"""Has the game an equilibrium in which nobody pays more than its bound? See docs/decisions.md."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from certificates.core.checker import Proved
from certificates.core.conclusions.budgets import Budget, require_no_choice
from certificates.core.conclusions.payments import Paid, Payments
from certificates.core.model.games import require_covered
from certificates.core.proofs.uniqueness import require_gentle
from certificates.core.reading import fields, index, items, number, numbers, place, require, text

MOST_PRECISION = 10_000

Costs = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Instance:
    """The SUBSET-SUM question that a game poses, and its answer if that is proved.

    Per unit of weight, the two `players` pay `f` in a copy that is in the subset and `g` in one
    that is out.
    """

    players: list[str]
    weights: list[Fraction]
    target: Fraction
    f: Costs
    g: Costs
    solvable: bool | None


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
        instance = None if reduction is None else _instance(paid, bound, answer, reduction)
    return Decided(bound, witness, instance)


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
        require_gentle(part, e, dict.fromkeys(users, Fraction(1)), (Fraction(0), part.reach[e]))
    crossings = (c for roles in paid.roles[k] for role in roles.values() for c in role.crossings)
    require(
        all(cost == part.costs[e] for e, _, cost in crossings),
        "a player who must cross an edge has its own cost there",
    )


def _instance(paid: Payments, bound: Fraction, answer: bool, data: Any) -> Instance:
    """Read the k-th copies of all parts as the copy of a gadget for the k-th weight."""
    names, listed, goal, first, second, subset, refutation = fields(
        data, "players", "weights", "target", "f", "g", subset=None, refutation=None
    )
    require_covered(paid.proved.game, "the reduction", "own_costs", "allowed_edges")
    parts, players = paid.proved.parts, single_path_players(paid.proved, names)
    weights, target = numbers(listed), number(goal)
    require(parts and weights and min(weights) > 0, "there are no parts or no positive weights")
    for part in parts:
        require(
            len(part.copies) == len(weights)
            and len({copy.scale / w for copy, w in zip(part.copies, weights, strict=True)}) == 1,
            "the copies' costs are not in the ratio of the weights",
        )
    inside, outside = (
        [index(k, len(p.equilibria)) for k, p in zip(items(own, len(parts)), parts, strict=True)]
        for own in (first, second)
    )
    f, g = (_per_weight(paid, players, weights, positions) for positions in (inside, outside))
    require_trade(f, g)
    for player, at_f, at_g in zip(players, f, g, strict=True):
        mixed = paid.fixed[player] + target * at_f + (sum(weights) - target) * at_g
        require(mixed == bound, "the bound is not the one for this target")
    solvable = None
    if subset is not None:
        chosen = {index(k, len(weights)) for k in items(subset)}
        solvable = sum(weights[k] for k in chosen) == target
        require(solvable, "the subset does not sum to the target")
    if refutation is not None:
        zero = Fraction(0)
        halves = {
            "in": Budget({k: [w, zero] for k, w in enumerate(weights)}, target),
            "out": Budget({k: [zero, w] for k, w in enumerate(weights)}, sum(weights) - target),
        }
        require_no_choice(halves, *fields(refutation, "sums", search=None))
        solvable = False
    if not answer:  # A subset would be a yes, if the others keep to the bound.
        most = dict(paid.fixed)
        for copies, *positions in zip(paid.listed, inside, outside, strict=True):
            for options in copies:
                for player in options[0].keys() - set(players):
                    most[player] += max(options[k][player][1] for k in positions)
        require(max(most.values()) <= bound, "another player may exceed the bound")
        solvable = False
    return Instance(players, weights, target, f, g, solvable)


def _per_weight(
    paid: Payments, players: list[str], weights: list[Fraction], positions: list[int]
) -> Costs:
    """Return what two players pay in a copy of the gadget, over its weight: the same in all."""
    rates: list[set[Fraction]] = [set(), set()]
    for n, weight in enumerate(weights):
        chosen = [copies[n][k] for copies, k in zip(paid.listed, positions, strict=True)]
        for player, own in zip(players, rates, strict=True):
            bills = [option[player] for option in chosen if player in option]
            own |= {sum(bill[side] for bill in bills) / weight for side in (0, 1)}
    require(
        [len(own) for own in rates] == [1, 1],
        "the costs at f and g are not shown to be rational and in proportion to the weight",
    )
    return rates[0].pop(), rates[1].pop()


def require_trade(f: Costs, g: Costs) -> None:
    """Reject unless the first player pays less at f, and the second less at g."""
    require(f[0] < g[0] and g[1] < f[1], "f and g do not trade one player's cost for the other's")


def read_choice(proved: Proved, data: Any) -> list[int]:
    """Return the position of a listed equilibrium for each copy, part by part."""
    sizes = [len(part.equilibria) for part in proved.parts for _ in part.copies]
    return [index(each, size) for each, size in zip(items(data, len(sizes)), sizes, strict=True)]


def single_path_players(proved: Proved, data: Any) -> list[str]:
    """Return the names of two players who have one path each."""
    players = [text(name) for name in items(data, 2)]
    crossing = {player for own in proved.forced.values() for player in own}
    legs = [leg for part in proved.parts for copy in part.copies for leg in copy.players]
    choosing = {player for leg in legs for player in leg}
    require(set(players) <= crossing - choosing, "a player is unknown, or has not exactly one path")
    return players
