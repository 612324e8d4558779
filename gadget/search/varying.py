"""A game as a function of one number: a player's demand, or a parameter."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from asrg.errors import InputError
from asrg.game import Game, Player
from asrg.messages import located, quietly, quoted, suggestion
from asrg.network.formulas import require_known, with_trips
from asrg.network.members import individuals
from asrg.numbers.amounts import amount_text


@dataclass(frozen=True)
class Variation:
    """The `game`, in which either the demand of a `player` varies, or a `parameter`.

    The trips of a player that has several keep their proportions.
    """

    game: Game
    player: str | None
    parameter: str | None

    def __post_init__(self) -> None:
        if (self.player is None) == (self.parameter is None):
            raise InputError("name either a player, whose demand varies, or a parameter")
        if self.parameter is not None:
            require_known([self.parameter], self.game.parameters)
            return
        name = str(self.player)
        players = {each.id: each for each in (*self.game.declared_players, *self.game.players)}
        if name not in players:
            raise InputError(f"the game has no player {quoted(name)}{suggestion(name, players)}")
        if players[name].trips[1:] and not players[name].demand:
            raise InputError(f"player {quoted(name)} has no demand to divide among its trips")

    @property
    def value(self) -> Fraction:
        """What the varied number is in the game itself."""
        if self.parameter is not None:
            return self.game.parameters[self.parameter]
        everybody = (*self.game.declared_players, *self.game.players)
        return next(player.demand for player in everybody if player.id == self.player)

    def place(self, value: Fraction) -> str:
        """Name a point of the range, for a message."""
        what = "the demand" if self.parameter is None else f"{self.parameter} ="
        return f"at {what} {amount_text(value)}"

    def __call__(self, value: Fraction) -> Game:
        """Return the game at that value, or refuse it there."""
        game = self.game
        with located(self.place(value)), quietly():
            if self.parameter is not None:
                return game.with_parameters({self.parameter: value})
            players: list[Player] = []
            for declared in game.declared_players:
                own = individuals(declared)
                players += own if any(each.id == self.player for each in own) else [declared]
            changed = [_with_demand(p, value) if p.id == self.player else p for p in players]
            return Game(game.edges, changed, game.bound, zones=game.zones)


def _with_demand(player: Player, demand: Fraction) -> Player:
    if len(player.trips) == 1:
        return with_trips(player, [(player.source, player.target, demand)])
    return with_trips(player, [(a, b, own * demand / player.demand) for a, b, own in player.trips])
