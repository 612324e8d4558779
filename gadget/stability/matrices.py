"""Quadratic forms in ball arithmetic: a proof of their sign, and a guess at a useful one."""

from __future__ import annotations

from flint import arb, arb_mat

_MOST_STEPS = 40  # The sign iteration converges quadratically, in about ten steps once scaled.
_CONVERGED = 2.0**-100


def is_positive_definite(matrix: arb_mat) -> bool | None:
    """Return True if z·Mz > 0 for all z ≠ 0, False if it is negative for some z, and else None.

    This is Gaussian elimination on the symmetric part, which skips exact zeros.
    """
    entries = (matrix + matrix.transpose()).tolist()
    rows = [
        {j: x for j, x in enumerate(row[i:], i) if not x.is_zero()} for i, row in enumerate(entries)
    ]
    zero = arb(0)
    for i, row in enumerate(rows):
        if not (pivot := row.pop(i, zero)) > 0:
            return False if pivot < 0 else None
        rest = sorted(row.items())
        for place, (j, entry) in enumerate(rest):
            factor, later = entry / pivot, rows[j]
            for k, other in rest[place:]:
                later[k] = later.get(k, zero) - factor * other
    return True


def lyapunov_form(matrix: arb_mat) -> arb_mat | None:
    """Guess a symmetric X for which XA is positive definite; None if A seems to have no such X.

    This is Roberts's iteration for the matrix sign function. It needs no eigenvectors, and
    converges unless an eigenvalue of A is imaginary.
    """
    sign, identity = matrix.mid(), _identity(matrix.nrows())
    form = identity
    for _ in range(_MOST_STEPS):
        inverse = sign.solve(identity, nonstop=True, algorithm="approx")
        scale = (_square_norm(inverse) / _square_norm(sign)).root(4).mid()
        if not (scale.is_finite() and scale > 0):
            return None
        form = (form * scale + inverse.transpose() * form * inverse / scale).mid() / 2
        before, sign = sign, (sign * scale + inverse / scale).mid() / 2
        if _square_norm(sign - before) < _CONVERGED * _square_norm(sign):
            form = form * sign
            return (form + form.transpose()).mid()
    return None


def _identity(size: int) -> arb_mat:
    return arb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def _square_norm(matrix: arb_mat) -> arb:
    return sum((x * x for x in matrix.entries()), arb(0))
