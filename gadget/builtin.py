"""The paper's gadgets, and two that are fit for its reduction, by name."""

from __future__ import annotations

from asrg.errors import InputError
from asrg.files.builtin import BUILTIN_GAMES as BUILTIN_GAMES
from asrg.files.builtin import builtin_path
from asrg.files.loading import load_game
from asrg.game import Game


def builtin_game(name: str) -> Game:
    """Return one of the games named in `BUILTIN_GAMES`.

    >>> builtin_game("paper-T")
    <Game: 6 edges, 2 players>
    """
    if name not in BUILTIN_GAMES:
        raise InputError(f"no built-in game is called {name!r}; try {', '.join(BUILTIN_GAMES)}")
    return load_game(builtin_path(name))
