"""The search for an equilibrium in floats. It proves nothing.

Each round adds the cheapest paths, and then balances the flow among the paths at hand.
"""

from collections.abc import Iterator

import numpy

from solver.networks.kernels.compiling import PLAIN, compiled
from solver.networks.network import Model
from solver.networks.state import Iterate, State

_PLAIN_WORK = 600_000  # Visits to edges that take plain Python as long as loading numba, about 1 s
_WORK_PER_ROUND = 40  # A search costs about this many times its first round.
_MOST_SWEEPS = 100
_BALANCE = 0.02  # The sweeps of a round end once the excess is this share of the round's gap.
_SKIPPED = 0.3  # A sweep skips the trips whose excess is below this share of the mean.
_PATIENCE = 20  # Rounds in which the gap must halve


def best_iterates(model: Model, aim: float) -> Iterator[Iterate | None]:
    """Yield the best flow after each round, or None while all flows are beyond some wall."""
    best = None
    for iterate in iterates(model):
        if iterate.within_walls and (best is None or iterate.gap < best.gap):
            best = iterate
        yield best


def iterates(model: Model) -> Iterator[Iterate]:
    """Yield a flow after each round, until the gap stops falling."""
    network = model.network
    first_round = len(network.origin) * len(network.tail) + 10 * len(network.target)
    with numpy.errstate(all="ignore"):
        state = State(model, compiled() if first_round * _WORK_PER_ROUND > _PLAIN_WORK else PLAIN)
        state.renew_paths()
    record, waited = numpy.inf, 0
    while waited < _PATIENCE:
        with numpy.errstate(all="ignore"):
            iterate = state.renew_paths()
        yield iterate
        record, waited = (iterate.gap, 0) if iterate.gap < record / 2 else (record, waited + 1)
        if iterate.gap < 1e-2 and state.walls.move_up(
            state.walls.passed(iterate.paths, iterate.totals)
        ):
            record, waited = numpy.inf, 0
            state.refresh()
        if state.work > 3 * _PLAIN_WORK:
            state.kernels = compiled()
        with numpy.errstate(all="ignore"):
            _balance(state, iterate.gap * state.pays)


def _balance(state: State, excess: float) -> None:
    state.list_choices()
    goal, choices = _BALANCE * excess, max(1, len(state.choices.market_power))
    for _ in range(_MOST_SWEEPS):
        excess = state.sweep(_SKIPPED * excess / choices)
        if excess <= goal:
            break
