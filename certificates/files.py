"""Read a certificate from a file."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from certificates.core.reading import RejectedError, UnreadableError, place, require

LARGEST_FILE = 128 * 2**20


def load(path: str | Path) -> Any:
    """Return the data in a JSON file. Decimals stay text, so nothing is rounded."""
    with reading(path) as content:
        return parse_json(content)


@contextmanager
def reading(path: str | Path) -> Iterator[bytes]:
    """Yield a file's bytes, and put its name in front of any refusal."""
    with place(repr(str(path))):
        try:
            with open(path, "rb") as file:
                content = file.read(LARGEST_FILE + 1)
        except (OSError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise UnreadableError(f"cannot be read: {cause}") from None
        require(len(content) <= LARGEST_FILE, "the file is over 128 MiB", UnreadableError)
        yield content


def parse_json(content: str | bytes) -> Any:
    """Return the data in the text of a JSON file."""
    try:
        return json.loads(content, parse_float=str, object_pairs_hook=without_repeats)
    except RejectedError:
        raise
    except (ValueError, RecursionError) as error:
        raise UnreadableError(f"cannot be read: {error}") from None


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return the pairs as an object, which may have no key twice."""
    data = dict(pairs)
    require(len(data) == len(pairs), "an object has the same key twice", UnreadableError)
    return data
