"""The entries of a certificate's field "optimum": for each part a cheap flow, and a lower bound."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.numbers.rationals import to_fmpq
from asrg.workers.deadline import Deadline
from gadget.kkt.conditions import flow, number_text
from gadget.kkt.parts import Part
from gadget.kkt.piecewise import Curve, curve_of
from gadget.kkt.splitting import Copy, Split
from gadget.optimum.boxes import BoxTree, branch
from gadget.optimum.planning import plan_from
from gadget.optimum.problem import Crossing, Problem, problem_of
from gadget.optimum.starts import Guess, first_flow, guessed_optimum

_FEW_PAIRS = 40  # In a part with no more pairs of a leg and an edge, any start is quick.


def entries(pieces: Split, deadline: Deadline) -> list[list[dict[str, Any]]]:
    """Return an entry for each copy of each part.

    Copies share their entry, unless their tolls differ, or how other players cross them.
    """
    is_large = any(len(part.pairs) > _FEW_PAIRS for part in pieces.parts)
    data, guess = [], guessed_optimum(pieces.game, deadline.share(1 / 2)) if is_large else None
    for part, copies in zip(pieces.parts, pieces.copies, strict=True):
        kinds = [(_tolls(pieces, copy), _crossings(pieces, part, copy)) for copy in copies]
        found = {
            (tolls, crossings): _entry(_without(tolls, part), crossings, copy, guess, deadline)
            for (tolls, crossings), copy in dict(zip(kinds, copies, strict=True)).items()
        }
        data.append([found[kind] for kind in kinds])
    return data


def _tolls(pieces: Split, copy: Copy) -> tuple[Fraction, ...]:
    return tuple(pieces.game.edges[index].toll / copy.scale for index in copy.edges)


def _without(tolls: tuple[Fraction, ...], part: Part) -> Part:
    """Return the part with the costs that count towards the total cost."""
    paid = zip(part.costs, part.carriers, strict=True)
    return replace(part, costs=tuple(cost.plus(-to_fmpq(tolls[e])) for cost, e in paid))


def _crossings(pieces: Split, part: Part, copy: Copy) -> tuple[Crossing, ...]:
    game, demands = pieces.game, defaultdict[tuple[int, Curve], fmpq](fmpq)
    for e, index in enumerate(copy.edges):
        edge, load = game.edges[index], to_fmpq(pieces.forced_load(index))
        for player in (game.players[p] for p in pieces.forced.get(index, ())):
            curve = curve_of(edge.id, edge.cost_for(player.id)).window(load, part.reach[e])
            demands[e, curve.scaled(1 / to_fmpq(copy.scale))] += to_fmpq(player.demand)
    return tuple((*key, demand) for key, demand in demands.items())


def _entry(
    part: Part, crossings: tuple[Crossing, ...], copy: Copy, guess: Guess | None, deadline: Deadline
) -> dict[str, Any]:
    problem = problem_of(part, crossings)
    if (plan := plan_from(problem, first_flow(problem, copy, guess), deadline)) is None:
        raise UndecidedError("no flow within the capacities was found")
    plan, tree = branch(problem, plan, deadline)
    amounts: dict[str, fmpq] = defaultdict(fmpq)
    for i, (leg, merged) in enumerate(zip(part.legs, problem.leg_of, strict=True)):
        share = leg.demand / problem.part.legs[merged].demand
        for path, amount in plan.flow[merged].items():
            for k in reversed(path):
                amounts[flow((i, problem.part.carriers[k]))] += share * amount
    return {
        "flow": {name: number_text(amount) for name, amount in amounts.items() if amount},
        "proof": [_step(problem, node) for node in tree.depth_first()],
    }


def _step(problem: Problem, node: BoxTree) -> dict[str, Any]:
    if node.halves and node.edge is not None:
        return {"split": node.edge, "at": number_text(node.halves[0].box[node.edge][1])}
    return {
        "prices": [number_text(node.floor.prices[k]) for k in problem.cost_of],
        "tangents": [number_text(node.floor.tangents[k]) for k in problem.cost_of],
    }
