"""A worker, as its parent sees it: a fresh interpreter that can be killed, and is reused.

It does not run the caller's script again, and it does not come from `multiprocessing`, whose own
workers may not have children.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress

from asrg.errors import UndecidedError
from asrg.workers.channel import GREETING, Channel, Kind

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_HOME = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
_REUSE_SECONDS = 8.0  # Long enough for a loop that does other work between its calls.
_IDLE_SECONDS = 10.0  # Longer, so that a worker does not end just as a call is sent to it.

# A worker belongs to the thread that started it, because Linux ends it with that thread.
_own = threading.local()


class Worker:
    """A process that makes one call at a time. Raises UndecidedError if none can be started.

    With `shares_input` it can read our standard input and the files that we inherited.
    """

    def __init__(self, shares_input: bool) -> None:
        self._shares_input, self._idle_since = shares_input, 0.0
        self._courier: threading.Thread | None = None
        code = f"import sys; sys.path[:] = {_search_path()}; from asrg.workers.serving import serve"
        flags = "-P" + "E" * sys.flags.ignore_environment + "s" * sys.flags.no_user_site
        try:
            theirs, ours = os.pipe()
            with open(theirs, "rb", 0) as calls:
                outgoing = open(ours, "wb", 0)  # noqa: SIM115
                # Only the three standard streams reach a child alike on all systems, and its input
                # may be in use. So calls arrive on number 1, and answers leave on number 2.
                self._process = process = subprocess.Popen(
                    [sys.executable, flags, "-c", f"{code}; serve({_IDLE_SECONDS})"],
                    bufsize=0,
                    stdin=None if shares_input else subprocess.DEVNULL,
                    stdout=calls,
                    stderr=subprocess.PIPE,
                    close_fds=not shares_input,
                    env=os.environ | ONE_THREAD,
                )
        except OSError as error:
            raise UndecidedError(f"no worker could be started: {error.strerror}") from error
        self._channel = Channel(process.stderr, outgoing)  # type: ignore[arg-type]
        self._end = weakref.finalize(self, _end, process, self._channel, os.getpid())

    @staticmethod
    def hire(shares_input: bool) -> Worker:
        """Return an idle worker of this thread, or else a new one."""
        idle = _idle(shares_input)
        while idle:
            worker = idle.pop()
            if time.monotonic() < worker._idle_since + _REUSE_SECONDS and worker._is_ours():
                return worker
        return Worker(shares_input)

    def dismiss(self) -> None:
        """Leave the worker idle, for this thread's next call."""
        self._idle_since = time.monotonic()
        _idle(self._shares_input).append(self)

    def start(self, call: bytes, post: Callable[[Kind | None, bytes], None]) -> None:
        """Send a call. Another thread posts each message, or None and why the worker is lost."""
        is_new = self._courier is None
        self._courier = threading.Thread(
            target=_carry, args=(self._process, self._channel, is_new, call, post), daemon=True
        )
        self._courier.start()

    def tell(self, kind: Kind) -> None:
        """Send a message without content, unless the worker is gone."""
        with suppress(OSError):
            self._channel.send(kind)

    def kill(self) -> None:
        """End the process now, whatever it is busy with."""
        self._process.kill()
        if self._courier and self._courier.is_alive():
            self._courier.join(1)
        self._end()

    def _is_ours(self) -> bool:
        return self._process.poll() is None  # Also false in a copy that the caller made of itself.


def _idle(shares_input: bool) -> list[Worker]:
    idle: list[Worker] = vars(_own).setdefault(f"idle {shares_input}", [])
    return idle


def _search_path() -> str:
    """Return code for our search path, less the current folder and that of the script.

    Either stays if a fresh Python searches it anyway: cProfile is a script in the standard library.
    """
    script = getattr(sys.modules.get("__main__"), "__file__", None) or "script"
    path, strays = [], {os.path.dirname(os.path.realpath(script))}
    for entry in sys.path:
        with suppress(OSError):  # The current folder may have been removed.
            path.append(os.path.abspath(entry))
            strays.add(os.getcwd())
    path, unwanted = [*dict.fromkeys([*path, _HOME])], sorted(strays - {_HOME})
    return f"[each for each in {path!a} if each in sys.path or each not in {unwanted!a}]"


def _carry(
    process: subprocess.Popen[bytes],
    channel: Channel,
    is_new: bool,
    call: bytes,
    post: Callable[[Kind | None, bytes], None],
) -> None:
    complaint = b""
    try:
        while is_new and not (line := channel.incoming.readline()).endswith(GREETING):
            if not line:
                raise EOFError
            complaint = b": " + line.strip()
        complaint, kind = b"", None
        channel.send(Kind.CALL, call)
        while kind is not Kind.ENDING:
            kind, content = channel.receive()
            post(kind, content)
    except (EOFError, OSError, ValueError, MemoryError):
        process.kill()
        post(None, _cause_of_death(process.wait()).encode() + complaint)


def _cause_of_death(status: int) -> str:
    with suppress(ValueError):
        name = signal.Signals(-status).name
        return f"it was ended by {name}" + (", perhaps for want of memory" * (name == "SIGKILL"))
    return f"it ended with exit code {status}"


def _end(process: subprocess.Popen[bytes], channel: Channel, parent: int) -> None:
    if os.getpid() == parent:
        process.kill()
        process.wait()
    channel.incoming.close()
    channel.outgoing.close()
