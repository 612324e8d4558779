"""The inner loops, as plain Python or compiled by numba. Only `compiled` imports numba."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple

from asrg.assignment.kernels import arrays, costs, origins, shifts, trees

_MODULES = (arrays, costs, origins, shifts, trees)
# Floats behave as numpy's do in plain Python. Nothing is allocated, so references go uncounted,
# which makes a call with a record of arrays as cheap as any other.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class Kernels(NamedTuple):
    """The loops that the search calls."""

    add_flows: Callable[..., None]
    update_all: Callable[..., None]
    renew_paths: Callable[..., tuple[float, float]]
    list_choices: Callable[..., tuple[int, int]]
    sweep: Callable[..., float]
    list_shares: Callable[..., int]


PLAIN = Kernels(
    trees.add_flows,
    costs.update_all,
    trees.renew_paths,
    shifts.list_choices,
    shifts.sweep,
    origins.list_shares,
)


@cache
def compiled() -> Kernels:
    """Return loops that numba compiles at their first call, or loads from its cache."""
    from numba import njit
    from numba.extending import register_jitable

    digest = hashlib.sha256()
    for module in _MODULES:
        digest.update(inspect.getsource(module).encode())
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**_OPTIONS)(function)

    def entry(plain: Any) -> Any:
        # numba's cache misses a change in another file, so the name holds a digest of them all.
        copy = FunctionType(plain.__code__, plain.__globals__)
        copy.__qualname__ = f"{plain.__name__}_{digest.hexdigest()[:12]}"
        try:
            return njit(cache=True, nogil=True, **_OPTIONS)(copy)
        except RuntimeError:  # No folder for the cache is writable.
            return njit(nogil=True, **_OPTIONS)(copy)

    return Kernels(*map(entry, PLAIN))
