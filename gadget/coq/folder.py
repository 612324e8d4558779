"""Write an export into a folder, and never over a file that is somebody else's work."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

from asrg.errors import InputError
from asrg.files.text_files import PathLike, path_text, write_atomically
from asrg.workers.reporting import in_parent

RECORD = ".asrg-coq.json"


@in_parent
def write_folder(path: PathLike, files: Mapping[str, str]) -> None:
    """Write the files, or raise InputError before writing any if one would replace a user's.

    A record of digests tells an earlier export, which may be replaced, from a file that the user
    wrote or edited. A file that is already right is left alone, so `make` need not build it again.
    A source that only the earlier export had is removed, unless it was edited.
    """
    if not os.fspath(path):
        raise InputError("the name of the folder is empty")
    folder = Path(path)
    try:
        record = _record(folder / RECORD)
        present = {name: _digest_of(folder / name) for name in files}
        wanted = {name: _digest(text.encode()) for name, text in files.items()}
        for name, digest in present.items():
            if digest not in (None, wanted[name], *record.get(name, ())):
                raise _in_the_way(folder / name)
        for name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for name in record.keys() - files.keys():
            _remove_source(folder, name, record[name])
    except OSError as error:
        clash = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "it is not a directory" if clash else error.strerror
        raise InputError(f"{path_text(path)}: cannot be written: {cause}") from None
    # The record comes first and allows both versions, so an interrupted export can be repeated.
    both = {name: sorted({wanted[name], present[name] or wanted[name]}) for name in files}
    write_atomically(folder / RECORD, json.dumps(both, indent=1) + "\n")
    for name, text in files.items():
        if present[name] != wanted[name]:
            write_atomically(folder / name, text)


def _remove_source(folder: Path, name: str, digests: list[str]) -> None:
    path = folder / name
    inside = path.suffix == ".v" and path.resolve().is_relative_to(folder.resolve())
    if inside and not path.is_symlink() and path.is_file() and _digest_of(path) in digests:
        path.unlink()
        path.with_suffix(".vo").unlink(missing_ok=True)


def _in_the_way(path: Path) -> InputError:
    return InputError(
        f"{path_text(path)} is in the way: `asrg coq` did not write it, or it has been changed "
        "since; move it, or choose another folder"
    )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_of(path: Path) -> str | None:
    if not os.path.lexists(path):
        return None
    if path.is_symlink() or not path.is_file():
        raise _in_the_way(path)
    return _digest(path.read_bytes())


def _record(path: Path) -> dict[str, list[str]]:
    if _digest_of(path) is None:
        return {}
    try:
        record = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise _in_the_way(path) from None
    if not isinstance(record, dict) or not all(isinstance(v, list) for v in record.values()):
        raise _in_the_way(path)
    return record
