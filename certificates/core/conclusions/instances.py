"""When a game is an instance of the reduction. docs/decisions.md lists the conditions."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certificates.core.checker import Proved
from certificates.core.conclusions.budgets import Budget, require_no_choice
from certificates.core.conclusions.payments import Crossing, Payments
from certificates.core.model.games import Game, require_covered
from certificates.core.model.parts import Part
from certificates.core.reading import fields, index, items, number, numbers, quoted, require, text

Costs = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Shape:
    """All that a copy of a part is, but for its names and the common factor of its costs.

    Two copies are scaled copies of each other exactly if their shapes are equal. The `part` has
    those who choose. Those who must cross it are p and q, the `named`, and any `others`.
    """

    part: Part
    named: tuple[tuple[Crossing, ...], ...]
    others: Counter[Crossing]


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


def require_reducible(game: Game) -> None:
    """Reject a game with a field that the reduction's theorem, and so a `Shape`, does not know."""
    require_covered(game, "the reduction", "own_costs", "allowed_edges")


def gadget(paid: Payments, players: list[str], n: int) -> list[Shape]:
    """Return the copy of the gadget for weight n, which is copy n of every part."""
    shapes = []
    for part, copies in zip(paid.proved.parts, paid.roles, strict=True):
        crossings = {player: role.crossings for player, role in copies[n].items()}
        named = tuple(crossings.pop(player, ()) for player in players)
        others = Counter(each for own in crossings.values() for each in own)
        shapes.append(Shape(part.part, named, others))
    return shapes


def instance(paid: Payments, bound: Fraction, answer: bool, data: Any) -> Instance:
    """Return the question that a game with this bound and this proved answer poses."""
    names, listed, goal, first, second, subset, refutation = fields(
        data, "players", "weights", "target", "f", "g", subset=None, refutation=None
    )
    require_reducible(paid.proved.game)
    parts, players = paid.proved.parts, single_path_players(paid.proved, names)
    weights, target = numbers(listed), number(goal)
    require(parts and weights and min(weights) > 0, "there are no parts or no positive weights")
    require(0 <= target <= sum(weights), "the target is not from 0 to the sum of the weights")
    _require_scaled_copies(paid, players, weights)
    inside, outside = (
        [index(k, len(p.equilibria)) for k, p in zip(items(own, len(parts)), parts, strict=True)]
        for own in (first, second)
    )
    f, g = (_per_weight(paid, players, weights[0], positions) for positions in (inside, outside))
    require_trade(f, g)
    for player, at_f, at_g in zip(players, f, g, strict=True):
        mixed = paid.fixed[player] + target * at_f + (sum(weights) - target) * at_g
        require(mixed == bound, "the bound is not the one for this target")
    solvable = _solvable(weights, target, subset, refutation)
    if not answer:  # A subset would be a yes, if the others keep to the bound.
        most = dict(paid.fixed)
        for copies, *positions in zip(paid.listed, inside, outside, strict=True):
            for options in copies:
                for player in options[0].keys() - set(players):
                    most[player] += max(options[k][player][1] for k in positions)
        require(max(most.values()) <= bound, "another player may exceed the bound")
        solvable = False
    return Instance(players, weights, target, f, g, solvable)


def _require_scaled_copies(paid: Payments, players: list[str], weights: list[Fraction]) -> None:
    for part in paid.proved.parts:
        require(
            len(part.copies) == len(weights)
            and len({copy.scale / w for copy, w in zip(part.copies, weights, strict=True)}) == 1,
            "the copies' costs are not in the ratio of the weights",
        )
    first = gadget(paid, players, 0)
    for n in range(1, len(weights)):
        edge = quoted(paid.proved.parts[0].copies[n].edges[0])
        require(
            gadget(paid, players, n) == first,
            f"the copy with edge {edge} is not the first in proportion, for those who cross it",
        )


def _per_weight(
    paid: Payments, players: list[str], weight: Fraction, positions: list[int]
) -> Costs:
    """Return what two players pay in the first copy of the gadget, over its weight."""
    chosen = [copies[0][k] for copies, k in zip(paid.listed, positions, strict=True)]
    low, high = (
        [sum(bills[p][side] for bills in chosen if p in bills) / weight for p in players]
        for side in (0, 1)
    )
    require(low == high, "the costs at f and g are not shown to be rational")
    return low[0], low[1]


def _solvable(
    weights: list[Fraction], target: Fraction, subset: Any, refutation: Any
) -> bool | None:
    """Return the answer to SUBSET-SUM, if a subset or a refutation proves it."""
    if subset is not None:
        chosen = {index(k, len(weights)) for k in items(subset)}
        require(sum(weights[k] for k in chosen) == target, "the subset does not sum to the target")
    if refutation is not None:
        zero = Fraction(0)
        halves = {
            "in": Budget({k: [w, zero] for k, w in enumerate(weights)}, target),
            "out": Budget({k: [zero, w] for k, w in enumerate(weights)}, sum(weights) - target),
        }
        require_no_choice(halves, *fields(refutation, "sums", search=None))
        return False
    return None if subset is None else True


def require_trade(f: Costs, g: Costs) -> None:
    """Reject unless the first player pays less at f, and the second less at g."""
    require(f[0] < g[0] and g[1] < f[1], "f and g do not trade one player's cost for the other's")


def single_path_players(proved: Proved, data: Any) -> list[str]:
    """Return the names of two players who have one path each."""
    players = [text(name) for name in items(data, 2)]
    crossing = {player for own in proved.forced.values() for player in own}
    legs = [leg for part in proved.parts for copy in part.copies for leg in copy.players]
    choosing = {player for leg in legs for player in leg}
    require(set(players) <= crossing - choosing, "a player is unknown, or has not exactly one path")
    return players
