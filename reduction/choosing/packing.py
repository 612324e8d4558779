"""Pick one option in each slot so that no player exceeds its budget, in integers.

This is the multiple-choice knapsack problem with several constraints, which is NP-hard. Pruning
shrinks it, and what is left falls into groups of slots, each of which goes to a search that suits.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, permutations
from math import gcd, log

from networkx.utils import UnionFind

from reduction.choosing.vector_sums import TooLargeError, by_halves, depth_first, on_a_line
from reduction.deadline import Deadline

Option = Mapping[int, int]
"""What each player pays. All options of a slot name the same players."""

_MOST_SUMS = 16
_PATIENCE = 20_000
_BOUNDS = "lower bounds on the players' costs"


@dataclass(frozen=True)
class Packing:
    """The position of each slot's option; or None, and the `method` that rules out every choice."""

    choice: tuple[int, ...] | None
    method: str = ""


@dataclass(frozen=True)
class _Problem:
    """Slots and their options by number. A negative player stands for a weighted sum of two."""

    slots: dict[int, dict[int, Option]]
    budgets: dict[int, int]


class _NoChoiceError(Exception):
    """No choice fits. The message names the method that shows it."""


def pack(slots: Sequence[Sequence[Option]], budgets: Sequence[int], deadline: Deadline) -> Packing:
    """Decide exactly whether a choice fits. Raises UndecidedError at the deadline."""
    problem = _Problem(
        {slot: dict(enumerate(options)) for slot, options in enumerate(slots)},
        dict(enumerate(budgets)),
    )
    choice: dict[int, int] = {}
    try:
        groups = [
            _pruned(_without_sums(_pruned(_with_sums(group), choice, deadline)), choice, deadline)
            for group in _groups(_pruned(problem, choice, deadline))
        ]
        for group in sorted(groups, key=lambda group: len(group.slots)):
            for smaller in _groups(group):
                choice |= _searched(smaller, deadline)
    except _NoChoiceError as error:
        return Packing(None, str(error))
    return Packing(tuple(choice[slot] for slot in range(len(slots))))


def _pruned(problem: _Problem, choice: dict[int, int], deadline: Deadline) -> _Problem:
    """Drop options that are too dear or dominated, and players whom no choice can overcharge.

    A slot with one option left moves to `choice`. In the result each player's cheapest option in
    each slot costs it 0.
    """
    while True:
        problem = _from_zero(problem)
        budgets, most = problem.budgets, Counter[int]()
        if any(budget < 0 for budget in budgets.values()):
            raise _NoChoiceError(_BOUNDS)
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
        raise _NoChoiceError(_BOUNDS)
    return kept


def _players(options: dict[int, Option]) -> list[int]:
    return list(next(iter(options.values())))


def _groups(problem: _Problem) -> Iterator[_Problem]:
    """Split a pruned problem into those that share no player."""
    joined: UnionFind[int] = UnionFind()
    for options in problem.slots.values():
        joined.union(*_players(options))
    groups: dict[int, _Problem] = defaultdict(lambda: _Problem({}, {}))
    for slot, options in problem.slots.items():
        group = groups[joined[_players(options)[0]]]
        group.slots[slot] = options
        group.budgets.update({player: problem.budgets[player] for player in _players(options)})
    yield from groups.values()


def _with_sums(problem: _Problem) -> _Problem:
    """Add the weighted sums of two budgets under which two options of some slot cost the same.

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
    sums = {}
    for number, (key, _) in enumerate(uses.most_common(_MOST_SUMS), 1):
        divisor = gcd(*weights[key].values())
        sums[-number] = {player: weight // divisor for player, weight in weights[key].items()}

    def extended(amounts: Option) -> dict[int, int]:
        added = {k: sum(w * amounts.get(j, 0) for j, w in own.items()) for k, own in sums.items()}
        return {**amounts, **added}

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

    def search() -> tuple[list[int] | None, str]:
        with suppress(TooLargeError):
            return on_a_line(*dense(group), deadline), "a table of all sums along a line"
        bounded, exhaustive = dense(_from_zero(_with_sums(group))), "an exhaustive search"
        with suppress(TooLargeError):
            return depth_first(*bounded, deadline, patience=_PATIENCE + len(order)), exhaustive
        with suppress(TooLargeError):
            if len(group.budgets) == 2:
                return by_halves(*dense(group), deadline), "the Pareto fronts of two halves"
        return depth_first(*bounded, deadline), exhaustive

    positions, method = search()
    if positions is None:
        raise _NoChoiceError(f"{_BOUNDS}, and then by {method}")
    return {slot: list(group.slots[slot])[k] for slot, k in zip(order, positions, strict=True)}
