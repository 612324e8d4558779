"""An edge's cost per unit of flow: one expression in the total flow x, or several pieces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias, TypeVar

from flint import arb, fmpq_poly

from asrg.costs.enclosure import enclose, real_value, value_at
from asrg.costs.expression import Expression, add, derivative, expression_text, multiply
from asrg.costs.parameters import Values, in_force
from asrg.costs.pieces import Piece as Piece
from asrg.costs.pieces import summed
from asrg.costs.poles import pole
from asrg.costs.reading import PIECE_KEYS as PIECE_KEYS
from asrg.costs.reading import read_text, read_value
from asrg.costs.signs import PRECISION, as_quotient, sign_after
from asrg.costs.typed import plainly_typed, typed_line
from asrg.errors import InputError
from asrg.numbers.polynomials import MINUS_ONE, Polynomial, constant
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text, short_text
from asrg.numbers.reals import Real

_LONGEST_COMBINED = 120  # Letters: a line, and too few to be nested past the limit.
_Flow = TypeVar("_Flow", Fraction, Real)


class Quotient(NamedTuple):
    """A piece in lowest terms. The denominator is positive where the piece begins, or just after.

    Its leading coefficient is 1 or -1, so a polynomial has the denominator 1.
    """

    numerator: fmpq_poly
    denominator: fmpq_poly


@dataclass(frozen=True, slots=True, repr=False)
class Cost:
    """A function of the flow x ≥ 0. Its shape is validated by the game that it is part of.

    Costs can be added, multiplied by numbers and evaluated, and `str` gives text that reads back.
    `typed` is the form in which the cost was given, if any, and `parameters` has the values of the
    parameters in it. Costs with the same pieces are equal, however they were typed.

    >>> bpr = as_cost("4*(1 + (x/20)^4)")
    >>> str(bpr + 1), bpr(40)
    ('4*(1 + (x/20)^4) + 1', Fraction(68, 1))
    """

    pieces: tuple[Piece, ...]
    typed: str | None = field(default=None, compare=False)
    parameters: Values = field(default=(), compare=False)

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

    def as_typed(self, text: str) -> Cost:
        """Return this cost with the form to show for it. The caller vouches that the two agree."""
        return Cost(self.pieces, text)

    def scaled(self, factor: NumberLike) -> Cost:
        """Return this cost multiplied by a number."""
        scale = as_fraction(factor)
        pieces = tuple(Piece(p.upto, multiply(constant(scale), p.expression)) for p in self.pieces)
        return Cost(pieces, _combined("{}*({})", scale, self))

    def __add__(self, other: CostLike) -> Cost:
        term = as_cost(other)
        return Cost(summed(self.pieces, term.pieces), _combined("{} + {}", self, term))

    def __sub__(self, other: CostLike) -> Cost:
        return self + -as_cost(other)

    def __rsub__(self, other: CostLike) -> Cost:
        return -self + other

    def __neg__(self) -> Cost:
        return self.scaled(-1)

    def __truediv__(self, divisor: NumberLike) -> Cost:
        return self.scaled(1 / as_fraction(divisor))

    __radd__ = __add__
    __mul__ = __rmul__ = scaled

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

    def value(self, x: _Flow) -> _Flow:
        """Return the value at a flow below the capacity.

        At a Real, any cost gives a Real. At a Fraction, a rational value comes as a Fraction, and
        any other is refused.
        """
        return _evaluated(self._expression_at(x), x)

    __call__ = value

    def slope(self, x: _Flow) -> _Flow:
        """Return the derivative, as `value` does the value; at a kink, the left one."""
        return _evaluated(derivative(self._expression_at(x)), x)

    def slopes(self, x: _Flow) -> tuple[_Flow, _Flow]:
        """Return the derivatives from the left and from the right; at 0, the right twice."""
        after = next(p.expression for p in self.pieces if p.upto is None or x < p.upto)
        return self.slope(x), _evaluated(derivative(after), x)

    def _expression_at(self, x: Fraction | Real) -> Expression:
        if (capacity := self.capacity) is not None and x >= capacity:
            raise InputError(
                f"the cost has no value at x = {_flow_text(x)}: "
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

    def __str__(self) -> str:
        if self.typed and not self.parameters:
            return self.typed
        return typed_line(map(plainly_typed, self.pieces))

    def __repr__(self) -> str:
        return f"Cost({self.written()!r})"


def _combined(pattern: str, *operands: Cost | Fraction) -> str | None:
    """Return a form for a sum or a multiple, if it keeps brackets that were typed and is short."""
    costs = [each for each in operands if isinstance(each, Cost)]
    if not any("(" in (each.typed or "") and not each.parameters for each in costs):
        return None
    text = pattern.format(*(fraction_text(x) if isinstance(x, Fraction) else x for x in operands))
    return None if "else" in text or text[_LONGEST_COMBINED:] else text.replace("+ -", "- ")


def _lowest_terms(expression: Expression, start: Fraction) -> Quotient | None:
    if not (pair := as_quotient(expression)):
        return None
    scale = sign_after(pair[1], start) * abs(pair[1].leading_coefficient())
    return Quotient(pair[0] / scale, pair[1] / scale)


def _evaluated(expression: Expression, x: _Flow) -> _Flow:
    if isinstance(x, Real):
        try:
            return real_value(expression, x)
        except (ValueError, ZeroDivisionError) as error:
            raise InputError(f"the cost has no value at x = {x!r}: {error}") from None
    if isinstance(expression, Polynomial):
        return expression(x)
    if not isinstance(value := value_at(expression, as_fraction(x)), Polynomial):
        raise InputError(
            "only a polynomial cost or a quotient has exact rational values; "
            "give x as an asrg.Real for any other"
        )
    return value(Fraction(0))


def _flow_text(x: Fraction | Real) -> str:
    return repr(x) if isinstance(x, Real) else short_text(as_fraction(x))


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
    return _from_text(value, in_force()) if isinstance(value, str) else Cost(*read_value(value))


@lru_cache(maxsize=1024)
def _from_text(text: str, known: Values) -> Cost:
    """The edges of a large network share a few texts, and then their costs too."""
    return Cost(*read_text(text, known))
