"""The choice problem in real numbers, irrational ones included, decided through integers.

Rounding every irrational cost down can only admit more choices. So if none fits the rounded
problem, none fits the true one; and one that fits is tested exactly. If it fails that test, it
fails by some margin, and a finer rounding excludes it. Rational costs are never rounded.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from asrg.errors import UndecidedError
from asrg.numbers.reals import Real, total
from asrg.workers.deadline import Deadline
from gadget.equilibria.product import Product
from reduction.choosing.packing import Choice, Option, Refutation, Sum, pack

Slots = Sequence[Sequence[Mapping[int, Real]]]
"""For each slot and each of its options, what each player, by index, pays there."""


@dataclass(frozen=True)
class Packing:
    """A `choice` that fits; or None, and the `refutation` that rules out every choice.

    Irrational costs must be known to about that many `bits` to see it. If the call was
    `close`, the bounds that a certificate gives on them may be too wide for that.
    """

    choice: Choice | None
    refutation: Refutation | None
    bits: int
    close: bool


def payments_of(product: Product, deadline: Deadline) -> Slots:
    """Return what each player pays in each slot, in each of its equilibria."""
    paid = []
    for part, copy in product.slots:
        deadline.check()
        paid.append([product.payments(part, copy, k) for k in range(len(product.points[part]))])
    return paid


def choose(slots: Slots, budgets: Sequence[Fraction], deadline: Deadline) -> Packing:
    """Find an option for each slot such that no player pays more than its budget, or show none.

    Raises UndecidedError at the deadline, or if the answer hangs on a tie that `Real` cannot prove.
    """
    bits = 64
    close = not all(paid.is_exact for own in slots for option in own for paid in option.values())
    size = max(abs(budget.numerator).bit_length() for budget in budgets)
    while True:
        precision = 1 << (bits + size).bit_length()  # Roots are cached by precision.
        options, most, scales = _in_integers(slots, budgets, bits, precision, deadline, up=False)
        found = pack(options, most, deadline)
        if isinstance(found, Refutation):
            return Packing(None, _unscaled(found, scales), precision, close)
        try:
            spare = _spare(slots, found, budgets)
            if all(amount >= 0 for amount in spare):
                needed = _bits_to_show(spare, precision)
                tied = _ties_across_slots(slots, found, spare)
                return Packing(found, None, needed, close or tied or needed > precision)
        except UndecidedError:
            options, most, _ = _in_integers(slots, budgets, bits, precision, deadline, up=True)
            found = pack(options, most, deadline)
            if isinstance(found, Refutation):
                raise
            return Packing(found, None, precision, close=True)
        bits, close = 2 * bits, True


def _spare(slots: Slots, choice: Choice, budgets: Sequence[Fraction]) -> list[Real]:
    """Return what the choice leaves of each budget."""
    paid: list[list[Real]] = [[] for _ in budgets]
    for options, position in zip(slots, choice, strict=True):
        for player, amount in options[position].items():
            paid[player].append(amount)
    return [budget - total(own) for own, budget in zip(paid, budgets, strict=True)]


def _ties_across_slots(slots: Slots, choice: Choice, spare: Sequence[Real]) -> bool:
    """Return whether irrational costs in several slots add up to exactly someone's budget."""
    chosen = (options[position] for options, position in zip(slots, choice, strict=True))
    return any(not paid.is_rational and not spare[j] for own in chosen for j, paid in own.items())


def _bits_to_show(spare: Sequence[Real], bits: int) -> int:
    """Return a precision at which the enclosures of the positive amounts are positive."""
    for amount in filter(None, spare):
        while amount.enclosure(bits)[0] <= 0:
            bits *= 2
    return bits


def _unscaled(refutation: Refutation, scales: Sequence[int]) -> Refutation:
    """Turn multipliers of the costs in integers into multipliers of the costs themselves."""

    def unscaled(multipliers: Sum) -> Sum:
        whole = {player: factor * scales[player] for player, factor in multipliers.items()}
        return {player: factor // gcd(*whole.values()) for player, factor in whole.items()}

    return replace(
        refutation,
        sums=tuple(map(unscaled, refutation.sums)),
        searched=tuple(map(unscaled, refutation.searched)),
    )


def _in_integers(
    slots: Slots,
    budgets: Sequence[Fraction],
    bits: int,
    precision: int,
    deadline: Deadline,
    *,
    up: bool,
) -> tuple[list[list[Option]], list[int], list[int]]:
    """Return the options and the budgets in integers, and the factor on each player's costs.

    Its inverse divides the player's rational costs, and is `bits` finer if any is irrational.
    """
    scales = [budget.denominator for budget in budgets]
    finer: dict[int, int] = defaultdict(int)
    bounds: list[list[dict[int, Fraction]]] = []
    for options in slots:
        deadline.check()
        bounds.append([{} for _ in options])
        for option, own in zip(options, bounds[-1], strict=True):
            for player, amount in option.items():
                low, high = amount.enclosure(precision)
                own[player] = high if up else low
                if low == high:
                    scales[player] = lcm(scales[player], low.denominator)
                else:
                    finer[player] = bits
    scales = [scale << finer[player] for player, scale in enumerate(scales)]
    whole = ceil if up else floor
    rounded: list[list[Option]] = []
    for ends in bounds:
        players = sorted({player for own in ends for player in own})
        rounded.append([{j: whole(own.get(j, 0) * scales[j]) for j in players} for own in ends])
    most = [int(budget * scale) for budget, scale in zip(budgets, scales, strict=True)]
    return rounded, most, scales
