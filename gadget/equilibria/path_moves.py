"""A guess at an equilibrium by moving flow between paths, for numbers that defeat floats.

Each leg in turn moves flow from its dearest path to its cheapest, until they cost the same. This
is slow but knows no scale, and it only has to come close enough for Newton's method.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.equilibria.first_guess import Guess
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import cheapest_path
from gadget.kkt.piecewise import ZERO

MOST_PAIRS = 200  # Beyond this many flows, the sweeps take longer than a search for a start.
_GUESS_AFTER = (2, 6, 16, 40)  # Sweeps. A guess that is too early costs only a few Newton steps.
_SMALLEST_MOVE = 256  # As a power of 1/2, of the most that can be moved.
_HALVINGS = 14
_AT_KINK = 1000  # A total counts as on a kink if it differs by less than one part in this many.
_OVERLOAD = fmpq(10) ** 1000  # The marginal cost beyond a capacity, where the first paths may lead.

_Path = frozenset[int]


def guesses_by_path_moves(part: Part) -> Iterator[Guess]:
    """Yield ever better guesses, each with the totals that seem to be on kinks and then without."""
    state = _PathFlows(part)
    for sweep in range(1, _GUESS_AFTER[-1] + 1):
        moved = [state.improve(i) for i, paths in enumerate(state.paths) for _ in [*paths]]
        if sweep in _GUESS_AFTER or not any(moved):
            flows = {pair: f for pair, f in state.flows.items() if f}
            kinks = ((e, b) for e, own in enumerate(part.kinks) for b in own)
            pins = {e: b for e, b in kinks if _AT_KINK * abs(state.totals[e] - b) < b}
            yield from [(flows, pins), (flows, {})] if pins else [(flows, {})]
        if not any(moved):
            return


class _PathFlows:
    """Each leg's flow on each of its paths, with the flows and totals on the edges."""

    def __init__(self, part: Part) -> None:
        self.part, self.totals = part, [ZERO] * len(part.ends)
        self.flows = dict.fromkeys(part.pairs, ZERO)
        self.paths: list[dict[_Path, fmpq]] = [{} for _ in part.legs]
        for i, leg in enumerate(part.legs):
            self._add(i, self._cheapest(i), leg.demand)

    def improve(self, i: int) -> bool:
        """Move flow from the leg's dearest path to its cheapest. Return whether any moved."""
        cheap, paths = self._cheapest(i), self.paths[i]
        dear = max(paths, key=lambda path: self._length(i, path, ZERO, right=False))
        gaining, losing = cheap - dear, dear - cheap

        def pays(amount: fmpq) -> bool:
            onto = self._length(i, gaining, amount, right=True)
            return onto < self._length(i, losing, -amount, right=False)

        if not pays(ZERO):
            return False
        capacities = ((self.part.costs[e].capacity, self.totals[e]) for e in gaining)
        most = min([paths[dear], *(c - x for c, x in capacities if c is not None and c > x)])
        amount = most if pays(most) else _threshold(pays, most)
        self._add(i, cheap, amount)
        self._add(i, dear, -amount)
        return True

    def _add(self, i: int, path: _Path, amount: fmpq) -> None:
        self.paths[i][path] = self.paths[i].get(path, ZERO) + amount
        if not self.paths[i][path]:
            del self.paths[i][path]
        for e in path:
            self.flows[i, e] += amount
            self.totals[e] += amount

    def _cheapest(self, i: int) -> _Path:
        lengths = {e: self._marginal((i, e), ZERO, right=True) for e in self.part.legs[i].edges}
        return frozenset(cheapest_path(self.part, i, lengths))

    def _length(self, i: int, edges: _Path, change: fmpq, *, right: bool) -> fmpq:
        return sum((self._marginal((i, e), change, right=right) for e in edges), ZERO)

    def _marginal(self, pair: Pair, change: fmpq, *, right: bool) -> fmpq:
        cost, total = self.part.cost(pair), self.totals[pair[1]] + change
        if not cost.is_finite(total):
            return _OVERLOAD * total
        price = cost.at(total, right=right)
        return fmpq(self.part.legs[pair[0]].marginal_cost(*price, self.flows[pair] + change))


def _threshold(holds: Callable[[fmpq], bool], most: fmpq) -> fmpq:
    """Return about the amount at which a test stops holding, however near to 0 or to `most`."""
    near_end = holds(most / 2)

    def is_beyond(distance: fmpq) -> bool:  # Whether the threshold is further from its end.
        return not holds(most - distance) if near_end else holds(distance)

    low, high = 1, _SMALLEST_MOVE
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_beyond(most / 2**middle) else (middle, high)
    inner, outer = most / 2**high, most / 2**low
    for _ in range(_HALVINGS):
        half = (inner + outer) / 2
        inner, outer = (half, outer) if is_beyond(half) else (inner, half)
    # Stop short of a capacity ahead, and go past one that is left behind.
    amount = most - outer if near_end else outer
    return round_down(amount, outer / 2**_HALVINGS / 100)
