"""An executor on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from asrg.errors import InputError
from asrg.numbers.precision import DEFAULT_BITS, working_precision

Result = TypeVar("Result")


class ClusterExecutor:
    """A connection to a Dask scheduler. `jobs` is the number of its worker processes."""

    news: Any = None

    def __init__(self, address: str, seconds: float) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'a scheduler needs Dask: run `pip install ".[cluster]"` in a clone of asrg'
            ) from None
        try:
            client: Any = Client(address, timeout=min(10, seconds), set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
        self._client = client
        self.jobs = max(1, len(self._client.nthreads()))
        self._executor = self._client.get_executor(pure=False)

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Start a call."""
        future: Future[Result] = self._executor.submit(_in_new_thread, function, *arguments)
        return future

    def close(self) -> None:
        """Cancel the calls that have not begun, and disconnect."""
        self._executor.shutdown(wait=False)
        self._client.close()


def _in_new_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    """Make a call apart from what else a shared worker runs, and leave no trace in its threads.

    HiGHS fixes its number of helpers for each thread at the first run, and refuses any other.
    """

    def call() -> Result:
        with working_precision(DEFAULT_BITS):
            return function(*arguments)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(call).result()
