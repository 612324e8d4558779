"""Flows from which to start lowering the total cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.numbers.rationals import from_float
from asrg.workers.deadline import Deadline
from gadget.kkt.parts import Pair
from gadget.kkt.paths import cheapest_path
from gadget.kkt.piecewise import ZERO
from gadget.kkt.splitting import Copy
from gadget.optimum.problem import Flow, Path, Problem

_GAP = 1e-12
_SMALLEST_SHARE = fmpq(1, 10**6)

Guess = list[list[float]]
"""For each player of a game, its flow on each edge."""


def guessed_optimum(game: Game, deadline: Deadline) -> Guess | None:
    """Return the social optimum as the solver for networks finds it in floats, if it does."""
    from asrg.assignment.network import model_of  # Small parts never need its modules.
    from asrg.assignment.search import best_iterate

    try:
        best = best_iterate(model := model_of(game, planned=True), _GAP, deadline)
    except UndecidedError:
        return None
    flows: Guess = []
    for player, group in enumerate(model.groups):
        own = model.own_flow(best.paths, player, best.kernels) / group.size
        flows += [own.tolist()] * group.size
    return flows


def first_flow(problem: Problem, copy: Copy, guess: Guess | None) -> Flow:
    """Return a flow that carries every demand, though perhaps not within the capacities."""
    rough = defaultdict[Pair, fmpq](fmpq)
    for leg, players in zip(problem.leg_of, copy.players, strict=True):
        for e in problem.part.legs[leg].edges:
            if guess and (amount := sum(guess[p][copy.edges[e]] for p in players)):
                rough[leg, e] += from_float(amount)
    return flow_near(problem, rough)


def flow_near(problem: Problem, rough: Mapping[Pair, fmpq]) -> Flow:
    """Return paths that carry the demands exactly, near flows that need not be conserved."""
    part, flow = problem.part, []
    empty = [cost.at(ZERO)[0] for cost in part.costs]
    for i, leg in enumerate(part.legs):
        left, paths = {e: rough[i, e] for e in leg.edges if (i, e) in rough}, dict[Path, fmpq]()
        with suppress(KeyError):  # No path is left.
            while left := {e: f for e, f in left.items() if f > leg.demand * _SMALLEST_SHARE}:
                edges = cheapest_path(part, i, {e: float(leg.demand / f) for e, f in left.items()})
                paths[tuple(part.curve[i, e] for e in edges)] = amount = min(left[e] for e in edges)
                left |= {e: left[e] - amount for e in edges}
        paths = paths or {problem.cheapest(i, empty): leg.demand}
        scale = leg.demand / sum(paths.values())
        flow.append({path: amount * scale for path, amount in paths.items()})
    return flow
