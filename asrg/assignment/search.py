"""The search for an equilibrium in floats. It proves nothing.

Each round adds the cheapest paths, and then balances the flow among the paths at hand. The
*excess* of a flow is what it pays, at its marginal costs, beyond the prices of the cheapest paths.
"""

from collections.abc import Iterator

import numpy

from asrg.assignment.kernels.compiling import PLAIN, compiled
from asrg.assignment.network import Model
from asrg.assignment.state import Iterate, SearchState
from asrg.errors import UndecidedError
from asrg.workers.deadline import Deadline

_LARGEST_PLAIN = 8_000  # A game of this size takes plain Python as long as loading numba, 1 s.
_MOST_PLAIN_WORK = 3_000_000  # A smaller game that turns out hard is compiled after some 5 s.

_MOST_SWEEPS = 100
_BALANCE = 0.02  # The sweeps of a round end once this share of the excess is left.
_ROUGH_BALANCE = 0.1  # The same after a slow round, in which paths were probably missing
_SKIPPED = 0.3  # A sweep skips the trips whose excess is below this share of the mean.

_SLOW = 0.25  # A round is slow if it leaves more than this share of the excess.
_SLOW_ROUNDS = 5  # The fallback comes after this many slow rounds, if it is cheap.
_FEW_UNKNOWNS = 2_000  # With so few it takes under a second.
_MOST_UNKNOWNS = 30_000  # With more, one step of it may take many seconds.
_CRAWL = 6  # A dear fallback waits until the excess has not halved in this many rounds,
_STANDSTILL = 20  # or in this many, if it gets only the paths at hand.

_POLISH = 1e-5  # Fast rounds cost less than a proof, so they go on to this share of the aim.
_ROUNDING = 1e-14  # A smaller gap is mostly rounding errors.
_SETTLED = 1e-2  # At this gap, a flow that is beyond a wall is likely to stay there.
_PATIENCE = 40  # The search gives up after this many rounds in which the excess has not halved.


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
    state = SearchState(model, PLAIN if size <= _LARGEST_PLAIN else compiled())
    state.renew_paths()
    best, record, previous, waited, slow_rounds = None, numpy.inf, numpy.inf, 0, 0
    all_edges = unknowns <= _MOST_UNKNOWNS
    wait_for_fallback = 0 if unknowns <= _FEW_UNKNOWNS else _CRAWL if all_edges else _STANDSTILL
    while waited < _PATIENCE:
        iterate = state.renew_paths()
        if iterate.within_walls and iterate.gap < (best.gap if best else numpy.inf):
            best = iterate
        excess = iterate.gap * state.pays
        slow, previous = excess > _SLOW * previous, excess
        yield best
        if best and best.gap <= (max(aim, _ROUNDING) if slow else aim * _POLISH):
            return
        record, waited = (excess, 0) if excess < record / 2 else (record, waited + 1)
        if state.work > _MOST_PLAIN_WORK:
            state.kernels = compiled()
        if (iterate.gap < _SETTLED or waited > _PATIENCE / 2) and state.move_walls(iterate):
            record, waited = numpy.inf, 0
        slow_rounds += slow
        if slow_rounds >= _SLOW_ROUNDS and waited >= wait_for_fallback:
            slow_rounds = 0
            yield from (best for _ in _fall_back(state, iterate.gap, all_edges))
        _balance(state, excess, _ROUGH_BALANCE if slow else _BALANCE)


def _balance(state: SearchState, excess: float, share: float) -> None:
    state.list_choices()
    left, choices = excess, max(1, len(state.choices.market_power))
    for _ in range(_MOST_SWEEPS):
        if (left := state.sweep(_SKIPPED * left / choices)) <= share * excess:
            break


def _fall_back(state: SearchState, gap: float, all_edges: bool) -> Iterator[None]:
    from asrg.assignment.fallback.commodities import commodities  # SciPy is slow to import.
    from asrg.assignment.fallback.interior import balance

    found = commodities(state, all_edges=all_edges)
    if 0 < sum(len(commodity.edges) for commodity in found) <= _MOST_UNKNOWNS:
        yield from balance(state, found, gap, _ROUNDING if all_edges else gap * _BALANCE**2)
