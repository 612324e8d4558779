"""Calls on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pkgutil import resolve_name
from typing import Any

from asrg.errors import InputError
from asrg.numbers.precision import DEFAULT_BITS, working_precision
from asrg.workers.channel import Kind
from asrg.workers.deadline import Deadline
from asrg.workers.serving import ending_of

_CONNECTING_SECONDS = 10.0
_PROBE = "asrg.version:__version__"  # A name that only an installed asrg resolves.
_INSTALL = 'run `pip install ".[cluster]"` in a clone of asrg'


class Cluster:
    """A connection to a Dask scheduler. `jobs` is the number of its worker processes."""

    def __init__(self, address: str, deadline: Deadline) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(f"a scheduler needs Dask: {_INSTALL}") from None
        seconds = min(_CONNECTING_SECONDS, deadline.limit)
        try:
            client: Any = Client(address, timeout=seconds, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
        self._client = client
        for who, run in ("scheduler", self._client.run_on_scheduler), ("workers", self._client.run):
            try:
                run(resolve_name, _PROBE)
            except ImportError:
                self._client.close()
                raise InputError(
                    f"asrg is missing on the Dask {who} at {address!r}: there too, {_INSTALL}"
                ) from None
        self.jobs = max(1, len(self._client.nthreads()))
        self._executor = self._client.get_executor(pure=False)

    def start(self, call: bytes, post: Callable[[Kind | None, bytes], None]) -> None:
        """Send a call. Another thread posts its ending, or None and why it is lost."""

        def on_done(future: Any) -> None:
            try:
                post(Kind.ENDING, future.result())
            except Exception as error:
                post(None, f"{type(error).__name__}: {error}".partition("\n")[0].encode())

        self._executor.submit(_in_new_thread, call).add_done_callback(on_done)

    def close(self) -> None:
        """Cancel the calls that have not begun, and disconnect."""
        self._executor.shutdown(wait=False)
        self._client.close()


def _in_new_thread(call: bytes) -> bytes:
    """Make a call apart from what else a shared worker runs, and leave no trace in its threads.

    HiGHS fixes its number of helpers for each thread at the first run, and refuses any other.
    """

    def make() -> bytes:
        with working_precision(DEFAULT_BITS):
            return ending_of(call)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(make).result()
