"""The pieces of a cost, and how a formula with `max` in it is resolved into pieces."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import arb, fmpq_poly

from asrg.costs.expression import Expression, add, multiply
from asrg.costs.signs import as_quotient, negative_point, sign_after
from asrg.errors import InputError
from asrg.limits import MAX_ALTERNATIVES
from asrg.numbers.polynomials import MINUS_ONE, flint_height
from asrg.numbers.rationals import from_fmpq, short_text, to_fmpq

_BITS_FACTORED = 2**18


@dataclass(frozen=True, slots=True)
class Piece:
    """The cost from the previous piece's end up to and including `upto`; the last has no end."""

    upto: Fraction | None
    expression: Expression


@dataclass(frozen=True, slots=True)
class Pending:
    """An operation that waits for a maximum among its operands; None is the maximum itself."""

    operation: Callable[..., Expression] | None
    operands: tuple[Formula, ...]


Formula: TypeAlias = Expression | Pending


def applied(operation: Callable[..., Expression], *operands: Formula) -> Formula:
    """Apply an operation on expressions at once, or else when its operands are resolved."""
    if any(isinstance(operand, Pending) for operand in operands):
        if len(operands) == 1 and operation in (add, multiply):
            return operands[0]
        return Pending(operation, operands)
    return operation(*operands)


def greatest(*operands: Formula) -> Formula:
    """Return the maximum. Nested maxima become one, so that hidden crossings do not count."""
    flat: list[Formula] = []
    for each in operands:
        flat += each.operands if isinstance(each, Pending) and not each.operation else [each]
    return Pending(None, tuple(flat))


def least(*operands: Formula) -> Formula:
    """Return the minimum."""
    return _negated(greatest(*map(_negated, operands)))


def absolute(operand: Formula) -> Formula:
    """Return the absolute value."""
    return greatest(operand, _negated(operand))


def _negated(operand: Formula) -> Formula:
    return applied(multiply, MINUS_ONE, operand)


def resolve(formula: Formula, low: Fraction, high: Fraction | None) -> list[Piece]:
    """Return pieces that equal the formula from low to high, or to its first pole.

    The last piece has `high` as its end. Every crossing must be rational.
    """
    if not isinstance(formula, Pending):
        return [Piece(high, formula)]
    if _alternatives(formula) > MAX_ALTERNATIVES:
        raise InputError(f"it is past the size limit of {MAX_ALTERNATIVES} terms under max")
    operands = [resolve(operand, low, high) for operand in formula.operands]
    ends = [[piece.upto or low for piece in own[:-1]] for own in operands]
    cuts = sorted({end for own in ends for end in own})
    pieces: list[Piece] = []
    for start, end in zip([low, *cuts], [*cuts, high], strict=True):
        here = [
            own[-1 if end is None else bisect_left(points, end)].expression
            for own, points in zip(operands, ends, strict=True)
        ]
        operation = formula.operation
        for piece in [Piece(end, operation(*here))] if operation else _envelope(here, start, end):
            if pieces and pieces[-1].expression == piece.expression:
                pieces.pop()
            pieces.append(piece)
    return pieces


def summed(first: Sequence[Piece], second: Sequence[Piece]) -> tuple[Piece, ...]:
    """Return the pieces of a sum, which has the breakpoints of both terms."""

    def term(pieces: Sequence[Piece], end: Fraction | None) -> Expression:
        return next(p.expression for p in pieces if p.upto is None or (end and end <= p.upto))

    cuts = sorted({piece.upto for piece in (*first, *second) if piece.upto is not None})
    return tuple(Piece(end, add(term(first, end), term(second, end))) for end in (*cuts, None))


def _alternatives(formula: Formula) -> int:
    if not isinstance(formula, Pending):
        return 0
    own = 0 if formula.operation else len(formula.operands)
    return own + sum(map(_alternatives, formula.operands))


def _envelope(rivals: list[Expression], start: Fraction, high: Fraction | None) -> Iterator[Piece]:
    """Walk to the right, from each point where the leader is met to the next."""
    excesses = [as_quotient(add(each, multiply(MINUS_ONE, rivals[0]))) for each in rivals]
    quotients = [pair for pair in excesses if pair]
    if len(quotients) < len(rivals):
        raise InputError(
            "the terms of max must differ by polynomials or their quotients, so that their "
            "crossings are exact; write the cost as a list of pieces instead"
        )

    def lead(first: int, second: int) -> fmpq_poly:
        (a, b), (c, d) = quotients[first], quotients[second]
        return (a * d - c * b) * b * d

    while True:
        leader = 0
        for rival in range(1, len(rivals)):
            if sign_after(lead(rival, leader), start) > 0:
                leader = rival
        leads = [own for rival in range(len(rivals)) if (own := lead(leader, rival))]
        meetings = [x for own in leads for x in _rational_roots(own) if x > start]
        end = min([*meetings, *([] if high is None else [high])], default=None)
        for own in leads:
            if own.degree() > 1:
                _refuse_irrational_crossing(own, start, end)
        pair = as_quotient(rivals[leader])
        if end is None or end == high or (pair and not pair[1](to_fmpq(end))):
            yield Piece(high, rivals[leader])  # Nothing matters beyond a capacity.
            return
        yield Piece(end, rivals[leader])
        start = end


def _rational_roots(polynomial: fmpq_poly) -> list[Fraction]:
    if polynomial.degree() == 1:
        return [from_fmpq(-polynomial[0] / polynomial[1])]
    if polynomial.degree() * flint_height(polynomial) > _BITS_FACTORED:
        raise InputError("the terms of max are past the size limit up to which crossings are found")
    return [from_fmpq(root) for root, _ in polynomial.roots()]


def _refuse_irrational_crossing(lead: fmpq_poly, start: Fraction, end: Fraction | None) -> None:
    """Refuse a lead that turns negative on a stretch where it has no rational root."""
    if end is None:  # Cauchy's bound, beyond which there is no root.
        end = start + 2 + from_fmpq(max(map(abs, lead.coeffs())) / abs(lead.leading_coefficient()))
    if (behind := negative_point(lead, start, end)) is None:
        return
    for _ in range(200):
        if (behind - start) * 10**10 < behind:
            break
        middle = (start + behind) / 2
        start, behind = (start, middle) if lead(to_fmpq(middle)) < 0 else (middle, behind)
    raise InputError(
        f"the terms of max cross at an irrational point, x = {short_text(arb(to_fmpq(behind)))}, "
        "and a kink must be rational; change a coefficient slightly so that they meet at a "
        "rational x, as x^2 and 1.9881 do at 1.41"
    )
