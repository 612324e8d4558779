"""What a worker process does: it takes calls from its parent, and sends back how they end."""

from __future__ import annotations

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_HOME = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
_PR_SET_PDEATHSIG = 1
_HEADER_BYTES = 8
_NEWS_SECONDS = 0.1
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # The algebra makes many objects, and hardly any cycles.


@dataclass
class Channel:
    """Two pipes that carry whole messages."""

    incoming: IO[bytes]
    outgoing: IO[bytes]

    def send(self, message: bytes) -> None:
        """Send a message. Raises OSError if the other end is gone."""
        rest = memoryview(len(message).to_bytes(_HEADER_BYTES) + message)
        while rest:
            rest = rest[self.outgoing.write(rest) :]

    def receive(self) -> bytes:
        """Wait for a message. Raises EOFError if the other end is gone."""
        return self._read(int.from_bytes(self._read(_HEADER_BYTES)))

    def close(self) -> None:
        """Close both pipes."""
        self.incoming.close()
        self.outgoing.close()

    def _read(self, size: int) -> bytes:
        chunks = []
        while size:
            chunks.append(self.incoming.read(min(size, 2**16)))
            if not chunks[-1]:
                raise EOFError
            size -= len(chunks[-1])
        return b"".join(chunks)


def open_channel(incoming: int, outgoing: int) -> Channel:
    """Return a channel on two file descriptors. It has no buffer that a fork could copy."""
    return Channel(open(incoming, "rb", buffering=0), open(outgoing, "wb", buffering=0))


_parent: Channel | None = None
_last_news = 0.0


def report(news: object) -> None:
    """Tell the caller how a call is going; it reads the latest as `Workers.news`.

    This costs next to nothing, since at most ten reports a second are sent. Outside a local
    worker it does nothing.
    """
    global _last_news
    if _parent and time.monotonic() > _last_news + _NEWS_SECONDS:
        _last_news = time.monotonic()
        _parent.send(pickle.dumps(("news", news)))


def serve(channel: Channel) -> None:
    """Make the calls that arrive, until the parent closes the channel."""
    global _parent, _last_news
    _parent = channel
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    channel.send(b"ready")
    while True:
        try:
            call = channel.receive()
        except EOFError:
            return
        modules, _last_news = len(sys.modules), 0.0
        ending = _ending_of(call)
        if len(sys.modules) > modules:
            channel.send(pickle.dumps(("imported", list(sys.modules)[modules:])))
        channel.send(ending)


def serve_standard_streams(parent: int) -> None:
    """Be a worker in a fresh interpreter, whose standard input and output lead to the parent."""
    channel = open_channel(os.dup(0), os.dup(1))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # What a library prints is no message.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what an interrupt means.
    die_with(parent)
    serve(channel)


def library_path() -> list[str]:
    """Return the folders that Python searches, less the current one and that of the script."""
    script = getattr(sys.modules.get("__main__"), "__file__", None) or "script"
    strays = {os.path.abspath(os.curdir), os.path.dirname(os.path.realpath(script))}
    path = [entry for entry in map(os.path.abspath, sys.path) if entry not in strays]
    return path if _HOME in path else [*path, _HOME]


def die_with(parent: int) -> None:
    """End this process when its parent ends, however that happens.

    Linux does so at once. Elsewhere a thread watches, and has to wait for FLINT to return.
    """
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=_outlive_briefly, args=(parent,), daemon=True).start()


def cause_of_death(status: int) -> str:
    """Put a process's exit status into words."""
    with suppress(ValueError):
        name = signal.Signals(-status).name
        return f"it was ended by {name}" + (", perhaps for want of memory" * (name == "SIGKILL"))
    return f"it ended with exit code {status}"


def _outlive_briefly(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
        _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)


def _ending_of(call: bytes) -> bytes:
    function: Callable[..., Any]
    try:
        function, arguments = pickle.loads(call)
        return pickle.dumps(("returned", function(*arguments)))
    except Exception as error:
        import traceback

        error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        try:
            pickle.loads(ending := pickle.dumps(("raised", error)))
        except Exception:
            return pickle.dumps(("raised", RuntimeError(f"{type(error).__name__}: {error}")))
        return ending
