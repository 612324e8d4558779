"""Games and flows as the nested lists and dictionaries that JSON and TOML hold."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from asrg.errors import InputError
from asrg.files.keys import EDGE_KEYS, FLOW_KEYS, GAME_KEYS, PLAYER_KEYS
from asrg.game import Edge, Game, Player, as_name
from asrg.messages import kind_of, located, quoted
from asrg.numbers.rationals import as_fraction
from asrg.numbers.reals import decimal_text
from asrg.records import Keys, key_named, read_keys


def game_from_dict(data: object) -> Game:
    """Make a game from the contents of a game file.

    >>> game_from_dict({"edges": [{"cost": "x"}, {"cost": 1}], "players": [{"demand": "1/2"}]})
    <Game: 2 parallel links, 1 player>
    """
    fields: dict[str, Any] = read_keys(data, GAME_KEYS, required=("edges", "players"))
    edges = _records(fields["edges"], "edge", EDGE_KEYS, "cost")
    players = _records(fields["players"], "player", PLAYER_KEYS, "demand")
    _fill_in_ends(edges, players)
    ids = {edge["id"] for edge in edges}
    return Game(
        [Edge(e["id"], e["from"], e["to"], e["cost"], e.get("costs")) for e in edges],
        [
            Player(p["id"], p["from"], p["to"], p["demand"], _allowed(p, ids), p.get("count"))
            for p in players
        ],
        fields.get("bound"),
    )


def _records(items: object, noun: str, keys: Keys, required: str) -> list[dict[str, Any]]:
    """Read the keys of each edge or player; one without an id gets e1, e2, ... or p1, p2, ..."""
    if not isinstance(items, list | tuple):
        raise InputError(f"'{noun}s' must be a list, not {kind_of(items)}")
    records = []
    for number, item in enumerate(items, 1):
        try:
            record = read_keys(item, keys, required=(required,))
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
    if not any("from" in each or "to" in each for each in edges + players):
        for each in edges + players:
            each["from"], each["to"] = "s", "t"
    for noun, records in ("edge", edges), ("player", players):
        for record in records:
            for key in "from", "to":
                if record.get(key) is None:
                    raise InputError(
                        f"{noun} {quoted(record['id'])}: '{key}' is missing; give 'from' and 'to' "
                        "for every edge and player, or for none if the links are parallel"
                    )


def game_to_dict(game: Game) -> dict[str, Any]:
    """Return the contents of the game's file, with every number as exact text."""
    return game.to_dict()


def flow_from_dict(data: object) -> dict[str, dict[str, Fraction]]:
    """Return each player's flow on each edge from the contents of a flow file.

    An equilibrium as the commands print it is a flow file too. It stands for its exact
    fractions as long as the decimals are as printed; once one is edited, the decimals count.
    """
    fields = read_keys(data, FLOW_KEYS, required=("flows",))
    flow = _amounts(fields["flows"])
    match fields.get("rational"), fields.get("exact"):
        case True, {"flows": fractions}:
            with located("'exact'"):
                exact = _amounts(fractions)
            return exact if _prints_as(exact, fields["flows"]) else flow
    return flow


def _prints_as(exact: dict[str, dict[str, Fraction]], decimals: Any) -> bool:
    """Tell whether the decimals are the fractions, all written to one number of digits."""
    first = next((text for own in decimals.values() for text in own.values()), None)
    digits = len(re.sub(r"^[0.]+|\.|e.*", "", first)) if isinstance(first, str) else 0
    return digits > 0 and decimals == {
        player: {edge: decimal_text(amount, digits) for edge, amount in own.items()}
        for player, own in exact.items()
    }


def _amounts(flows: object) -> dict[str, dict[str, Fraction]]:
    flow: dict[str, dict[str, Fraction]] = {}
    for player, amounts in _named(flows, "'flows'", "player").items():
        flow[player] = {}
        for edge, amount in _named(amounts, f"the flow of player {quoted(player)}", "edge").items():
            with located(f"player {quoted(player)}, edge {quoted(edge)}"):
                flow[player][edge] = as_fraction(amount)
    return flow


def _named(value: object, what: str, noun: str) -> dict[str, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must have a key for each {noun}, not be {kind_of(value)}")
    return {as_name(key): each for key, each in value.items()}
