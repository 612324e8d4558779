"""Turn what the user names on the command line into a game."""

import os

from asrg.errors import InputError
from asrg.files.loading import load_game
from asrg.files.text_files import path_text
from asrg.game import Game
from asrg.messages import suggestion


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
