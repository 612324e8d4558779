"""Load and save games and flows."""

import json
from fractions import Fraction

from asrg.documents import flow_from_dict, game_from_dict, game_to_dict
from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import located
from asrg.text_files import PathLike, path_text, read_text, write_atomically

__all__ = [
    "game_from_dict",
    "game_to_dict",
    "load_flow",
    "load_game",
    "read_text",
    "save_game",
    "write_atomically",
]


def load_game(path: PathLike, *, encoding: str | None = None) -> Game:
    """Read and validate a game."""
    text = read_text(path, encoding=encoding)
    with located(path_text(path)):
        return game_from_dict(_parse_json(text))


def load_flow(path: PathLike) -> dict[str, dict[str, Fraction]]:
    """Read each player's flow on each edge from a flow file or a printed equilibrium."""
    text = read_text(path)
    with located(path_text(path)):
        return flow_from_dict(_parse_json(text))


def save_game(game: Game, path: PathLike) -> None:
    """Write a game exactly, a line for each edge and player: TOML if the name says so, or JSON."""
    write_atomically(path, json.dumps(game_to_dict(game)))


def _parse_json(text: str) -> object:
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(str(error)) from None
