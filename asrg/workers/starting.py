"""Start a worker process: as a fork where that is safe, and else as a fresh interpreter.

A fork takes milliseconds and has every library loaded. Neither way runs the caller's script again,
and neither goes through `multiprocessing`, whose own workers may not have children.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from asrg.workers.forking import fork_worker
from asrg.workers.serving import ONE_THREAD, Channel, library_path

CAN_FORK = sys.platform == "linux"  # The system libraries of macOS do not survive a fork.


@dataclass
class Process:
    """A running worker. `wait` returns its exit status, which is minus the signal that ended it."""

    channel: Channel
    kill: Callable[[], None]
    wait: Callable[[], int]


def start_process(caller: int) -> Process:
    """Start a worker for the thread with the identity `caller`, which must wait meanwhile.

    Call this from a thread of its own that outlives the worker. A fork then inherits nothing that
    HiGHS or OpenMP keep for each thread, such as helper threads that the fork does not have.
    """
    if CAN_FORK and (fork := fork_worker(caller)) and _is_ready(process := _forked(*fork)):
        return process
    if _is_ready(process := _spawned()):
        return process
    raise OSError(f"{sys.executable} could not start a worker")


def fresh_interpreter(module: str, call: str) -> list[str]:
    """Return the command for a Python that makes a call in a module of asrg."""
    code = f"import sys; sys.path[:] = {library_path()!a}; import {module}; {module}.{call}"
    return [sys.executable, "-P", "-c", code]


def _is_ready(process: Process) -> bool:
    try:
        return bool(process.channel.receive())
    except EOFError:
        process.channel.close()
        process.wait()
        return False


def _spawned() -> Process:
    import subprocess

    process = subprocess.Popen(
        fresh_interpreter("asrg.workers.serving", f"serve_standard_streams({os.getpid()})"),
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | ONE_THREAD,
    )
    pipes: Any = process.stdout, process.stdin
    return Process(Channel(*pipes), process.kill, process.wait)


def _forked(pid: int, channel: Channel) -> Process:
    def kill() -> None:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)

    def wait() -> int:
        with suppress(ChildProcessError):  # The caller may reap all children by itself.
            return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        return 0

    return Process(channel, kill, wait)
