"""The life of a worker: it makes the calls that its parent sends, and says how they end."""

from __future__ import annotations

import gc
import os
import pickle
import signal
import sys
import threading
from queue import SimpleQueue

from asrg.workers.channel import GREETING, Channel, Kind
from asrg.workers.reporting import listener

# The imports and the algebra make many objects, and hardly any cycles.
_OBJECTS_BETWEEN_COLLECTIONS = 300_000
_PR_SET_PDEATHSIG = 1


def serve(idle_seconds: float) -> None:
    """Be a worker until the parent ends, or has sent no call for that long."""
    channel = Channel(open(os.dup(1), "rb", 0), open(os.dup(2), "wb", 0))  # noqa: SIM115
    for stream in 1, 2:  # What a library prints is no message.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if sys.platform == "linux":  # Elsewhere, an orphan ends only once FLINT returns.
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    parent = _Parent(channel)
    listener.set(parent.tell)
    try:
        while True:
            parent.tell(Kind.ENDING, ending_of(parent.calls.get(timeout=idle_seconds)))
    finally:
        os._exit(0)


def ending_of(call: bytes) -> bytes:
    """Make a pickled call, and pickle what it returns and what it raises."""
    try:
        return pickle.dumps((pickle.loads(call)(), None))
    except Exception as error:
        import traceback

        error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        try:
            pickle.loads(ending := pickle.dumps((None, error)))
        except Exception:
            return pickle.dumps((None, RuntimeError(f"{type(error).__name__}: {error}")))
        return ending


class _Parent:
    """The worker's end of the channel.

    Threads of their own read and write, so that an interrupt never leaves half a message.
    """

    def __init__(self, channel: Channel) -> None:
        self.calls: SimpleQueue[bytes] = SimpleQueue()
        self._receipts: SimpleQueue[bytes] = SimpleQueue()
        self._outbox: SimpleQueue[tuple[Kind, bytes, SimpleQueue[None]]] = SimpleQueue()
        self._channel, self._interrupts = channel, False
        signal.signal(signal.SIGINT, self._on_ctrl_c)
        channel.outgoing.write(GREETING)
        for work in self._read, self._write:
            threading.Thread(target=work, daemon=True).start()

    def tell(self, kind: Kind, content: bytes) -> None:
        """Return once the message is sent, and if it is an errand, once that is done."""
        self._outbox.put((kind, content, done := SimpleQueue[None]()))
        done.get()

    def _write(self) -> None:
        while True:
            kind, content, done = self._outbox.get()
            self._channel.send(kind, content)
            if kind is Kind.ERRAND:
                self._receipts.get()
            done.put(None)

    def _read(self) -> None:
        try:
            while True:
                kind, content = self._channel.receive()
                if kind is Kind.INTERRUPT:
                    self._interrupt()
                else:
                    (self.calls if kind is Kind.CALL else self._receipts).put(content)
        finally:
            os._exit(0)

    def _interrupt(self) -> None:
        self._interrupts = True
        if sys.platform == "win32":
            signal.raise_signal(signal.SIGINT)
        else:  # This also wakes the main thread if it waits for input.
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    def _on_ctrl_c(self, *_: object) -> None:
        if self._interrupts:  # A terminal sends Ctrl-C to all processes, but the parent decides.
            self._interrupts = False
            raise KeyboardInterrupt
