"""An edge's cost per unit of flow: one expression in the total flow x, or several pieces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq_poly

from asrg.costs.enclosure import enclose, value_at
from asrg.costs.expression import Expression, add, derivative, expression_text, multiply, size
from asrg.costs.parser import parse_expression
from asrg.costs.pieces import Piece as Piece
from asrg.costs.pieces import resolve, summed
from asrg.costs.poles import pole
from asrg.costs.signs import PRECISION, as_quotient, sign_after
from asrg.costs.symbolic import from_sympy, is_symbolic, sympy_pieces
from asrg.errors import InputError
from asrg.limits import MAX_NODES
from asrg.messages import located
from asrg.numbers.polynomials import MINUS_ONE, ZERO, Polynomial, constant
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text, is_infinite, short_text
from asrg.outside import HARD_CAPACITY
from asrg.records import COST_KEYS, key_names, read_keys

PIECE_KEYS = key_names("upto") | COST_KEYS


class Quotient(NamedTuple):
    """A piece in lowest terms. The denominator is positive where the piece begins, or just after.

    Its leading coefficient is 1 or -1, so a polynomial has the denominator 1.
    """

    numerator: fmpq_poly
    denominator: fmpq_poly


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

    def __add__(self, other: CostLike) -> Cost:
        return Cost(summed(self.pieces, as_cost(other).pieces))

    __radd__ = __add__

    @property
    def quotients(self) -> tuple[Quotient | None, ...]:
        """Each piece as a quotient of polynomials, or None for a piece that is none."""
        starts = [Fraction(0), *(piece.upto for piece in self.pieces if piece.upto is not None)]
        return tuple(map(_lowest_terms, (piece.expression for piece in self.pieces), starts))

    @property
    def capacity(self) -> Fraction | None:
        """The first rational pole, below which the flow must stay; None if there is none."""
        return None if self.is_polynomial else pole(self.pieces)

    @property
    def kinks(self) -> tuple[Fraction, ...]:
        """The breakpoints below the capacity at which the slope is proved to jump."""
        if len(self.pieces) == 1:
            return ()
        capacity = self.capacity
        return tuple(
            left.upto
            for left, right in pairwise(self.pieces)
            if left.upto is not None and (capacity is None or left.upto < capacity)
            if _slopes_differ(left.expression, right.expression, left.upto)
        )

    def value(self, x: Fraction) -> Fraction:
        """Return the exact value of a polynomial or a quotient, below the capacity."""
        return _exactly(self._expression_at(x), x)

    def slope(self, x: Fraction) -> Fraction:
        """Return the exact derivative of a polynomial or a quotient; at a kink, the left one."""
        return _exactly(derivative(self._expression_at(x)), x)

    def slopes(self, x: Fraction) -> tuple[Fraction, Fraction]:
        """Return the exact derivatives from the left and from the right; at 0, the right twice."""
        after = next(p.expression for p in self.pieces if p.upto is None or x < p.upto)
        return self.slope(x), _exactly(derivative(after), x)

    def _expression_at(self, x: Fraction) -> Expression:
        if (capacity := self.capacity) is not None and x >= capacity:
            raise InputError(
                f"the cost has no value at x = {short_text(x)}: "
                f"its capacity is {short_text(capacity)}"
            )
        return next(p.expression for p in self.pieces if p.upto is None or x <= p.upto)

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


def _lowest_terms(expression: Expression, start: Fraction) -> Quotient | None:
    if not (pair := as_quotient(expression)):
        return None
    scale = sign_after(pair[1], start) * abs(pair[1].leading_coefficient())
    return Quotient(pair[0] / scale, pair[1] / scale)


def _exactly(expression: Expression, x: Fraction) -> Fraction:
    value = expression if isinstance(expression, Polynomial) else value_at(expression, x)
    if not isinstance(value, Polynomial):
        raise InputError("only a polynomial cost or a quotient has exact rational values")
    return value(x)


def _slopes_differ(left: Expression, right: Expression, x: Fraction) -> bool:
    try:
        jump = value_at(derivative(add(right, multiply(MINUS_ONE, left))), x)
    except InputError:  # A piece that no flow reaches may be undefined.
        return False
    with working_precision(PRECISION):
        return not enclose(jump, arb(0)).contains(0)


CostLike: TypeAlias = Cost | Expression | NumberLike | Sequence[Piece | Mapping[str, object]]


def as_cost(value: object) -> Cost:
    """Make a cost from text, a number, a sympy expression, or a list of pieces as in a file.

    >>> as_cost([{"upto": 1, "cost": "2x"}, {"cost": "x² + 1"}]).value(Fraction(3))
    Fraction(10, 1)
    >>> as_cost("max(x, 3x - 2)")
    Cost([{'upto': '1', 'cost': 'x'}, {'cost': '3*x - 2'}])
    """
    if isinstance(value, Cost):
        return value
    if isinstance(value, str):
        return _from_text(value)
    if isinstance(value, list | tuple):
        pieces: list[Piece] = []
        for number, piece in enumerate(value, 1):
            with located(f"piece {number}"):
                pieces += _as_pieces(piece, (pieces[-1].upto if pieces else None) or Fraction(0))
        return Cost(tuple(pieces))
    if is_symbolic(value):
        return as_cost([{"upto": upto, "cost": cost} for upto, cost in sympy_pieces(value)])
    return Cost(tuple(_resolved(value, Fraction(0), None)))


@lru_cache(maxsize=1024)
def _from_text(text: str) -> Cost:
    return Cost(tuple(_resolved(text, Fraction(0), None)))


def _as_pieces(value: object, start: Fraction) -> list[Piece]:
    if isinstance(value, Piece):
        value = {"upto": value.upto, "cost": value.expression}
    fields = read_keys(value, PIECE_KEYS, required=("cost",))
    upto = fields.get("upto")
    endless = upto is None or is_infinite(upto)
    return _resolved(
        fields["cost"], max(start, Fraction(0)), None if endless else as_fraction(upto)
    )


def _resolved(value: object, start: Fraction, end: Fraction | None) -> list[Piece]:
    if is_infinite(value):
        raise InputError(f"a cost cannot be infinite: {HARD_CAPACITY}")
    if isinstance(value, str):
        formula = _parse_recent(value)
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


_parse_recent = lru_cache(maxsize=1024)(parse_expression)
