"""Read the pieces of a cost, and the form in which it was typed, from what a user gives."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from asrg.costs.expression import Expression, size
from asrg.costs.parameters import Values, as_number, in_force, used_by
from asrg.costs.parser import parse_expression
from asrg.costs.pieces import Formula, Piece, resolve
from asrg.costs.symbolic import from_sympy, is_symbolic, sympy_pieces
from asrg.costs.typed import TypedPiece, plainly_typed, typed_line, typed_pieces
from asrg.errors import InputError
from asrg.limits import MAX_NODES
from asrg.messages import located
from asrg.numbers.polynomials import ZERO, Polynomial, constant
from asrg.numbers.rationals import as_fraction, fraction_text, is_infinite
from asrg.outside import HARD_CAPACITY
from asrg.records import COST_KEYS, key_names, read_keys

PIECE_KEYS = key_names("upto") | COST_KEYS


class Reading(NamedTuple):
    """The fields of a `Cost`, which tests that the pieces are in order."""

    pieces: tuple[Piece, ...]
    typed: str | None = None
    parameters: Values = ()


def read_text(text: str, known: Values) -> Reading:
    """Read one line. `known` has the parameters in force."""
    if (parts := typed_pieces(text))[1:]:
        return _from_pieces({"upto": upto, "cost": formula} for upto, formula in parts)
    pieces = _resolved(text, Fraction(0), None)
    return Reading(tuple(pieces), typed_line(parts), used_by(text, known))


def read_value(value: object) -> Reading:
    """Read a number, an expression of ours or of sympy's, or a list of pieces."""
    if isinstance(value, list | tuple):
        return _from_pieces(value)
    if is_symbolic(value):
        return _from_pieces({"upto": upto, "cost": cost} for upto, cost in sympy_pieces(value))
    return Reading(tuple(_resolved(value, Fraction(0), None)))


def _from_pieces(records: Iterable[object]) -> Reading:
    pieces: list[Piece] = []
    typed: list[TypedPiece] = []
    for number, record in enumerate(records, 1):
        with located(f"piece {number}"):
            if isinstance(record, Piece):
                record = {"upto": record.upto, "cost": record.expression}
            fields = read_keys(record, PIECE_KEYS, required=("cost",))
            upto, formula = fields.get("upto"), fields["cost"]
            end = None if upto is None or is_infinite(upto) else Fraction(as_number(upto))
            start = (pieces[-1].upto if pieces else None) or Fraction(0)
            own = _resolved(formula, max(start, Fraction(0)), end)
        pieces += own
        typed += (
            [TypedPiece(None, formula)] if isinstance(formula, str) else map(plainly_typed, own)
        )
        if end is not None:
            end_text = upto if isinstance(upto, str) else fraction_text(end)
            typed[-1] = TypedPiece(end_text, typed[-1].formula)
    used = {pair for piece in typed for text in piece if text for pair in used_by(text, in_force())}
    return Reading(tuple(pieces), typed_line(typed), tuple(sorted(used)))


def _resolved(value: object, start: Fraction, end: Fraction | None) -> list[Piece]:
    if is_infinite(value):
        raise InputError(f"a cost cannot be infinite: {HARD_CAPACITY}")
    if isinstance(value, str):
        formula = _parse_recent(value, in_force())
    elif isinstance(value, Expression):
        formula = value
    else:
        formula = from_sympy(value) if is_symbolic(value) else constant(as_fraction(value))
    if end is not None and end <= start:  # Cost says what is wrong with these ends.
        return [Piece(end, ZERO)]
    pieces = resolve(formula, start, end)
    for piece in pieces:
        if not isinstance(piece.expression, Polynomial) and size(piece.expression) > MAX_NODES:
            raise InputError(f"the expression is past the size limit of {MAX_NODES} operations")
    return pieces


@lru_cache(maxsize=1024)
def _parse_recent(text: str, known: Values) -> Formula:
    return parse_expression(text, dict(known))
