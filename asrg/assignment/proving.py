"""Have the checker bound the regret of a flow, and write the certificate for that."""

import json
from typing import Any

from asrg.assignment.balls import ball_game, ball_regrets
from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.numbers.rationals import exact_sum, fraction_text
from certificates.approximation import bound_text
from certificates.core.approximate import CLAIM, proved_regrets, require_valid_costs
from certificates.core.checker import FORMAT, VERSION, certified_game
from certificates.core.proofs.regret import Regrets
from certificates.core.proofs.routes import read_strategies
from certificates.core.reading import RejectedError

Evidence = dict[str, dict[str, Any]]
"""A certificate's field "flows"."""


class Prover:
    """Proves bounds for flows of one game, which the checker reads just once.

    `game` is its reading. If it cannot take the costs, `refusal` says why, and balls are used.
    """

    def __init__(self, game: Game) -> None:
        self.refusal = _refusal(game)
        if not self.refusal:
            self._data = {"game": game.to_dict()} | _capacities(game)
            try:
                self.game = certified_game({"format": FORMAT, "version": VERSION} | self._data)
                require_valid_costs(self.game)
            except RejectedError as error:
                self.refusal = f"the checker tests each cost up to the total demand ({error})"
        if self.refusal:
            self.game = ball_game(game)

    def regrets(self, evidence: Evidence) -> Regrets:
        """Return the exact flow of the evidence with its bounds, or raise UndecidedError."""
        try:
            if self.refusal:
                return ball_regrets(self.game, read_strategies(self.game, evidence))
            return proved_regrets(self.game, evidence)
        except RejectedError as error:
            raise UndecidedError(f"the checker rejected the flow that was found: {error}") from None

    def certificate(self, evidence: Evidence, found: Regrets) -> str | None:
        """Return the certificate for evidence that `regrets` has taken, if there can be one."""
        if self.refusal:
            return None
        header = {"claim": CLAIM, "relative_gap": bound_text(found.relative_gap)}
        return self.text(header, {"flows": evidence}, levels=3)

    def text(self, header: dict[str, Any], proof: dict[str, Any], *, levels: int) -> str:
        """Return a certificate with the game between these fields."""
        whole = {"format": FORMAT, "version": VERSION} | header | self._data | proof
        return _laid_out(whole, levels) + "\n"


def _refusal(game: Game) -> str | None:
    for edge in game.edges:
        costs = {id(cost): cost for cost in (edge.cost, *edge.costs.values())}.values()
        if any(not cost.is_polynomial and None in cost.quotients for cost in costs):
            return "the checker takes only polynomials and their quotients"
    return None


def _capacities(game: Game) -> dict[str, Any]:
    """Return the field that names the poles within reach, which the checker then confirms."""
    poles = {edge.id: pole for edge in game.edges if (pole := edge.cost.capacity)}
    total = exact_sum(player.demand for player in game.players) if poles else 0
    listed = {edge: fraction_text(pole) for edge, pole in poles.items() if pole <= total}
    return {"capacities": listed} if listed else {}


def _laid_out(value: Any, levels: int) -> str:
    """Return JSON with a line for each item of the outer levels."""
    if levels and value and isinstance(value, dict):
        lines = (f"{json.dumps(key)}: {_laid_out(item, levels - 1)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + "\n}"
    if levels and value and isinstance(value, list):
        return "[\n" + ",\n".join(_laid_out(item, 0) for item in value) + "\n]"
    return json.dumps(value, separators=(",", ":"))
