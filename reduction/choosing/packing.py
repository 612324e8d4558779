"""Pick one option in each slot so that no player exceeds its budget, in integers.

This is the multiple-choice knapsack problem with several constraints, which is NP-hard. Pruning
shrinks it, and what is left falls into groups of slots, each of which goes to a search that suits.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise, permutations
from math import gcd, log
from typing import Any, Literal

from asrg.numbers.rationals import fraction_text
from asrg.workers.deadline import Deadline
from gadget.kkt.paths import Forest
from reduction.choosing.vector_sums import TooLargeError, by_halves, depth_first, on_a_line

Option = Mapping[int, int]
"""What each player pays. All options of a slot name the same players."""
Sum = Mapping[int, int]
"""A positive multiplier for some of the players."""
Choice = tuple[int, ...]
"""The position of each slot's option."""
Method = Literal["line", "halves", "table"]

_MOST_SUMS = 16
_PATIENCE = 20_000


@dataclass(frozen=True)
class Refutation:
    """Why no choice fits, in the terms of docs/decisions.md.

    The players' budgets and the `sums` rule out single options. If that leaves some, a search by
    the `method` shows that each choice exceeds one of the `searched` sums.
    """

    sums: tuple[Sum, ...] = ()
    method: Method | None = None
    searched: tuple[Sum, ...] = ()

    def data(self, name: Callable[[int], str]) -> dict[str, Any]:
        """Return the fields that a certificate has for this, given each player's name."""

        def named(sums: Sequence[Sum]) -> list[dict[str, str]]:
            return [{name(j): fraction_text(factor) for j, factor in own.items()} for own in sums]

        search = {"search": {"method": self.method, "sums": named(self.searched)}}
        return {"sums": named(self.sums), **(search if self.method else {})}


@dataclass(frozen=True)
class _Problem:
    """Slots and their options by number. A negative player stands for a weighted sum of two."""

    slots: dict[int, dict[int, Option]]
    budgets: dict[int, int]


@dataclass
class _NoChoiceError(Exception):
    """No choice fits."""

    refutation: Refutation = field(default_factory=Refutation)


def pack(
    slots: Sequence[Sequence[Option]], budgets: Sequence[int], deadline: Deadline
) -> Choice | Refutation:
    """Return a choice that fits, or why none does. Raises UndecidedError at the deadline."""
    problem = _Problem(
        {slot: dict(enumerate(options)) for slot, options in enumerate(slots)},
        dict(enumerate(budgets)),
    )
    choice: dict[int, int] = {}
    whole = None  # The group in hand, whose sums alone matter if it fails.
    try:
        groups = []
        for whole in _groups(_pruned(problem, choice, deadline)):
            groups.append((_narrowed(whole, _telling_sums(whole), choice, deadline), whole))
        for pair in sorted(groups, key=lambda pair: len(pair[0].slots)):
            group, whole = pair
            for smaller in _groups(group):
                choice |= _searched(smaller, deadline)
    except _NoChoiceError as error:
        return replace(error.refutation, sums=_needed_sums(whole, deadline) if whole else ())
    return tuple(choice[slot] for slot in range(len(slots)))


def _narrowed(
    group: _Problem, sums: Sequence[Sum], choice: dict[int, int], deadline: Deadline
) -> _Problem:
    """Prune with the help of weighted sums."""
    bounded = _pruned(_with_sums(group, sums), choice, deadline)
    return _pruned(_without_sums(bounded), choice, deadline)


def _needed_sums(group: _Problem, deadline: Deadline) -> tuple[Sum, ...]:
    """Return the telling sums, less those that rule out nothing more. The shortest are kept."""

    def outcome(sums: Sequence[Sum]) -> tuple[_Problem, dict[int, int]] | None:
        choice: dict[int, int] = {}
        try:
            return _narrowed(group, sums, choice, deadline), choice
        except _NoChoiceError:
            return None

    kept = sorted(_telling_sums(group), key=lambda own: sum(own.values()))
    wanted = outcome(kept)
    for k in reversed(range(len(kept))):
        if outcome(kept[:k] + kept[k + 1 :]) == wanted:
            del kept[k]
    return tuple(kept)


def _pruned(problem: _Problem, choice: dict[int, int], deadline: Deadline) -> _Problem:
    """Drop options that are too dear or dominated, and players whom no choice can overcharge.

    A slot with one option left moves to `choice`. In the result each player's cheapest option in
    each slot costs it 0.
    """
    while True:
        problem = _from_zero(problem)
        budgets, most = problem.budgets, Counter[int]()
        if any(budget < 0 for budget in budgets.values()):
            raise _NoChoiceError
        for options in problem.slots.values():
            most.update({j: max(o[j] for o in options.values()) for j in _players(options)})
        tight = {player: budget for player, budget in budgets.items() if most[player] > budget}
        slots = {}
        for slot, options in problem.slots.items():
            deadline.check()
            slots[slot] = _useful(options, tight)
        if slots == problem.slots:
            choice |= {slot: min(options) for slot, options in slots.items() if len(options) == 1}
            return _Problem({slot: own for slot, own in slots.items() if len(own) > 1}, tight)
        problem = _Problem(slots, tight)


