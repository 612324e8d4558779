"""The files that a command writes: tested before the long computation, and written after it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asrg.errors import InputError
from asrg.files.text_files import path_text, write_atomically
from asrg_cli.progress import progress
from asrg_cli.terminal import note

if TYPE_CHECKING:
    from asrg.game import Game
    from asrg_cli.pictures.drawing import Drawable


def prepare(*paths: str | None, plot: str | None = None, inputs: Iterable[str | None] = ()) -> None:
    """Refuse outputs that cannot be written, or that are an input or each other."""
    if plot is not None:
        from asrg_cli.pictures.drawing import require_libraries

        require_libraries()
        from asrg_cli.pictures.canvas import picture_format

        picture_format(plot)
    taken = {path: "it is an input" for path in inputs if path is not None}
    for path in (*paths, plot):
        if path is not None:
            causes = (cause for other, cause in taken.items() if _is_same(path, other))
            if cause := next(causes, None) or _obstacle(path):
                raise InputError(f"{path_text(path)}: cannot be written: {cause}")
            taken[path] = "another output goes there"


def prepare_directory(path: str) -> None:
    """Make a directory if need be, and refuse it unless files can be written in it."""
    try:
        os.makedirs(path, exist_ok=True)
        _try_writing(path)
    except OSError as error:
        cause = "it is not a directory" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{path_text(path)}: cannot be written: {cause}") from None


def save_certificate(
    path: str | None, certificate: str | None, lack: str = "the result is undecided"
) -> None:
    """Write the certificate if one was asked for, or say that there is none."""
    if path is None:
        return
    if certificate is None:
        stale = f"; {path_text(path)} is from an earlier run" if os.path.isfile(path) else ""
        note(f"No certificate was written, because {lack}{stale}.")
    else:
        write_atomically(path, certificate.encode())  # Its report need not go to the parent.
        note(f"Wrote the certificate {path_text(path)}.")


def network_look(
    plot: str | None, game: Game, positions: str | None, cost_functions: bool | None, network: str
) -> dict[str, Any]:
    """Return the options of a network's picture, and refuse now one that cannot be drawn.

    Without `positions`, a file of nodes that is published beside the file `network` serves.
    """
    if plot is None:
        return {"positions": positions, "cost_functions": cost_functions}
    from asrg.files.positions import load_positions, positions_beside
    from asrg_cli.pictures.networks.figure import check_drawable

    points = None if positions is None else load_positions(positions)
    check_drawable(game, points, costs=bool(cost_functions))
    if points is None and (beside := positions_beside(network)):
        try:
            check_drawable(game, points := load_positions(beside), costs=bool(cost_functions))
        except InputError as error:
            note(f"Warning: the positions in {path_text(beside)} are not used: {error}")
            points = None
    return {"positions": points, "cost_functions": cost_functions}


def save_picture(path: str | None, result: Drawable, **look: Any) -> None:
    """Draw the result if a picture was asked for. `look` holds the options of `draw`."""
    if path is None and (idle := [name for name, value in look.items() if value is not None]):
        note(f"Warning: --{idle[0].replace('_', '-')} does nothing without --plot.")
    if path is not None:
        from asrg_cli import pictures

        with progress("Drawing"):
            pictures.save(pictures.draw(result, **look), path)
        note(f"Wrote the picture {path_text(path)}.")


def _is_same(first: str, second: str) -> bool:
    try:
        return os.path.samefile(first, second) and os.path.isfile(first)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _obstacle(path: str) -> str | None:
    if not path:
        return "the name of the file is empty"
    if os.path.isdir(path) or path.endswith(os.sep):
        return "it names a directory"
    try:
        if Path(path).exists() and not os.access(path, os.W_OK):
            return "it is read-only"
        if Path(path).is_file() or not Path(path).exists():
            _try_writing(os.path.dirname(os.path.realpath(path)))
    except OSError as error:
        return error.strerror
    return None


def _try_writing(folder: str) -> None:
    from tempfile import TemporaryFile

    TemporaryFile(dir=folder).close()
