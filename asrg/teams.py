"""Teams: the players of one count, whom an algorithm can treat at once however many they are."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, repeat
from operator import attrgetter
from typing import TypeVar

from asrg.game import Game

Value = TypeVar("Value")


def teams_of(game: Game) -> dict[str, range]:
    """Return, by its id and in order, the places of each team in `game.players`.

    A player without a count is a team of one. So is each of a count whose own costs differ.
    """
    special, teams, start = [edge for edge in game.edges if edge.costs], dict[str, range](), 0
    for declared in game.declared_players:
        team = range(start, start := start + (declared.count or 1))
        ids = [game.players[p].id for p in team] if special and declared.count else []
        if ids and any(len({id(edge.cost_for(name)) for name in ids}) > 1 for edge in special):
            teams |= disbanded(game, team)
        else:
            teams[declared.id] = team
    return teams


def disbanded(game: Game, team: range) -> dict[str, range]:
    """Return a team of one for each of the team's players."""
    return {game.players[p].id: range(p, p + 1) for p in team}


def for_each_player(values: Mapping[range, Value]) -> Iterator[Value]:
    """Yield each team's value once for each of its players."""
    return chain.from_iterable(map(repeat, values.values(), map(len, values)))


def by_player_id(game: Game, values: Mapping[range, Value]) -> dict[str, Value]:
    """Return each player's value, given those of all the teams in order."""
    return dict(zip(map(attrgetter("id"), game.players), for_each_player(values), strict=True))


def distinct(objects: Iterable[Value]) -> Iterator[tuple[Value, int]]:
    """Yield each object once, with how often it comes. Identical players share their numbers."""
    listed = list(objects)  # This keeps each alive, so that no id is used twice.
    keys = list(map(id, listed))
    return zip(dict(zip(keys, listed, strict=True)).values(), Counter(keys).values(), strict=True)
