"""The games that come with asrg: the paper's gadgets, and two that are fit for its reduction."""

import os
from pathlib import Path

from asrg.errors import InputError
from asrg.files.text_files import PathLike, path_text
from asrg.messages import suggestion

BUILTIN_GAMES = ("paper-T", "paper-T-printed", "paper-G", "repaired-G", "polynomial-G")


def builtin_path(name: str) -> Path:
    """Return the file of a built-in game."""
    return Path(__file__).parents[1] / "games" / f"{name}.json"


def builtin_or_file(path: PathLike) -> PathLike:
    """Return the file of the built-in game of that name, unless a file has the name."""
    if not isinstance(path, str) or os.path.isfile(path):
        return path
    if path in BUILTIN_GAMES:
        return builtin_path(path)
    if not os.path.lexists(path) and (close := suggestion(path, BUILTIN_GAMES)):
        raise InputError(f"{path_text(path)}: no such file or built-in game{close}")
    return path
