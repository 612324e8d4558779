"""A certificate's field "optimum", and the figures that the checker draws from it."""

from __future__ import annotations

import json
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.numbers.rationals import to_fmpq
from asrg.workers.pool import Workers
from certificates import Optimum
from gadget.kkt.conditions import flow, number_text
from gadget.kkt.parts import Part
from gadget.kkt.piecewise import Curve, curve_of
from gadget.kkt.splitting import Copy, Split
from gadget.optimum.boxes import Node, branch
from gadget.optimum.planning import plan_from
from gadget.optimum.problem import Crossing, Problem, problem_of
from gadget.optimum.starts import first_flow
from gadget.proofs.certificate import PartProof, certificate_text, laid_out


@dataclass(frozen=True)
class Evidence:
    """The field's data, or None if there is none, and what it proves without any equilibrium."""

    data: list[list[dict[str, Any]]] | None
    alone: Optimum

    def checked(self, pool: Workers, certificate: str) -> tuple[str, Optimum]:
        """Return the certificate with the field added, and the figures, if the checker accepts."""
        if self.data is None:
            return pool.check(certificate), self.alone
        accepted = pool.check(pool.call(_with_field, certificate, self.data))
        return accepted, accepted.report.optimum or self.alone


def no_evidence(reason: str) -> Evidence:
    """Return the evidence of a search for the optimum that has ended without any."""
    return Evidence(None, Optimum(reason=f"the social optimum is not known: {reason}"))


def find_evidence(pool: Workers, pieces: Split) -> Evidence:
    """Bound the least total cost of each copy of each part.

    After half the time that is left it makes do with the bounds that it has.
    """
    try:
        data = pool.call(_evidence, pieces, pool.seconds_left / 2)
        bare = pool.call(certificate_text, pieces, [PartProof() for _ in pieces.parts], "partial")
        return Evidence(data, Evidence(data, Optimum()).checked(pool, bare)[1])
    except UndecidedError as error:
        return no_evidence(str(error))


def _with_field(certificate: str, data: Any) -> str:
    whole = json.loads(certificate) | {"optimum": data}
    for part in whole["parts"]:
        if not part["equilibria"]:  # The checker then takes it that nothing is claimed.
            del part["equilibria"]
    return laid_out(whole)


def _evidence(pieces: Split, seconds: float) -> list[list[dict[str, Any]]]:
    """Copies of a part share their evidence, unless other players cross them differently."""
    deadline, data = time.monotonic() + seconds, []
    for part, copies in zip(pieces.parts, pieces.copies, strict=True):
        kinds = [_crossings(pieces, part, copy) for copy in copies]
        found = {kind: _entry(part, kind, deadline) for kind in dict.fromkeys(kinds)}
        data.append([found[kind] for kind in kinds])
    return data


def _crossings(pieces: Split, part: Part, copy: Copy) -> tuple[Crossing, ...]:
    game, demands = pieces.game, defaultdict[tuple[int, Curve], fmpq](fmpq)
    for e, index in enumerate(copy.edges):
        edge, load = game.edges[index], to_fmpq(pieces.forced_load(index))
        for player in (game.players[p] for p in pieces.forced.get(index, ())):
            curve = curve_of(edge.id, edge.cost_for(player.id)).window(load, part.reach[e])
            demands[e, curve.scaled(1 / to_fmpq(copy.scale))] += to_fmpq(player.demand)
    return tuple((*key, demand) for key, demand in demands.items())


def _entry(part: Part, crossings: tuple[Crossing, ...], deadline: float) -> dict[str, Any]:
    problem = problem_of(part, crossings)
    if (plan := plan_from(problem, first_flow(problem), deadline)) is None:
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


def _step(problem: Problem, node: Node) -> dict[str, Any]:
    if node.halves and node.edge is not None:
        return {"split": node.edge, "at": number_text(node.halves[0].box[node.edge][1])}
    return {
        "prices": [number_text(node.floor.prices[k]) for k in problem.cost_of],
        "tangents": [number_text(node.floor.tangents[k]) for k in problem.cost_of],
    }
