"""The choice problem in real numbers, irrational ones included, decided through integers.

Rounding every irrational cost down can only admit more choices. So if none fits the rounded
problem, none fits the true one; and one that fits is tested exactly. If it fails that test, it
fails by some margin, and a finer rounding excludes it. Rational costs are never rounded.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, floor, lcm

from asrg.errors import UndecidedError
from asrg.numbers.reals import Real, total
from gadget.equilibria.product import Product
from reduction.choosing.packing import Option, Packing, pack
from reduction.deadline import Deadline

Slots = Sequence[Sequence[Mapping[int, Real]]]
"""For each slot and each of its options, what each player, by index, pays there."""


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
    while True:
        packing = pack(*_in_integers(slots, budgets, bits, deadline, up=False), deadline)
        try:
            if packing.choice is None or _fits(slots, packing.choice, budgets):
                return packing
        except UndecidedError:
            packing = pack(*_in_integers(slots, budgets, bits, deadline, up=True), deadline)
            if packing.choice is None:
                raise
            return packing
        bits *= 2


def _fits(slots: Slots, choice: Sequence[int], budgets: Sequence[Fraction]) -> bool:
    paid: list[list[Real]] = [[] for _ in budgets]
    for options, position in zip(slots, choice, strict=True):
        for player, amount in options[position].items():
            paid[player].append(amount)
    return all(total(own) <= budget for own, budget in zip(paid, budgets, strict=True))


def _in_integers(
    slots: Slots, budgets: Sequence[Fraction], bits: int, deadline: Deadline, *, up: bool
) -> tuple[list[list[Option]], list[int]]:
    """Measure each player's costs in a unit that divides the rational ones and is fine enough."""
    size = max(abs(budget.numerator).bit_length() for budget in budgets)
    precision = 1 << (bits + size).bit_length()  # A power of two, as roots are cached by precision.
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
    return rounded, [int(budget * scale) for budget, scale in zip(budgets, scales, strict=True)]
