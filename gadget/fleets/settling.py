"""Settle a game with gentle costs: find one flow very near an equilibrium, and have it checked."""

from __future__ import annotations

import json
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb

from asrg.assignment.evidence import path_flows
from asrg.assignment.network import Model, model_of
from asrg.assignment.proving import Prover
from asrg.assignment.search import best_iterate
from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.numbers.rationals import fraction_text, to_fmpq
from asrg.numbers.reals import Real, enclosed
from asrg.workers.deadline import Deadline
from asrg.workers.reporting import report
from certificates import RejectedError
from certificates.core.model import games
from certificates.core.settling.settled import Settled, gentle_costs, verify_settled
from certificates.settlement import optimum_of
from gadget.equilibria.jacobians import ball
from gadget.fleets.findings import Findings
from gadget.fleets.polishing import BITS, polish, routing_of, snapped
from gadget.fleets.routing import Routing
from gadget.fleets.ties import free_paths, twin_of

_FLOAT_GAP = 1e-13  # By then the paths in use are nearly always right, and floats give little more.
_WIDEST_TOTAL = Fraction(1, 1000)  # Bounds that are wider than this fix no digit worth printing.


def settle_costs(game: Game, optimum: bool, deadline: Deadline) -> Findings | str:
    """Return the findings if the costs are gentle, and otherwise the reason why they are not."""
    prover = Prover(game)
    if prover.refusal:
        return prover.refusal
    proof = gentleness_of(prover.game)
    if isinstance(proof, str):
        return proof
    report("finding an equilibrium")
    routing, is_exact = _precise(model_of(game), deadline.share(1 / 3))
    proof |= {"flow": routing.evidence(), "bits": None if is_exact else BITS}
    if is_exact and (twin := twin_of(routing)):
        proof["twin"] = twin.evidence()
    elif paths := free_paths(routing):
        proof["paths"] = paths
    if optimum and not any(edge.own_costs for edge in prover.game.edges.values()):
        report("finding the social optimum")
        plan, is_exact = _precise(model_of(game, planned=True), deadline.share(1 / 3))
        proof["optimum"] = {"flow": plan.evidence(), "bits": None if is_exact else BITS}
    report("checking the proof")
    settled, text = _accepted(prover, proof)
    figures = optimum_of(settled) if optimum else None
    costs = {player: _real(*bounds) for player, bounds in settled.costs.items()}
    listed = tuple(
        Equilibrium({p: {e: _real(*b) for e, b in flows[p].items()} for p in costs}, costs, game)
        for flows in settled.equilibria
    )
    low, high = settled.total_cost
    total = _real(low, high) if high - low <= _WIDEST_TOTAL * high else None
    return Findings(settled.claim, listed, costs, total, figures, text, _without_ties(proof))


def _accepted(prover: Prover, proof: dict[str, Any]) -> tuple[Settled, str]:
    """Return what the checker draws from the proof, and the certificate of its strongest claim."""
    plain = _without_ties(proof)
    attempts = [("complete", plain), ("same-costs", plain)]
    # Twins may differ by a free cycle alone, and are then one flow to the checker.
    for claim, own in attempts if plain == proof else [("infinite", proof), *attempts]:
        header = {"claim": claim, "count": "1" if claim == "complete" else None}
        text = prover.text(header, {"gentle": own}, levels=3)
        try:
            return verify_settled(json.loads(text)), text
        except RejectedError as error:
            reason = f"the checker rejected the proof that was found: {error}"
    raise UndecidedError(reason)


def _without_ties(proof: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in proof.items() if key not in ("twin", "paths")}


def gentleness_of(game: games.Game) -> dict[str, Any] | str:
    """Return a weight and a steepness that the checker takes for the game, or why there are none.

    The pair for BPR costs comes first, since a wider margin gives closer bounds.
    """
    n = sum(bool(player.demand) and not player.nonatomic for player in game.players.values())
    if n > 3:
        widest = Fraction(n + 3, n - 1), Fraction(2 * n + 2, n - 1)
    else:  # The weight must stay below 3. The steepness is then the greatest, in tenths.
        widest = Fraction(29, 10), Fraction((53, 53, 47, 39)[n], 10)
    for weight, steepness in ((Fraction(2), Fraction(3)), widest):
        try:
            gentle_costs(game, weight, steepness)
        except RejectedError as error:
            obstacle = str(error)
        else:
            return {"weight": fraction_text(weight), "steepness": fraction_text(steepness)}
    return obstacle


def _precise(model: Model, deadline: Deadline) -> tuple[Routing, bool]:
    """Return a flow as near to an equilibrium as can be had, and whether it seems exact."""
    routing = routing_of(model, path_flows(model, best_iterate(model, _FLOAT_GAP, deadline)))
    if polish(routing, deadline) and (exact := snapped(routing)):
        return exact, True
    return routing, False


def _real(low: Fraction, high: Fraction) -> Real:
    return Real(low) if low == high else enclosed(partial(_ball, low, high))


def _ball(low: Fraction, high: Fraction, _bits: int) -> arb:
    return ball(to_fmpq(low), to_fmpq(high))
