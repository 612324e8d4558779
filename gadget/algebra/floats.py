"""Linear systems in floats, sparse if they are large. What they give is only ever a suggestion."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy
from numpy.typing import NDArray

Vector = NDArray[numpy.float64]
Indices = NDArray[numpy.intp]
Solver = Callable[[Vector], Vector]

_LARGEST_DENSE = 400  # Below this, numpy has finished before SciPy is even imported.
_SPARSITY = 5  # With more than one entry in this many, sparse factors fill in and are slower.


def median(values: Vector) -> Any:
    """Return the median along the last axis. numpy's own first imports its masked arrays."""
    ordered, size = numpy.sort(values), values.shape[-1]
    return (ordered[..., size // 2] + ordered[..., (size - 1) // 2]) / 2


class Pattern:
    """Where the entries of a square matrix lie, in blocks of rows and columns that broadcast.

    Entries in one place add up, and those with a negative row or column are left out.
    """

    def __init__(self, blocks: Iterable[tuple[Any, Any]], size: int) -> None:
        shaped = [(row + 0 * column, column + 0 * row) for row, column in blocks]
        rows, columns = (numpy.concatenate([b[n] for b in shaped], axis=None) for n in (0, 1))
        self._kept = numpy.flatnonzero((rows >= 0) & (columns >= 0))
        self._rows, self._columns, self._size = rows[self._kept], columns[self._kept], size
        self._order: Indices | None = None

    def solver(self, blocks: Iterable[Vector]) -> Solver:
        """Return a function that solves with these values, each block in its full shape.

        Raises LinAlgError, here or on use, if the matrix is singular.
        """
        values, size = (
            numpy.concatenate([*blocks], axis=None)[self._kept],
            self._size,
        )
        if not numpy.isfinite(values).all():
            raise numpy.linalg.LinAlgError("an entry is not finite")
        if size > _LARGEST_DENSE and _SPARSITY * len(values) < size * size:
            return self._sparse(values)
        dense = numpy.bincount(self._rows * size + self._columns, values, size * size)
        return lambda right: numpy.linalg.solve(dense.reshape(size, size), right).astype(float)

    def _sparse(self, values: Vector) -> Solver:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        order, options = self._order, {"SymmetricMode": True}
        places = (
            (self._rows, self._columns)
            if order is None
            else (order[self._rows], order[self._columns])
        )
        matrix = csc_array((values, places), shape=(self._size, self._size))
        try:
            if order is not None:
                factors = splu(matrix, "NATURAL", 0.0, options=options)
            elif matrix.diagonal().all():  # Pivots on the diagonal keep the factors sparse.
                factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, options=options)
                self._order = factors.perm_c  # Finding it takes longer than the factors do.
            else:
                factors = splu(matrix, "MMD_AT_PLUS_A", 0.001, options=options)
        except RuntimeError as error:
            raise numpy.linalg.LinAlgError(str(error)) from None
        if order is None:
            return lambda right: numpy.asarray(factors.solve(right))
        back = numpy.argsort(order)
        return lambda right: numpy.asarray(factors.solve(right[back])[order])
