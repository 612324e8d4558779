"""Linear systems in floats, sparse if they are large. What they give is only ever a suggestion."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy
from numpy.typing import NDArray

Vector = NDArray[numpy.float64]
Indices = NDArray[numpy.intp]
Entries = tuple[Any, Any, Any]
"""Rows, columns and values, as arrays that broadcast together."""

_LARGEST_DENSE = 400  # Below this, numpy has finished before SciPy is even imported.


def solver_for(blocks: Iterable[Entries], size: int) -> Callable[[Vector], Vector]:
    """Return a function that solves with the square matrix of these entries.

    Entries in one place add up, and those with a negative row or column are left out. Raises
    LinAlgError, here or on use, if the matrix is singular.
    """
    shaped = [numpy.broadcast_arrays(*block) for block in blocks]
    rows, columns, values = (numpy.concatenate([b[n].ravel() for b in shaped]) for n in range(3))
    kept = (rows >= 0) & (columns >= 0) & (values != 0)
    rows, columns, values = rows[kept], columns[kept], values[kept]
    if not numpy.isfinite(values).all():
        raise numpy.linalg.LinAlgError("an entry is not finite")
    if size <= _LARGEST_DENSE:
        dense = numpy.bincount(rows * size + columns, values, size * size).reshape(size, size)
        return lambda right: numpy.linalg.solve(dense, right).astype(float)
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    matrix = csc_array((values, (rows, columns)), shape=(size, size))
    try:
        if matrix.diagonal().all():  # Pivots on the diagonal keep the factors sparse.
            factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        else:
            factors = splu(matrix)
    except RuntimeError as error:
        raise numpy.linalg.LinAlgError(str(error)) from None
    return lambda right: numpy.asarray(factors.solve(right), dtype=float)
