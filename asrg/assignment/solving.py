"""Search in floats, and prove the gap of the best flow: at the end, and now and then before it."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from asrg.assignment.evidence import evidence_of
from asrg.assignment.network import Model, model_of
from asrg.assignment.proving import Prover
from asrg.assignment.search import best_iterates
from asrg.assignment.solution import NetworkSolution, described
from asrg.assignment.state import Iterate
from asrg.capacities.room import require_room
from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.workers.deadline import NEVER, Deadline
from asrg.workers.reporting import interim, listener

_MARGIN = 0.5  # The floats aim a little lower, since the proved gap differs and is rounded up.
# The CPU seconds of a proof for each edge, each player, and each pair of an edge and an origin
_PROOF_SECONDS = 2e-4, 1e-3, 2e-6
_SEARCH_SHARE = 0.25  # The search gets this share of the time, however long a proof may take.
_SPACING = 4  # The search runs this many times as long as a proof takes, between interim proofs,
_LEAST_SPACING = 1.0  # and at least this many seconds.
_STEPS_TO_FIT = 20  # If no flow fits the capacities by then, test exactly whether any can.
_STALLED = "the gap stopped falling"


def solve_network(
    game: Game,
    *,
    gap: Decimal,
    digits: int,
    flows: bool,
    progress: Callable[[int, int | None], object] | None = None,
    deadline: Deadline = NEVER,
) -> NetworkSolution:
    """Return a flow within the gap, or else the best one when the search stalls or time is short.

    `progress` gets the gap's zeros so far, and those wanted. UndecidedError says that no flow
    of finite cost was found.
    """
    started = time.monotonic(), time.process_time()
    model, prover = model_of(game), Prover(game)
    prove = partial(_proved, model, prover, gap, digits, flows)
    proof_seconds = _estimate(model, *started)
    least_search, last_proof, reason = deadline.share(_SEARCH_SHARE), time.monotonic(), _STALLED
    best = proved = result = None
    for step, best in enumerate(best_iterates(model, float(gap) * _MARGIN)):
        if best is None and step == _STEPS_TO_FIT:
            require_room(game)
        if progress:
            progress(_zeros(best.gap if best else 1), _zeros(float(gap)))
        if deadline.seconds_left < 2 * proof_seconds and least_search.passed:
            reason = deadline.reason
            break
        began = time.monotonic()
        is_due = began - last_proof > max(_SPACING * proof_seconds, _LEAST_SPACING)
        if is_due and listener.get() and best and best is not proved:
            proved, result = best, prove(best)
            if result.converged:
                return result
            interim(NetworkSolution, partial(_ended, result))
            last_proof = time.monotonic()
            proof_seconds = last_proof - began
    if best is None:
        raise UndecidedError(f"no flow of finite cost was found: {reason}")
    return _ended(result if result and best is proved else prove(best), reason)


def _estimate(model: Model, wall: float, cpu: float) -> float:
    """Return the seconds that a proof will take, if the machine stays as busy as since then."""
    edges, origins = len(model.network.tail), len(model.network.origin)
    sizes = edges, len(model.groups), edges * origins
    tick = 0.02  # Some systems count CPU time in steps of nearly this length.
    slowdown = (time.monotonic() - wall + tick) / (time.process_time() - cpu + tick)
    return max(slowdown, 1) * sum(a * b for a, b in zip(_PROOF_SECONDS, sizes, strict=True))


def _proved(
    model: Model, prover: Prover, gap: Decimal, digits: int, flows: bool, iterate: Iterate
) -> NetworkSolution:
    evidence = evidence_of(model, iterate)
    found = prover.regrets(evidence)
    result = described(model.game, found, gap, digits=digits, flows=flows)
    certificate = prover.certificate(evidence, found)
    return replace(result, certificate=certificate, uncertified=prover.refusal)


def _ended(result: NetworkSolution, reason: str) -> NetworkSolution:
    return result if result.converged else replace(result, reason=reason)


def _zeros(gap: float) -> int:
    return math.floor(-math.log10(min(max(gap, 1e-99), 1)))
