"""Games as the nested lists and dictionaries that JSON and TOML hold."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from asrg.costs.parameters import as_parameters
from asrg.errors import InputError
from asrg.files.keys import EDGE_KEYS, GAME_KEYS, PLAYER_KEYS, TRIP_KEYS
from asrg.game import Edge, Game, Player, as_name
from asrg.messages import kind_of, located, quoted
from asrg.network.formulas import changed
from asrg.numbers.rationals import NumberLike
from asrg.records import Keys, key_named, read_keys

Changes: TypeAlias = Mapping[str, NumberLike] | None
"""Other values for some of the parameters in a file."""


def game_from_dict(data: object, changes: Changes = None) -> Game:
    """Make a game from the contents of a game file, with `changes` to its parameters.

    >>> game_from_dict({"edges": [{"cost": "x"}, {"cost": 1}], "players": [{"demand": "1/2"}]})
    <Game: 2 parallel links, 1 player>
    """
    if isinstance(data, Mapping) and data.get("format") == "asrg-certificate":
        raise InputError("this is a certificate, not a game; `asrg check` takes it")
    fields: dict[str, Any] = read_keys(data, GAME_KEYS, required=("edges", "players"))
    edges = _records(fields["edges"], "edge", EDGE_KEYS, ("cost",))
    players = _records(fields["players"], "player", PLAYER_KEYS, ("demand", "trips"))
    _fill_in_ends(edges, players)
    ids = {edge["id"] for edge in edges}
    return _game(fields, edges, (player_from_record(record, ids) for record in players), changes)


def game_with_players(data: object, players: Iterable[Player], changes: Changes) -> Game:
    """Make a game from the contents of a file that lacks the players, and names all its nodes."""
    fields: dict[str, Any] = read_keys(data, GAME_KEYS, required=("edges",))
    edges = _records(fields["edges"], "edge", EDGE_KEYS, ("cost",))
    _require_ends(edges, "edge")
    return _game(fields, edges, players, changes)


def _game(
    fields: dict[str, Any], edges: list[dict[str, Any]], players: Iterable[Player], changes: Changes
) -> Game:
    """The edges and the players are made as the game reads them, with its parameters in force."""
    values = as_parameters(_given(fields, "parameters", {}))
    return Game(
        (
            Edge(e["id"], e["from"], e["to"], e["cost"], e.get("costs"), toll=_given(e, "toll", 0))
            for e in edges
        ),
        players,
        fields.get("bound"),
        zones=_given(fields, "zones", ()),
        parameters=values if changes is None else changed(values, changes),
    )


def _given(record: dict[str, Any], key: str, default: object) -> Any:
    return default if record.get(key) is None else record[key]


def player_from_record(record: dict[str, Any], edge_ids: set[str]) -> Player:
    """Make a player from its values, which stand under their proper keys."""
    trips = record.get("trips")
    if isinstance(trips, list | tuple):
        with located(f"player {quoted(record['id'])}: trips"):
            trips = [_trip(trip, number) for number, trip in enumerate(trips, 1)]
    return Player(
        record["id"],
        record.get("from"),
        record.get("to"),
        record.get("demand"),
        _allowed(record, edge_ids),
        record.get("count"),
        trips=trips,
        nonatomic=_given(record, "nonatomic", False),
    )


def _trip(item: object, number: int) -> tuple[object, object, object]:
    try:
        record = read_keys(item, TRIP_KEYS, required=("from", "to", "demand"))
    except InputError as error:
        raise InputError(f"trip {number}: {error}") from None
    return record["from"], record["to"], record["demand"]


def _records(items: object, noun: str, keys: Keys, one_of: tuple[str, ...]) -> list[dict[str, Any]]:
    """Read the keys of each edge or player; one without an id gets e1, e2, ... or p1, p2, ..."""
    if not isinstance(items, list | tuple):
        raise InputError(f"'{noun}s' must be a list, not {kind_of(items)}")
    records = []
    for number, item in enumerate(items, 1):
        try:
            record = read_keys(item, keys, required=())
            if all(record.get(key) is None for key in one_of):
                raise InputError(f"'{one_of[0]}' is missing")
            record["id"] = as_name(record["id"]) if "id" in record else f"{noun[0]}{number}"
        except InputError as error:
            raise InputError(f"{noun} {_label(item, keys) or number}: {error}") from None
        records.append(record)
    return records


def _allowed(player: dict[str, Any], ids: set[str]) -> Any:
    """Return a player's allowed edges, which a table lists in one text with signs or spaces."""
    text = player.get("edges")
    if not isinstance(text, str):
        return text
    inner = text.strip().removeprefix("[").removesuffix("]")
    parts = [part.strip().strip("'\"") for part in re.split(r"[,;|]", inner)]
    names: list[str] = []
    for part in [text] if text in ids else filter(None, parts):
        pieces = parts if part == text and len(parts) > 1 else part.split()
        if part in ids and len(pieces) > 1 and ids.issuperset(pieces):
            raise InputError(
                f"player {quoted(player['id'])}: edges: {quoted(part)} can be read as one edge "
                "or as several; rename that edge"
            )
        names += [part] if part in ids or len(parts) > 1 else pieces
    return names


def _label(item: object, keys: Keys) -> str | None:
    for key, value in item.items() if isinstance(item, Mapping) else ():
        if isinstance(key, str) and isinstance(value, str) and key_named(key, keys) == "id":
            return quoted(value)
    return None


def _fill_in_ends(edges: list[dict[str, Any]], players: list[dict[str, Any]]) -> None:
    """Put a game that names no node on parallel links; otherwise demand every from and to."""
    single = [player for player in players if player.get("trips") is None]
    if len(single) == len(players) and not any(
        "from" in each or "to" in each for each in edges + players
    ):
        for each in edges + players:
            each["from"], each["to"] = "s", "t"
    _require_ends(edges, "edge")
    _require_ends(single, "player")


def _require_ends(records: list[dict[str, Any]], noun: str) -> None:
    for record in records:
        for key in "from", "to":
            if record.get(key) is None:
                raise InputError(
                    f"{noun} {quoted(record['id'])}: '{key}' is missing; give 'from' and 'to' "
                    "for every edge and player, or for none if the links are parallel"
                )


def game_to_dict(game: Game) -> dict[str, Any]:
    """Return the contents of the game's plain file, with the values of any parameters put in."""
    return game.to_dict()
