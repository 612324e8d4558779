"""Read a certificate, or the game to compare it with, from a file."""

from __future__ import annotations

import csv
import io
import json
import tomllib
from pathlib import Path
from typing import Any

from certificates.core.reading import RejectedError, UnreadableError, place, require

LARGEST_FILE = 128 * 2**20
_COLUMNS = {name: name for name in ("id", "from", "to", "cost", "demand")}
_COLUMNS |= dict.fromkeys(("edge", "link", "server", "player"), "id") | {"latency": "cost"}


def load(path: str | Path) -> Any:
    """Return the data in a JSON, TOML or CSV file. Decimals stay text, so nothing is rounded."""
    with place(repr(str(path))):
        try:
            with open(path, "rb") as file:
                content = file.read(LARGEST_FILE + 1)
            require(len(content) <= LARGEST_FILE, "the file is over 128 MiB", UnreadableError)
            if Path(path).suffix.lower() == ".toml":
                return tomllib.loads(content.decode("utf-8-sig"), parse_float=str)
            if Path(path).suffix.lower() == ".csv":
                return _tables(content.decode("utf-8-sig"))
            return parse_json(content)
        except RejectedError:
            raise
        except (OSError, ValueError, RecursionError, csv.Error) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise UnreadableError(f"cannot be read: {cause}") from None


def parse_json(content: str | bytes) -> Any:
    """Return the data in the text of a JSON file."""
    try:
        return json.loads(content, parse_float=str, object_pairs_hook=_without_repeats)
    except RejectedError:
        raise
    except (ValueError, RecursionError) as error:
        raise UnreadableError(f"cannot be read: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    require(len(data) == len(pairs), "an object has the same key twice", UnreadableError)
    return data


def _tables(content: str) -> dict[str, list[dict[str, str]]]:
    """Return the edges and players of a game, each under a header, after an optional title."""
    game: dict[str, list[dict[str, str]]] = {"edges": [], "players": []}
    header: list[str] = []
    for position, row in enumerate(csv.reader(io.StringIO(content, newline=""), strict=True)):
        cells = [cell.strip() for cell in row]
        if not any(cells) or cells[0].startswith("# ") or (position, len(cells)) == (0, 1):
            continue
        if all(cell.lower() in _COLUMNS for cell in cells):
            header = [_COLUMNS[cell.lower()] for cell in cells]
            continue
        require(len(cells) == len(header), f"row {position + 1} fits no header", UnreadableError)
        record = _without_repeats(list(zip(header, cells, strict=True)))
        game["edges" if "cost" in header else "players"].append(record)
    return game
