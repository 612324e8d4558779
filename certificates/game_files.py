"""Read the game that a certificate is to be compared with: as asrg reads it, or not at all.

asrg takes many more spellings. This reader keeps to those with one plain meaning.
"""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from certificates.core.model.game_data import read_game
from certificates.core.model.games import Game
from certificates.core.reading import RejectedError, UnreadableError, place, quoted, require
from certificates.files import reading, without_repeats
from certificates.maxima import in_pieces
from certificates.parameters import with_values_put_in

_COLUMNS = {name: name for name in ("id", "from", "to", "cost", "toll", "demand")}
_COLUMNS |= dict.fromkeys(("edge", "link", "server", "player"), "id") | {"latency": "cost"}
_NUMBER_KEYS = ("cost", "costs", "toll", "demand", "bound")
_DATE = re.compile(r"\d+([-/])\d\d?\1\d\d+|\d\d+([-/])\d\d?\2\d\d?|0\d[-/]\d+|\d+[-/]0\d")
_VALUE_HEADING = re.compile(r"(?:cost|latency|delay|demand|volume)(?:function)?[a-z]?")


def game_in_file(path: str | Path) -> Game:
    """Return the game in a JSON, TOML or CSV file."""
    suffix = Path(path).suffix.lower()
    with reading(path) as content, _advice():
        if suffix == ".toml":
            import tomllib  # Every audit loads the checker, and hardly any needs this.

            data = tomllib.loads(content.decode("utf-8-sig"), parse_float=_without_underscores)
        elif suffix == ".csv":
            data = _tables(content.decode("utf-8-sig"))
        else:
            data = _json(content)
        _require_no_date(data)
        return read_game(_without_maxima(with_values_put_in(data)))


def game_in_data(data: Any) -> Game:
    """Return the game in the text of a JSON file, or in its parsed data."""
    with _advice():
        parsed = _json(data) if isinstance(data, str) else data
        return read_game(_without_maxima(with_values_put_in(parsed)))


def with_zones_as_lists(game: Game) -> Game:
    """Return the game as format versions 1 and 2 have it: lists of allowed edges in place of zones.

    A player with several trips is left as it is, since no game of those versions has one.
    """
    players, lists = dict(game.players), {}
    for name, player in game.players.items():
        (source, _), *others = player.trips
        if (key := (source, player.allowed_edges)) not in lists:
            lists[key] = frozenset(edge for edge in game.edges if game.may_use(name, source, edge))
        if len(lists[key]) < len(game.edges) and not others:
            players[name] = replace(player, allowed_edges=lists[key])
    return replace(game, players=players, zones=frozenset())


@contextmanager
def _advice() -> Iterator[None]:
    try:
        yield
    except (ValueError, RecursionError, csv.Error) as error:
        cause = error if isinstance(error, RejectedError) else f"cannot be read: {error}"
        raise UnreadableError(
            f"{cause}; this checker reads plain spellings only, "
            "which `asrg show GAME --out plain.json --plain` writes"
        ) from None


def _require_no_date(data: Any, is_number: bool = False) -> None:
    """Refuse a number or a cost such as 1/2/2026, which a spreadsheet may have made of 1/2."""
    if isinstance(data, dict):
        for key, value in data.items():
            _require_no_date(value, is_number or key in _NUMBER_KEYS)
    elif isinstance(data, list):
        for value in data:
            _require_no_date(value, is_number)
    elif is_number and isinstance(data, str) and _DATE.fullmatch(data.strip()):
        raise RejectedError(f"{quoted(data)} may be a date")


def _json(content: str | bytes) -> Any:
    return json.loads(content, parse_float=str, parse_int=str, object_pairs_hook=without_repeats)


def _without_underscores(number: str) -> str:
    return number.replace("_", "")


def _without_maxima(data: Any) -> Any:
    """Write each edge's costs in pieces. Whatever is malformed is left for the core to refuse."""
    if not isinstance(data, dict) or not isinstance(data.get("edges"), list):
        return data
    edges = []
    for edge in data["edges"]:
        if isinstance(edge, dict) and "cost" in edge:
            with place(f"edge {quoted(edge.get('id'))}"):
                edge = edge | {"cost": in_pieces(edge["cost"])}
                if isinstance(edge.get("costs"), dict):
                    edge["costs"] = {key: in_pieces(own) for key, own in edge["costs"].items()}
        edges.append(edge)
    return data | {"edges": edges}


def _tables(content: str) -> dict[str, list[dict[str, str]]]:
    """Return the edges and players of a game, each under a header, after an optional title."""
    game: dict[str, list[dict[str, str]]] = {"edges": [], "players": []}
    header: list[str] = []
    for position, row in enumerate(csv.reader(io.StringIO(content, newline=""), strict=True), 1):
        cells = [cell.strip(" \t") for cell in row]
        if not any(cells):
            continue
        if all(cell.lower() in _COLUMNS for cell in cells):
            header = [_COLUMNS[cell.lower()] for cell in cells]
            require(
                ("cost" in header) != ("demand" in header), f"row {position} is no clear header"
            )
            continue
        require(not any(map(_may_head, cells)), f"row {position} fits no header, and may be one")
        if re.match(r"# +[^\W\d]", cells[0]) or (
            len(cells) == 1 and (position == 1 or cells[0].startswith("#"))
        ):
            require(
                not any(cell.startswith('"') for cell in cells),
                f"row {position} is quoted unclearly",
            )
            continue
        require(len(cells) == len(header), f"row {position} fits no header")
        require(not cells[0].startswith("#"), f"row {position} may be a comment or data")
        for key, cell in zip(header, cells, strict=True):
            has_comma = key in ("cost", "toll", "demand") and re.search(r"[0-9],[0-9]", cell)
            require(_is_plain(cell) and not has_comma, f"row {position}: {quoted(cell)} is unclear")
        record = without_repeats(list(zip(header, cells, strict=True)))
        game["edges" if "cost" in header else "players"].append(record)
    return game


def _may_head(cell: str) -> bool:
    """Tell whether asrg might see the heading of a cost or a demand, under whatever delimiter."""
    words = (re.split(r"[(\[]", part.casefold())[0] for part in re.split(r"[,;|\t\r\n]", cell))
    return any(_VALUE_HEADING.fullmatch(re.sub(r"[^a-z]", "", word)) for word in words)


def _is_plain(cell: str) -> bool:
    """Tell whether a cell is filled, and free of quotes and of padding that readers treat apart."""
    return bool(cell) and (cell[0] + cell[-1]).isprintable() and not re.search(r'["\r\n]', cell)
