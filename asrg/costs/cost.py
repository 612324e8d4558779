"""An edge's cost per unit of flow: one expression in the total flow x, or several pieces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from asrg.costs.expression import Expression, expression_text, multiply, size
from asrg.costs.parser import parse_expression
from asrg.costs.symbolic import from_sympy, is_symbolic, sympy_pieces
from asrg.errors import InputError
from asrg.limits import MAX_NODES
from asrg.numbers.polynomials import Polynomial, constant
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text, short_text
from asrg.records import COST_KEYS, key_names, read_keys

PIECE_KEYS = key_names("upto") | COST_KEYS


@dataclass(frozen=True, slots=True)
class Piece:
    """The cost from the previous piece's end up to and including `upto`; the last has no end."""

    upto: Fraction | None
    expression: Expression


@dataclass(frozen=True, slots=True, repr=False)
class Cost:
    """A function of the flow x ≥ 0. Its shape is validated by the game that it is part of."""

    pieces: tuple[Piece, ...]

    def __post_init__(self) -> None:
        if not self.pieces:
            raise InputError("the list of pieces is empty")
        if self.pieces[-1].upto is not None:
            raise InputError("the last piece must have no 'upto': it covers all greater flows")
        start: Fraction | int = 0
        for number, piece in enumerate(self.pieces[:-1], 1):
            if piece.upto is None:
                raise InputError(f"piece {number} has no 'upto'; only the last goes without")
            if piece.upto <= start:
                raise InputError(
                    f"piece {number} ends at {short_text(piece.upto)} but starts at "
                    f"{short_text(Fraction(start))}; each 'upto' must be above the one before"
                )
            start = piece.upto

    @property
    def is_polynomial(self) -> bool:
        """Whether every piece is a polynomial with rational coefficients."""
        return all(isinstance(piece.expression, Polynomial) for piece in self.pieces)

    def scaled(self, factor: NumberLike) -> Cost:
        """Return this cost multiplied by a number."""
        scale = constant(as_fraction(factor))
        return Cost(tuple(Piece(p.upto, multiply(scale, p.expression)) for p in self.pieces))

    def value(self, x: Fraction) -> Fraction:
        """Return the exact value of a polynomial cost."""
        return self._polynomial_at(x)(x)

    def slope(self, x: Fraction) -> Fraction:
        """Return the exact derivative of a polynomial cost."""
        return self._polynomial_at(x).derivative()(x)

    def _polynomial_at(self, x: Fraction) -> Polynomial:
        expression = next(p.expression for p in self.pieces if p.upto is None or x <= p.upto)
        if not isinstance(expression, Polynomial):
            raise InputError("only a polynomial cost has exact rational values")
        return expression

    def written(self) -> str | list[dict[str, str]]:
        """Return the cost as a game file has it: one expression, or a list of pieces."""
        if len(self.pieces) == 1:
            return expression_text(self.pieces[0].expression)
        return [
            ({} if piece.upto is None else {"upto": fraction_text(piece.upto)})
            | {"cost": expression_text(piece.expression)}
            for piece in self.pieces
        ]

    def __repr__(self) -> str:
        return f"Cost({self.written()!r})"


CostLike: TypeAlias = Cost | Expression | NumberLike | Sequence[Piece | Mapping[str, object]]


def as_cost(value: object) -> Cost:
    """Make a cost from text, a number, a sympy expression, or a list of pieces as in a file.

    >>> as_cost([{"upto": 1, "cost": "2x"}, {"cost": "x² + 1"}]).value(Fraction(3))
    Fraction(10, 1)
    """
    if isinstance(value, Cost):
        return value
    if isinstance(value, list | tuple):
        return Cost(tuple(_as_piece(piece, number) for number, piece in enumerate(value, 1)))
    if is_symbolic(value):
        return as_cost([{"upto": upto, "cost": cost} for upto, cost in sympy_pieces(value)])
    return Cost((Piece(None, _as_expression(value)),))


def _as_piece(value: object, number: int) -> Piece:
    if isinstance(value, Piece):
        value = {"upto": value.upto, "cost": value.expression}
    try:
        fields = read_keys(value, PIECE_KEYS, required=("cost",))
        upto = fields.get("upto")
        endless = upto is None or upto in ("inf", "Infinity", "∞", float("inf"))
        return Piece(None if endless else as_fraction(upto), _as_expression(fields["cost"]))
    except InputError as error:
        raise InputError(f"piece {number}: {error}") from None


def _as_expression(value: object) -> Expression:
    if isinstance(value, str):
        expression = _parse_recent(value)
    elif isinstance(value, Expression):
        expression = value
    else:
        expression = from_sympy(value) if is_symbolic(value) else constant(as_fraction(value))
    if not isinstance(expression, Polynomial) and size(expression) > MAX_NODES:
        raise InputError(f"the expression is past the size limit of {MAX_NODES} operations")
    return expression


_parse_recent = lru_cache(maxsize=1024)(parse_expression)
