"""The checker's bound on regret, for a flow on parallel links that is given in decimals."""

from collections.abc import Mapping
from decimal import Context, Decimal
from typing import Any, NamedTuple

from asrg.assignment.proving import Evidence, Prover
from asrg.errors import UndecidedError
from asrg.game import Game
from certificates.approximation import bound_text, regret_by_player

_DIGITS = 40  # The checker rounds prices to about 30 digits, so more would not lower the bound.


class RegretBounds(NamedTuple):
    """Proved bounds, with their certificate if the checker takes the costs."""

    regret: dict[str, Decimal]
    relative_gap: Decimal
    certificate: str | None


def proof_for(game: Game, flows: Mapping[str, Mapping[str, Decimal]]) -> RegretBounds | None:
    """Return the bounds for demands that are split in these proportions; None if a queue fills."""
    position = {edge.id: e for e, edge in enumerate(game.edges)}
    evidence: Evidence = {}
    before = None
    for player in game.players:
        if (kind := (player.demand, flows[player.id])) != before:
            steps = _steps({position[edge]: flow for edge, flow in flows[player.id].items()})
            evidence[player.id] = {"grid": f"1e{_DIGITS}", "origins": {player.source: steps}}
        before = kind
    prover = Prover(game)
    try:
        found = prover.regrets(evidence)
    except UndecidedError:
        return None
    regret = {player: Decimal(bound) for player, bound in regret_by_player(found).items()}
    gap = Decimal(bound_text(found.relative_gap))
    return RegretBounds(regret, gap, prover.certificate(evidence, found))


def _steps(flow: dict[int, Decimal]) -> list[Any]:
    """Return each link with its share of what the links before it have left, the largest last."""
    context, rest, steps = Context(prec=_DIGITS), Decimal(0), []
    for e in sorted(flow, key=flow.__getitem__, reverse=True):
        rest = context.add(rest, amount := context.plus(flow[e]))
        share = context.divide(amount, rest)
        steps.append([e, format(share, "e") if share.adjusted() > -2 * _DIGITS else "0"])
    return steps[::-1]
