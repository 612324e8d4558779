"""Turn what the user names on the command line into a game or a flow."""

import os
from fractions import Fraction

from asrg.errors import InputError
from asrg.files.flows import flow_from_dict
from asrg.files.loading import load_flow, load_game
from asrg.files.syntax import parse_json
from asrg.files.text_files import path_text, read_text
from asrg.game import Game
from asrg.messages import located, suggestion


def read_game(name: str, players: str | None, encoding: str | None) -> Game:
    """Return the built-in game of that name, or else the game in the file."""
    if "." not in name or not os.path.lexists(name):  # Otherwise the engine need not be loaded.
        from gadget import BUILTIN_GAMES, builtin_game

        if name in BUILTIN_GAMES:
            if players:
                raise InputError(f"{name} has its own players; --players is for a table of edges")
            return builtin_game(name)
        if not os.path.lexists(name) and (close := suggestion(name, BUILTIN_GAMES)):
            raise InputError(f"{path_text(name)}: no such file or built-in game{close}")
    return load_game(name, players=players, encoding=encoding)


def read_flow(path: str, number: int | None) -> dict[str, dict[str, Fraction]]:
    """Return the flow in a flow file, or in all that another command printed under --json.

    `number` picks one of the listed equilibria, counting from 1.
    """
    text = read_text(path)
    if not text.lstrip().startswith("{"):
        return load_flow(path)
    with located(path_text(path)):
        listed = _equilibria(parse_json(text))
        if not listed:
            raise InputError("it lists no equilibrium")
        if number is None and len(listed) > 1:
            raise InputError(f"it lists {len(listed)} equilibria; pick one with --equilibrium N")
        if (number or 1) > len(listed):
            raise InputError(f"there is no equilibrium {number}; it lists {len(listed)}")
        return flow_from_dict(listed[(number or 1) - 1])


def _equilibria(data: object) -> list[object]:
    match data:
        case {"equilibria": list(listed)}:
            return listed
        case {"witness": witness}:
            return [witness] if witness else []
        case _:
            return [data]
