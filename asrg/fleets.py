"""Share a game's traffic among competing fleets and selfish drivers."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from asrg.costs.parameters import multiple
from asrg.errors import InputError
from asrg.game import Game, Player, Trip, require_game
from asrg.messages import located, quietly, quoted
from asrg.numbers.amounts import amount_text
from asrg.numbers.rationals import NumberLike, as_fraction

Shares: TypeAlias = NumberLike | Iterable[NumberLike]
"""Each fleet's share: one number, a list, or a text such as "0.3,0.2,0.1" or "30%,20%"."""

SELFISH = "selfish"

_DECIMAL_COMMA = re.compile(r"(?<![0-9.])0,[0-9]++(?![./])")


def with_fleets(game: Game, fleets: Shares) -> Game:
    """Return the game in which fleet_1, fleet_2, ... each control their share of every trip.

    The rest goes to the nonatomic player "selfish", so the share 0 gives Wardrop's model. A player
    whose share is 0 is left out. The game's own players must differ in their trips alone.

    >>> pigou = Game([("road", "s", "t", "x"), ("ferry", "s", "t", 1)], [("p", "s", "t", 1)])
    >>> with_fleets(pigou, [0.25]).players
    (Player('fleet_1', 's', 't', '1/4'), Player('selfish', 's', 't', '3/4', nonatomic=True))
    """
    require_game(game)
    first, *others = game.declared_players
    for edge in game.edges:
        if edge.costs:
            raise InputError(f"edge {quoted(edge.id)}: fleets cannot share players' own costs")
    everywhere = [edge.id for edge in game.edges]
    for player in others:
        if player.edges != first.edges and (
            {*(player.edges or everywhere)} != {*(first.edges or everywhere)}
        ):
            raise InputError(
                f"fleets cannot share the trips of {quoted(first.id)} and {quoted(player.id)}, "
                "whose allowed edges differ"
            )
    trips = [
        Trip(source, target, multiple(player.count, demand) if player.count else demand)
        for player in game.declared_players
        for source, target, demand in player.trips
    ]
    with quietly():  # The first game has had its warnings.
        players = shared_out(trips, fleets, first.edges)
        return Game(game.edges, players, game.bound, zones=game.zones, parameters=game.parameters)


def shared_out(
    trips: Sequence[Trip], fleets: Shares, edges: Iterable[str] | None = None
) -> list[Player]:
    """Return the fleets and the selfish drivers, each with its share of the trips."""
    with located("fleets"):
        shares = _shares(fleets)
    named = {f"fleet_{number}": share for number, share in enumerate(shares, 1)}
    named[SELFISH] = 1 - sum(shares, Fraction(0))
    # Equal amounts in a large file are one object, and so are multiplied once.
    amounts = {id(trip.demand): trip.demand for trip in trips}
    players = []
    for name, share in named.items():
        if share:
            parts = {key: multiple(share, amount) for key, amount in amounts.items()}
            own = [Trip(source, target, parts[id(demand)]) for source, target, demand in trips]
            players.append(Player(name, edges=edges, trips=own, nonatomic=name == SELFISH))
    return players


def _shares(given: Shares) -> list[Fraction]:
    if isinstance(given, str):
        if comma := _DECIMAL_COMMA.search(given):
            raise InputError(
                f"{quoted(comma[0])} can be read as one share or as two; write decimal points"
            )
        given = re.split(r"[,;]", given)
    shares = [_share(each) for each in (given if isinstance(given, Iterable) else [given])]
    if (total := sum(shares, Fraction(0))) > 1:
        raise InputError(
            f"the shares add up to {amount_text(total)}, which is more than 1; "
            "write them like 0.3,0.2 or 30%,20%"
        )
    return shares


def _share(value: object) -> Fraction:
    if isinstance(value, str) and value.rstrip().endswith("%"):
        value = as_fraction(value.rstrip()[:-1]) / 100
    if (share := as_fraction(value)) < 0:
        raise InputError(f"the share {amount_text(share)} is negative")
    return share
