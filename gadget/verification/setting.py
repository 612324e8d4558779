"""What the tests of a flow need from the game alone, each computed once and only if asked for."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from asrg.assignment.balls import ball_game
from asrg.costs.cost import Cost
from asrg.game import Game
from asrg.network.legs import Leg, find_legs, reach
from asrg.workers.deadline import Deadline
from certificates.core.model import games
from certificates.core.proofs.cheapest import Graph

if TYPE_CHECKING:
    from asrg.assignment.network import Model


@dataclass(frozen=True)
class Setting:
    """A game, and the time by which a flow in it must be judged."""

    game: Game
    deadline: Deadline

    @cached_property
    def legs(self) -> list[tuple[Leg, ...]]:
        """Each player's legs. One with several trips has a single leg, of all its allowed edges."""
        game = self.game
        single = [player for player in game.players if len(player.trips) == 1]
        found = (legs or () for legs in find_legs(game.edges, single, game.zones))
        return [
            next(found) if len(player.trips) == 1 else (self._whole(player.edges),)
            for player in game.players
        ]

    @cached_property
    def reach(self) -> list[Fraction]:
        """The most flow that each edge can get, up to which its costs have been checked."""
        return reach(self.game.edges, self.game.players, self.game.zones)

    @cached_property
    def checked(self) -> games.Game:
        """The game as the checker's bound on regret takes it."""
        return ball_game(self.game)

    @cached_property
    def graph(self) -> Graph:
        """The network, for trees of cheapest paths."""
        return Graph(self.checked)

    @cached_property
    def model(self) -> Model:
        """The game in the solver's arrays."""
        from asrg.assignment.network import model_of

        return model_of(self.game)

    def charge(self, i: int, e: int) -> Cost:
        """Return what a player pays for a unit on an edge: its cost and the toll."""
        edge = self.game.edges[e]
        cost = edge.cost_for(self.game.players[i].id)
        if edge.toll and (e, id(cost)) not in self._tolled:
            self._tolled[e, id(cost)] = cost + edge.toll
        return self._tolled[e, id(cost)] if edge.toll else cost

    @cached_property
    def _tolled(self) -> dict[tuple[int, int], Cost]:
        return {}

    def _whole(self, allowed: tuple[str, ...] | None) -> Leg:
        names = None if allowed is None else set(allowed)
        edges = (e for e, edge in enumerate(self.game.edges) if names is None or edge.id in names)
        return Leg("", "", tuple(edges))
