"""The messages between a worker and its parent, and the pipes that carry them."""

from __future__ import annotations

import io
import pickle
import threading
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from typing import IO, Any

GREETING = b"asrg worker ready\n"
"""What a worker writes before its first message. Anything earlier is Python's complaint."""

_SIZE_BYTES = 8


class Kind(Enum):
    """What a message is. Its content, if it has any, is a pickle."""

    # From the parent
    CALL = 0
    RECEIPT = 1  # The errand is done.
    INTERRUPT = 2
    # From the worker; see `asrg.workers.reporting`
    NEWS = 3
    INTERIM = 4
    ERRAND = 5
    ENDING = 6  # What the call has returned, and what it has raised.


class Channel:
    """Two unbuffered pipes that carry whole messages."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.incoming, self.outgoing, self._turn = incoming, outgoing, threading.Lock()

    def send(self, kind: Kind, content: bytes = b"") -> None:
        """Send a message. Raises OSError if the other end is gone."""
        rest = memoryview(bytes([kind.value]) + len(content).to_bytes(_SIZE_BYTES) + content)
        with self._turn:
            while rest:
                rest = rest[self.outgoing.write(rest) :]

    def receive(self) -> tuple[Kind, bytes]:
        """Wait for a message. Raises EOFError if the other end is gone."""
        header = self._read(1 + _SIZE_BYTES)
        return Kind(header[0]), self._read(int.from_bytes(header[1:]))

    def _read(self, size: int) -> bytes:
        chunks = []
        while size:
            chunks.append(self.incoming.read(min(size, 2**16)))
            if not chunks[-1]:
                raise EOFError
            size -= len(chunks[-1])
        return b"".join(chunks)


def pickled(call: object) -> bytes:
    """Pickle a call. No worker runs the script, so its subclass of Game, say, goes as a Game."""
    _Pickler(stream := io.BytesIO()).dump(call)
    return stream.getvalue()


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        kind: type = type(value)
        if base := _our_base(kind):
            return _record, (base, {each.name: getattr(value, each.name) for each in fields(base)})
        return NotImplemented


@cache
def _our_base(kind: type) -> type | None:
    ours = (each for each in kind.__mro__ if each.__module__.startswith("asrg."))
    return base if (base := next(ours, kind)) is not kind and is_dataclass(base) else None


def _record(kind: type, values: dict[str, object]) -> object:
    record: object = object.__new__(kind)
    for name, value in values.items():
        object.__setattr__(record, name, value)
    return record
