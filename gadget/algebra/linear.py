"""Exact linear equations that may have many solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat

from gadget.kkt.piecewise import ZERO

Rows = Sequence[Sequence[fmpq]]


def solution_near(rows: Rows, guess: Sequence[fmpq]) -> list[fmpq] | None:
    """Solve rows · (unknowns, 1) = 0, with the guess for each unknown that is left free."""
    pivots, values = echelon(rows), [*guess, fmpq(1)]
    if len(guess) in pivots:
        return None
    free = [k for k in range(len(values)) if k not in pivots]
    for k, row in pivots.items():
        values[k] = -sum((row[j] * values[j] for j in free), ZERO)
    return values[:-1]


def null_vectors(rows: Rows, size: int) -> Iterator[list[fmpq]]:
    """Yield a basis of the vectors of that size which every row sends to zero."""
    pivots = echelon(rows)
    for free in (k for k in range(size) if k not in pivots):
        yield [-pivots[k][free] if k in pivots else fmpq(int(k == free)) for k in range(size)]


def echelon(rows: Rows) -> dict[int, list[fmpq]]:
    """Return the rows of the reduced echelon form, each under the place of its leading 1."""
    if not rows:
        return {}
    matrix, rank = fmpq_mat([list(row) for row in rows]).rref()
    return {next(k for k, c in enumerate(row) if c): row for row in matrix.tolist()[:rank]}