def _from_zero(problem: _Problem) -> _Problem:
    """Take from each budget what its player pays in any case."""
    budgets = dict(problem.budgets)
    slots: dict[int, dict[int, Option]] = {}
    for slot, options in problem.slots.items():
        least = {}
        for player in _players(options):
            amounts = [option[player] for option in options.values()]
            budgets[player] -= min(amounts)
            if min(amounts) < max(amounts):
                least[player] = min(amounts)
        slots[slot] = {k: {j: o[j] - low for j, low in least.items()} for k, o in options.items()}
    return _Problem(slots, budgets)


def _useful(options: dict[int, Option], budgets: dict[int, int]) -> dict[int, Option]:
    """Return the affordable options that no other is as good as, for the players with budgets."""
    players = [player for player in _players(options) if player in budgets]
    kept: dict[int, Option] = {}
    for k in sorted(options, key=lambda k: [options[k][player] for player in players]):
        option = options[k]
        if all(option[j] <= budgets[j] for j in players) and not any(
            all(other[j] <= option[j] for j in players) for other in kept.values()
        ):
            kept[k] = {player: option[player] for player in players}
    if not kept:
        raise _NoChoiceError
    return kept


def _players(options: dict[int, Option]) -> list[int]:
    return list(next(iter(options.values())))


def _groups(problem: _Problem) -> Iterator[_Problem]:
    """Split a pruned problem into those that share no player."""
    joined = Forest()
    for options in problem.slots.values():
        for pair in pairwise(_players(options)):
            joined.join(*pair)
    groups: dict[Hashable, _Problem] = defaultdict(lambda: _Problem({}, {}))
    for slot, options in problem.slots.items():
        group = groups[joined.root(_players(options)[0])]
        group.slots[slot] = options
        group.budgets.update({player: problem.budgets[player] for player in _players(options)})
    yield from groups.values()


def _telling_sums(problem: _Problem) -> tuple[Sum, ...]:
    """Return the weighted sums of two budgets under which two options of some slot cost the same.

    Any nonnegative weights give a true constraint, so floats may decide which are worth adding.
    With two players and few distinct slopes, these are the bounds of linear programming.
    """
    uses = Counter[tuple[int, int, float]]()
    weights: dict[tuple[int, int, float], dict[int, int]] = {}
    for options in problem.slots.values():
        for i, j in combinations(sorted(_players(options)), 2):
            for first, second in permutations(options.values(), 2):
                rise, fall = second[i] - first[i], first[j] - second[j]
                if rise > 0 and fall > 0:
                    uses[key := (i, j, round(log(rise) - log(fall), 9))] += 1
                    weights.setdefault(key, {i: fall, j: rise})
    common = [weights[key] for key, _ in uses.most_common(_MOST_SUMS)]
    return tuple({j: weight // gcd(*own.values()) for j, weight in own.items()} for own in common)


def _with_sums(problem: _Problem, sums: Sequence[Sum]) -> _Problem:
    def extended(amounts: Option) -> dict[int, int]:
        added = (sum(w * amounts.get(j, 0) for j, w in own.items()) for own in sums)
        return {**amounts, **{~k: amount for k, amount in enumerate(added)}}

    slots: dict[int, dict[int, Option]] = {
        slot: {k: extended(option) for k, option in options.items()}
        for slot, options in problem.slots.items()
    }
    return _Problem(slots, extended(problem.budgets))


def _without_sums(problem: _Problem) -> _Problem:
    def plain(amounts: Option) -> dict[int, int]:
        return {player: amount for player, amount in amounts.items() if player >= 0}

    slots: dict[int, dict[int, Option]] = {
        slot: {k: plain(option) for k, option in options.items()}
        for slot, options in problem.slots.items()
    }
    return _Problem(slots, plain(problem.budgets))


def _searched(group: _Problem, deadline: Deadline) -> dict[int, int]:
    """Return the option of each slot of a pruned group."""
    order = sorted(
        group.slots,
        key=lambda slot: (
            -max(
                amount / group.budgets[player]
                for option in group.slots[slot].values()
                for player, amount in option.items()
            )
        ),
    )

    def dense(problem: _Problem) -> tuple[list[list[tuple[int, ...]]], tuple[int, ...]]:
        options = (problem.slots[slot].values() for slot in order)
        items = [[tuple(o.get(j, 0) for j in problem.budgets) for o in own] for own in options]
        return items, tuple(problem.budgets.values())

    alone: tuple[Sum, ...] = tuple({player: 1} for player in group.budgets)

    def search() -> tuple[list[int] | None, Refutation]:
        with suppress(TooLargeError):
            return on_a_line(*dense(group), deadline), Refutation((), "line", alone)
        sums = _telling_sums(group)
        bounded = dense(_from_zero(_with_sums(group, sums)))
        exhaustive = Refutation((), "table", (*alone, *sums))
        with suppress(TooLargeError):
            return depth_first(*bounded, deadline, patience=_PATIENCE + len(order)), exhaustive
        with suppress(TooLargeError):
            if len(group.budgets) == 2:
                return by_halves(*dense(group), deadline), Refutation((), "halves", alone)
        return depth_first(*bounded, deadline), exhaustive

    positions, refutation = search()
    if positions is None:
        raise _NoChoiceError(refutation)
    return {slot: list(group.slots[slot])[k] for slot, k in zip(order, positions, strict=True)}
