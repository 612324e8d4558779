"""Fork a worker without harm to the caller, and leave it nothing of the caller's but its modules.

A fork copies one thread. Whatever the others hold stays held in the copy, and OpenBLAS stops its
helpers for a fork even if another thread is waiting for them. Each hazard has its guard here.
"""

from __future__ import annotations

import ctypes
import functools
import gc
import importlib
import os
import re
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, NoReturn

from asrg.workers.serving import ONE_THREAD, Channel, die_with, library_path, open_channel, serve

TENDER = "asrg worker"
"""The name of the threads that tend workers."""

_PACKAGES = {"asrg", "certificates", "gadget", "reduction", "solver"}
_LIBRARIES = {"flint", "highspy", "mpmath", "networkx", "numpy", "scipy", "sympy"}
_ACTIVITY = re.compile(rb"State:\s*(\w)|ctxt_switches:\s*(\d+)")
_PATIENCE_SECONDS = 0.3
_STARTED_WITH_ONE_THREAD = "numpy" not in sys.modules and ONE_THREAD.items() <= os.environ.items()
_forking = threading.Lock()
_wanted: list[str] = []
_inherited: list[object] = []


def fork_worker(caller: int) -> tuple[int, Channel] | None:
    """Return a fork's process id and its channel, or None if forking is not safe at present.

    `caller` identifies the thread that waits for this. The fork ends at once if it finds itself
    unfit for work.
    """
    with _forking:
        while _wanted:
            with suppress(ImportError):
                importlib.import_module(_wanted.pop(0))
        threaded = _threaded_libraries()
        if threaded and not _others_come_to_rest(caller):
            return None
        parent, (its_input, output), (input_, its_output) = os.getpid(), os.pipe(), os.pipe()
        channel = open_channel(input_, output)
        warns_of_threads = sys.version_info >= (3, 12)
        try:
            with warnings.catch_warnings(action="ignore") if warns_of_threads else nullcontext():
                if not (pid := os.fork()):
                    _be_worker(parent, caller, its_input, its_output, threaded)
        except OSError:
            channel.close()
            return None
        finally:
            os.close(its_input)
            os.close(its_output)
    return pid, channel


def wait_for_forks() -> None:
    """Return once no fork is under way, so that the caller's own code does not run into one."""
    with _forking:
        pass


def import_before_next_fork(modules: Iterable[str]) -> None:
    """Note what a worker had to import, so that a loop of audits does not import it each time."""
    _wanted.extend(name for name in modules if name.partition(".")[0] in _PACKAGES | _LIBRARIES)


def _threaded_libraries() -> list[Any]:
    """List the loaded BLAS and OpenMP libraries that use several threads."""
    if "numpy" not in sys.modules or _STARTED_WITH_ONE_THREAD:
        return []
    return [each for each in _libraries(len(sys.modules)) if each.num_threads != 1]


@functools.lru_cache(maxsize=1)
def _libraries(_modules: int) -> Sequence[Any]:
    """Search for them again only after an import."""
    from threadpoolctl import ThreadpoolController

    return list(ThreadpoolController().lib_controllers)


def _others_come_to_rest(caller: int) -> bool:
    """Wait briefly for a moment at which the caller's other threads are all asleep."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while before := _activity(caller):
        time.sleep(0.001)
        if _activity(caller) == before and all(state != b"R" for state, _ in before):
            break
        if time.monotonic() > deadline:
            return False
    return True


def _activity(caller: int) -> list[tuple[bytes, bytes]]:
    """Return the other threads' states, and how often each has been run."""
    found = []
    for thread in threading.enumerate():
        if thread.ident != caller and thread.name != TENDER:
            with suppress(OSError):
                status = Path(f"/proc/self/task/{thread.native_id}/status").read_bytes()
                found += _ACTIVITY.findall(status)
    return found


def _be_worker(
    parent: int, caller: int, incoming: int, outgoing: int, threaded: list[Any]
) -> NoReturn:
    """Shed all that belongs to the caller, and serve. No exit handler of the caller's runs."""
    try:
        gc.freeze()  # The caller's garbage is not ours to finalise.
        if not _is_amid_an_import(caller):
            die_with(parent)
            _drop_signal_handlers()
            _close_files_but(incoming, outgoing)
            _reset_libraries(threaded)
            serve(open_channel(incoming, outgoing))
    finally:
        os._exit(1)


def _is_amid_an_import(caller: int) -> bool:
    """Tell whether another thread was importing: in a fork, that import would never end."""
    locks = sys.modules["importlib._bootstrap"]._module_locks.values()
    return any(getattr(lock(), "owner", None) not in (None, caller) for lock in list(locks))


def _drop_signal_handlers() -> None:
    signal.set_wakeup_fd(-1)
    for number in range(1, signal.SIGRTMIN):
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what an interrupt means.


def _close_files_but(*kept: int) -> None:
    """Close the caller's pipes and sockets, whose other ends may be waiting for that."""
    first = 3
    for descriptor in [*sorted(kept), os.sysconf("SC_OPEN_MAX")]:
        if first < descriptor:
            os.closerange(first, descriptor)
        first = max(first, descriptor + 1)
    _inherited.extend((sys.stdout, sys.stderr))  # Dropping them would flush the caller's text.
    sys.stdout = sys.stderr = None


def _reset_libraries(threaded: list[Any]) -> None:
    sys.path[:] = library_path()
    os.environ.update(ONE_THREAD)
    for library in threaded:
        try:  # OpenBLAS's own setter would first start all its helpers, which spin for 30 ms.
            ctypes.c_int.in_dll(library.dynlib, "blas_cpu_number").value = 1
        except ValueError:
            library.set_num_threads(1)
    if flint := sys.modules.get("flint"):
        flint.ctx.default()
    if sys.version_info < (3, 12):
        # Each cached property has one lock for all instances, which another thread may have held.
        unlocked = property(lambda _: nullcontext(), lambda *_: None)
        functools.cached_property.lock = unlocked  # type: ignore[attr-defined]


def _forget_other_threads() -> None:
    global _forking
    _forking = threading.Lock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_other_threads)
