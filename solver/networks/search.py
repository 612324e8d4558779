"""The search for an equilibrium in floats. It proves nothing.

Each round adds the cheapest paths, and then balances the flow among the paths at hand. The
*excess* of a flow is what it pays, at its marginal costs, beyond the prices of the cheapest paths.
"""

from collections.abc import Iterator

import numpy

from asrg.errors import UndecidedError
from asrg.workers.deadline import Deadline
from solver.networks.kernels.compiling import PLAIN, compiled
from solver.networks.network import Model
from solver.networks.state import Iterate, State

_LARGEST_PLAIN = 8_000  # A game of this size takes plain Python as long as loading numba, 1 s.
_MOST_PLAIN_WORK = 3_000_000  # A smaller game that turns out hard is compiled after some 5 s.

_MOST_SWEEPS = 100
_BALANCE = 0.02  # The sweeps of a round end once this share of the excess is left.
_SKIPPED = 0.3  # A sweep skips the trips whose excess is below this share of the mean.

_SLOW = 0.25  # A round is slow if it leaves more than this share of the excess.
_SLOW_ROUNDS = 4, 12  # The slow rounds before the fallback, in the smallest and in large games
_SIZE_PER_SLOW_ROUND = 500
_MOST_UNKNOWNS = 30_000  # With more, one step of the fallback may take many seconds.

_POLISH = 1e-5  # Fast rounds cost less than a proof, so they go on to this share of the aim.
_SETTLED = 1e-2  # At this gap, a flow that is beyond a wall is likely to stay there.
_PATIENCE = 30  # The search gives up after this many rounds in which the excess has not halved.


def best_iterate(model: Model, aim: float, deadline: Deadline) -> Iterate:
    """Return a flow within the gap `aim`, or else the best one. It proves nothing."""
    best = None
    for best in best_iterates(model, aim):
        if (best and best.gap <= aim) or deadline.passed:
            break
    if best is None:
        raise UndecidedError("no flow of finite cost was found")
    return best


def best_iterates(model: Model, aim: float) -> Iterator[Iterate | None]:
    """Yield the best flow so far after each step, until the excess stops falling.

    That is None while all flows have been beyond some wall. Within the gap `aim` it goes on only
    for a few fast rounds. They matter on nearly flat edges, whose flows the gap hardly feels.
    """
    steps = _search(model, aim)
    while True:
        with numpy.errstate(all="ignore"):  # Trial flows may overflow, and are then discarded.
            try:
                best = next(steps)
            except StopIteration:
                return
        yield best


def _search(model: Model, aim: float) -> Iterator[Iterate | None]:
    network = model.network
    unknowns = len(network.origin) * len(network.tail)
    size = unknowns + 10 * len(network.target)
    most_slow_rounds = min(_SLOW_ROUNDS[0] + size // _SIZE_PER_SLOW_ROUND, _SLOW_ROUNDS[1])
    state = State(model, PLAIN if size <= _LARGEST_PLAIN else compiled())
    state.renew_paths()
    best, record, previous, waited, slow_rounds = None, numpy.inf, numpy.inf, 0, 0
    while waited < _PATIENCE:
        iterate = state.renew_paths()
        if iterate.within_walls and iterate.gap < (best.gap if best else numpy.inf):
            best = iterate
        excess = iterate.gap * state.pays
        slow, previous = excess > _SLOW * previous, excess
        yield best
        if best and best.gap <= aim * (1 if slow else _POLISH):
            return
        record, waited = (excess, 0) if excess < record / 2 else (record, waited + 1)
        if state.work > _MOST_PLAIN_WORK:
            state.kernels = compiled()
        if (iterate.gap < _SETTLED or waited > _PATIENCE / 2) and state.move_walls(iterate):
            record, waited = numpy.inf, 0
        if (slow_rounds := slow_rounds + slow) >= most_slow_rounds:
            slow_rounds = 0
            yield from (best for _ in _fall_back(state, iterate.gap, unknowns <= _MOST_UNKNOWNS))
        _balance(state, excess)


def _balance(state: State, excess: float) -> None:
    state.list_choices()
    left, choices = excess, max(1, len(state.choices.market_power))
    for _ in range(_MOST_SWEEPS):
        if (left := state.sweep(_SKIPPED * left / choices)) <= _BALANCE * excess:
            return


def _fall_back(state: State, gap: float, all_edges: bool) -> Iterator[None]:
    from solver.networks.fallback.commodities import commodities  # SciPy is slow to import.
    from solver.networks.fallback.interior import balance

    found = commodities(state, all_edges=all_edges)
    if 0 < sum(len(commodity.edges) for commodity in found) <= _MOST_UNKNOWNS:
        yield from balance(state, found, gap)
