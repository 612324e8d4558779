"""Load and save games and flows."""

import os
import re
from collections.abc import Callable
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path

from asrg.errors import InputError
from asrg.files.builtin import builtin_or_file
from asrg.files.documents import game_from_dict, game_to_dict
from asrg.files.flow_tables import read_flow_table
from asrg.files.flows import equilibria_in, flow_from_dict, picked
from asrg.files.other_formats import refuse_other_document, refuse_other_format
from asrg.files.syntax import json_text, parse_json, parse_toml, toml_text
from asrg.files.tables.reading import read_tables
from asrg.files.text_files import STANDARD_INPUT, PathLike, path_text, read_text, write_atomically
from asrg.files.tntp import Network, Trips, is_tntp, read_tntp
from asrg.game import Game, require_game
from asrg.messages import in_file, kind_of, quietly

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
    path: PathLike,
    *,
    players: PathLike | None = None,
    encoding: str | None = None,
    largest: int | None = None,
) -> Game:
    """Read and validate a game from JSON, TOML, CSV tables, or a TNTP road network.

    `path` may also be "-" for standard input, or the name of a built-in game if no file has it.
    The table of players follows that of the edges, or is the file `players`, as TNTP trips always
    are. `largest` keeps only that many of the trips. `encoding` names the code page of files that
    are not Unicode.

    Bad input raises InputError, which names the place. Whatever is passed over, guessed or unusable
    is an InputWarning.

    >>> load_game("paper-T")
    <Game: 6 edges, 2 players>
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file or of a built-in game, not {kind_of(path)}")
    if path == players == STANDARD_INPUT:
        raise InputError("standard input can hold the edges or the players' own file, not both")
    data, place = _read(builtin_or_file(path), encoding), path_text(path)
    more = None if players is None else _read(players, encoding)
    if players is not None:
        _check_pair(data, place, more, path_text(players))
        place = f"{place} with {path_text(players)}"
    with in_file(place):
        if isinstance(data, Trips):
            raise InputError(
                "these are TNTP trips; give the network first, and them as its players"
            )
        if isinstance(more, Trips):
            more = {"players": more.players(largest)}
        elif largest is not None:
            raise InputError("'largest' picks among TNTP trips, and there are none")
        # A choice among the trips leaves some links unused, and that is no slip.
        is_excerpt = isinstance(data, Network) and largest is not None
        if isinstance(data, Network):
            data = data.with_players(more["players"] if isinstance(more, dict) else None)
        elif isinstance(data, dict) and isinstance(more, dict):
            data |= more
        if isinstance(data, dict) and list(data) == ["edges"]:
            raise InputError(
                "there are edges but no 'players'; list them, each with a 'demand', "
                "after the edges or in a second file"
            )
        if isinstance(data, dict) and list(data) == ["players"]:
            raise InputError("there are players but no 'edges'; list them, each with a 'cost'")
        with quietly() if is_excerpt else nullcontext():
            return game_from_dict(data)


def _check_pair(edges: object, first: str, players: object, second: str) -> None:
    if isinstance(edges, Trips):
        return
    if not (
        isinstance(players, Trips) or (isinstance(players, dict) and list(players) == ["players"])
    ):
        raise InputError(f"{second}: expected players and nothing else")
    if not (isinstance(edges, Network) or (isinstance(edges, dict) and "players" not in edges)):
        raise InputError(f"{first}: expected edges alone, since the players have their own file")


def load_flow(path: PathLike, *, equilibrium: int | None = None) -> dict[str, dict[str, Fraction]]:
    """Read each player's flow on each edge from a flow file, or from a command's JSON or CSV.

    `equilibrium` picks one of several that the file lists, counting from 1.
    """
    text = read_text(path)
    with in_file(path_text(path)):
        if not text or text.isspace():
            raise InputError("the file is empty")
        parse = _parser(text, _suffix(path))
        if parse is read_tables:
            return picked(read_flow_table(text), equilibrium)
        return flow_from_dict(picked(equilibria_in(parse(text)), equilibrium))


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
    with in_file(path_text(path)):
        if not text or text.isspace():
            raise InputError("the file is empty")
        if is_tntp(text):
            return read_tntp(text)
        try:
            data = _parser(text, suffix)(text)
        except InputError:
            refuse_other_format(text, suffix)
            raise
        refuse_other_document(data)
        return data


def _parser(text: str, suffix: str) -> Callable[[str], object]:
    if suffix in _TABLE_SUFFIXES:
        return read_tables
    if suffix == ".json" or re.match(r"\s*\{", text):
        return parse_json
    if suffix == ".toml" or _TOML_LINE.search(text):
        return parse_toml
    return read_tables
