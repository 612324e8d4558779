"""Linear feasibility in exact arithmetic, for the degenerate cases that floats cannot tell apart.

sympy's simplex gives wrong answers and FLINT has none, hence these few lines.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq, fmpq_mat

from gadget.kkt.piecewise import ZERO


def nonnegative_combination(
    vectors: Sequence[Mapping[Any, fmpq]], target: Mapping[Any, fmpq]
) -> list[fmpq] | None:
    """Return weights >= 0 with which the sparse vectors sum to the target, or None.

    This is the first phase of the simplex method, with Bland's rule, so it ends.
    """
    size = len(vectors)
    keys = dict.fromkeys(key for vector in (*vectors, target) for key in vector)
    entries = [vector.get(key, ZERO) for key in keys for vector in (*vectors, target)]
    echelon, rank = fmpq_mat(len(keys), size + 1, entries).rref()  # Few rows, and sparse ones.
    rows = [[-entry for entry in row] if row[-1] < 0 else row for row in echelon.tolist()[:rank]]
    basis = list(range(size, size + len(rows)))  # One artificial variable for each row.
    gains = [sum((row[k] for row in rows), ZERO) for k in range(size + 1)]
    while gains[-1]:
        entering = next((k for k in range(size) if gains[k] > 0), None)
        if entering is None:
            return None
        *_, leaving = min(
            (row[-1] / row[entering], basis[r], r)
            for r, row in enumerate(rows)
            if row[entering] > 0
        )
        pivot = [entry / rows[leaving][entering] for entry in rows[leaving]]
        for row in (*rows, gains):
            if factor := row[entering]:
                row[:] = [a - factor * b if b else a for a, b in zip(row, pivot, strict=True)]
        rows[leaving], basis[leaving] = pivot, entering
    values = {k: row[-1] for k, row in zip(basis, rows, strict=True)}
    return [values.get(k, ZERO) for k in range(size)]
