"""Costs as pages and pictures show them: as they were typed, and set as mathematics."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from fractions import Fraction

from asrg.costs.cost import Cost
from asrg.costs.expression import Expression, expression_text
from asrg.costs.parameters import Derived
from asrg.costs.typed import TypedPiece, plainly_typed, typed_line, typed_pieces
from asrg.numbers.polynomials import Polynomial, signed_sum
from asrg.numbers.rationals import fraction_text
from asrg_cli.numerals import exactly, numeral

_ROUNDED_DIGITS = 6
_LONGEST_WORD = 40  # A longer one gets spaces round its signs, so that lines can be broken there.
_TIGHT_PLUS = re.compile(r"(?<=[^ eE])\+(?! )")
_LONG_NUMBER = re.compile(r"[0-9/.]{13}")


class Formula(str):
    """Text whose middle is an `expression` in x and in `parameters`, and is set as mathematics.

    What stands `before` and `after` it stays text, and so may hold users' names.
    """

    before: str
    expression: str
    after: str
    parameters: tuple[str, ...]


def formula(
    expression: str, parameters: Collection[str] = (), before: str = "", after: str = ""
) -> Formula:
    """Return a line with an expression in it."""
    line = Formula(before + expression + after)
    line.before, line.expression, line.after = before, expression, after
    line.parameters = tuple(parameters)
    return line


def shown_pieces(cost: Cost) -> Iterator[tuple[TypedPiece, str | None]]:
    """Yield each piece as it was typed, and a polynomial with long numbers also in round ones."""
    if cost.typed and not _is_as_saved(cost):
        has_long_word = max(map(len, cost.typed.split())) > _LONGEST_WORD
        pieces = typed_pieces(_TIGHT_PLUS.sub(" + ", cost.typed) if has_long_word else cost.typed)
    else:
        pieces = [
            TypedPiece(number_text(p.upto) if p.upto else None, _text(p.expression, number_text))
            for p in cost.pieces
        ]
    for piece, own in zip(pieces, cost.pieces, strict=False):
        rounds = len(pieces) == len(cost.pieces) and isinstance(own.expression, Polynomial)
        is_long = rounds and not cost.parameters and _LONG_NUMBER.search(piece.formula)
        yield piece, _text(own.expression, _rounded) if is_long else None


def _is_as_saved(cost: Cost) -> bool:
    """Tell asrg's own spelling, like 2541/5000*x for 0.5082*x, from what a person would type."""
    has_long_divisor = re.search("/[0-9]{2}", cost.typed or "") is not None
    return has_long_divisor and cost.typed == typed_line(map(plainly_typed, cost.pieces))


def amount_formula(number: Fraction) -> Formula:
    """Return a demand or a toll: its formula in the parameters if it has one, or else its value."""
    if isinstance(number, Derived):
        return formula(number.typed, dict(number.parameters))
    return formula(number_text(number))


def number_text(number: Fraction) -> str:
    """Write a number exactly: as a decimal, unless its fraction is much shorter."""
    decimal, fraction = exactly(number), fraction_text(number)
    return decimal if len(decimal) <= len(fraction) + 2 else fraction


def _text(expression: Expression, write: Callable[[Fraction], str]) -> str:
    if not isinstance(expression, Polynomial) or not expression.coefficients:
        return expression_text(expression)
    terms = []
    for power, coefficient in reversed(list(enumerate(expression.coefficients))):
        if coefficient:
            text = write(coefficient)
            factor = text[:-1] if abs(coefficient) == 1 else f"{text}*"
            terms.append(f"{factor}x^{power}".removesuffix("^1") if power else text)
    return signed_sum(terms)


def _rounded(number: Fraction) -> str:
    return numeral(number, _ROUNDED_DIGITS).removeprefix("≈")
