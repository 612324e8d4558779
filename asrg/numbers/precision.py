"""FLINT's precision belongs to the whole process, so threads take turns to set it."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

DEFAULT_BITS = 53
_turn = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with balls of that many bits, and then put the precision back as it was found."""
    with _turn, ctx.workprec(bits):
        yield


def _forget_other_threads() -> None:
    global _turn
    _turn = threading.RLock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_other_threads)
