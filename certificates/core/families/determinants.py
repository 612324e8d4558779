"""The sign of the determinant of a sum of matrices of rank one, whose factors are only bounded."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from certificates.core.arithmetic.univariate import Interval, integers

_MOST_ROUNDS = 30
_START = 2**30


class Term(NamedTuple):
    """The matrix `column` times `row`, times any number in the range `factor`."""

    column: Sequence[Fraction | int]
    row: Sequence[int]
    factor: Interval


def sign_of_determinants(size: int, terms: Sequence[Term]) -> int:
    """Return the sign that the determinant of the sum has for all factors, or 0 if none is shown.

    Let J be the sum at the middles, and M_pq = |row_p J⁻¹ column_q| radius_q. A null vector y of
    any sum has s <= M s, where s_p = |row_p y|. A positive v with M v < v rules that out.
    """
    terms = [term for term in terms if any(term.column) and any(term.factor)]
    matrix = [[Fraction(0)] * size for _ in range(size)]
    for column, row, (low, high) in terms:
        for own, entry in zip(matrix, column, strict=True):
            for n in (n for n in range(size) if entry and row[n]):
                own[n] += entry * row[n] * (low + high) / 2
    sign, inverse = _inverted(matrix)
    vague = [term for term in terms if term.factor[0] < term.factor[1]]
    if not sign or not vague:
        return sign
    entries, first = integers([entry for own in inverse for entry in own])
    columns, second = integers([c * (b - a) / 2 for column, _, (a, b) in vague for c in column])
    rows = [entries[n * size : (n + 1) * size] for n in range(size)]
    images = [
        [sum(map(mul, own, columns[q * size : (q + 1) * size])) for own in rows]
        for q in range(len(vague))
    ]
    gains = [[abs(sum(map(mul, term.row, image))) for image in images] for term in vague]
    v = [_START] * len(vague)
    for _ in range(_MOST_ROUNDS):
        image = [sum(map(mul, own, v)) // (first * second) for own in gains]
        if all(new < old for new, old in zip(image, v, strict=True)):
            return sign
        v = [entry + _START for entry in image]
    return 0


def _inverted(matrix: list[list[Fraction]]) -> tuple[int, list[list[Fraction]]]:
    """Return the sign of the determinant and the inverse, by Gauss and Jordan's elimination."""
    size, sign = len(matrix), 1
    rows = [own + [Fraction(m == n) for n in range(size)] for m, own in enumerate(matrix)]
    for n in range(size):
        if (m := next((m for m in range(n, size) if rows[m][n]), None)) is None:
            return 0, []
        rows[m], rows[n] = rows[n], rows[m]
        sign *= (1 if m == n else -1) * (1 if rows[n][n] > 0 else -1)
        pivot = [entry / rows[n][n] for entry in rows[n]]
        rows = [
            [a - own[n] * b if b else a for a, b in zip(own, pivot, strict=True)] if own[n] else own
            for own in rows
        ]
        rows[n] = pivot
    return sign, [own[size:] for own in rows]
