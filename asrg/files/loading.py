"""Load and save games and flows."""

import re
from fractions import Fraction
from pathlib import Path

from asrg.errors import InputError
from asrg.files.documents import flow_from_dict, game_from_dict, game_to_dict
from asrg.files.syntax import json_text, parse_json, parse_toml, toml_text
from asrg.files.tables import read_tables
from asrg.files.text_files import PathLike, path_text, read_text, write_atomically
from asrg.game import Game, require_game
from asrg.messages import located

__all__ = [
    "game_from_dict",
    "game_to_dict",
    "load_flow",
    "load_game",
    "read_text",
    "save_game",
    "write_atomically",
]

_TABLE_SUFFIXES = (".csv", ".tsv")
_TOML_LINE = re.compile(r"^ *+(?:\[\[? *+(?:edges|links|players|flows)|(?:edges|links) *+=)", re.M)


def load_game(
    path: PathLike, *, players: PathLike | None = None, encoding: str | None = None
) -> Game:
    """Read and validate a game from JSON, TOML, or CSV tables of edges and of players.

    The table of players follows that of the edges, or is the file `players`. `encoding` names the
    code page of files that are not Unicode. Bad input raises InputError, which names the place.
    """
    data, place = _read(path, encoding), path_text(path)
    if players is not None:
        more = _read(players, encoding)
        if not isinstance(more, dict) or list(more) != ["players"]:
            raise InputError(f"{path_text(players)}: expected players and nothing else")
        if not isinstance(data, dict) or "players" in data:
            raise InputError(
                f"{place}: expected edges alone, since the players have their own file"
            )
        data, place = data | more, f"{place} with {path_text(players)}"
    with located(place):
        if isinstance(data, dict) and list(data) == ["edges"]:
            raise InputError(
                "there are edges but no 'players'; list them, each with a 'demand', "
                "after the edges or in a second file"
            )
        if isinstance(data, dict) and list(data) == ["players"]:
            raise InputError("there are players but no 'edges'; list them, each with a 'cost'")
        return game_from_dict(data)


def load_flow(path: PathLike) -> dict[str, dict[str, Fraction]]:
    """Read each player's flow on each edge from a flow file or a printed equilibrium."""
    data = _read(path, None)
    with located(path_text(path)):
        return flow_from_dict(data)


def save_game(game: Game, path: PathLike) -> None:
    """Write a game with every number exact: as TOML if the name ends in .toml, or else as JSON."""
    require_game(game)
    if _suffix(path) in _TABLE_SUFFIXES:
        raise InputError(f"{path_text(path)}: a game is saved as .json or .toml, not as a table")
    write = toml_text if _suffix(path) == ".toml" else json_text
    write_atomically(path, write(game_to_dict(game)))


def _suffix(path: PathLike) -> str:
    return Path(path).suffix.lower()


def _read(path: PathLike, encoding: str | None) -> object:
    """Parse a file in the format that its name gives, or else the one that it looks like."""
    text, suffix = read_text(path, encoding=encoding), _suffix(path)
    with located(path_text(path)):
        if not text or text.isspace():
            raise InputError("the file is empty")
        if suffix in _TABLE_SUFFIXES:
            return read_tables(text)
        if suffix == ".json" or re.match(r"\s*\{", text):
            return parse_json(text)
        if suffix == ".toml" or _TOML_LINE.search(text):
            return parse_toml(text)
        return read_tables(text)
