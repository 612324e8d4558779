"""Translate costs into the tables that the inner loops evaluate."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy
from flint import arb, fmpq_poly

from asrg.assignment.kernels import costs as machine
from asrg.assignment.kernels.arrays import NONE, Curves, Integers, firsts, floats, indices, integers
from asrg.costs.cost import Cost
from asrg.costs.enclosure import enclose
from asrg.costs.expression import Exp, Expression, Log, Polynomial, Power, Product, Sum, derivative
from asrg.limits import MAX_NODES
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import from_fmpq, to_fmpq

_Step = tuple[int, float, float, float]
_RAMP_WIDTH = 0.1  # As a share of the kink's load. Narrower ramps make the sweeps crawl.


class PaidCost(NamedTuple):
    """A cost that somebody pays on the edge of that index, and the edge's toll."""

    edge: int
    cost: Cost
    toll: Fraction


def tabulated(curves: Sequence[PaidCost], total_demand: Fraction) -> Curves:
    """Return the tables, with no walls yet. A number too large for floats raises OverflowError."""
    following, latest = [NONE] * len(curves), dict[int, int]()
    for number, curve in reversed(list(enumerate(curves))):
        following[number], latest[curve.edge] = latest.get(curve.edge, NONE), number
    starts = [_starts(curve.cost, total_demand) for curve in curves]
    pieces = [
        (curve.cost, number, start)
        for curve, own in zip(curves, starts, strict=True)
        for number, start in enumerate(own)
    ]
    programs = [list(_program(cost.pieces[k].expression, start)) for cost, k, start in pieces]
    first_piece = firsts(map(len, starts))
    steps = [step for program in programs for step in program]
    return Curves(
        edge=indices(curve.edge for curve in curves),
        next_on_edge=integers(following),
        toll=floats(curve.toll for curve in curves),
        power_law=floats(
            _power_law(programs[first]) if len(own) == 1 else (0, 0, 0)
            for first, own in zip(first_piece, starts, strict=False)
        ),
        wall=numpy.full(len(curves), numpy.inf),
        first_piece=first_piece,
        start=floats(start for *_, start in pieces),
        jump=floats(_jump(*piece) for piece in pieces),
        ramp_width=floats(_RAMP_WIDTH * start for *_, start in pieces),
        ramp_height=numpy.full(len(pieces), 0.5),
        first_step=firsts(map(len, programs)),
        operation=integers(step[0] for step in steps),
        operands=floats(step[1:] for step in steps),
        stack=numpy.zeros((MAX_NODES, 3)),
    )


def kinked_pieces(tables: Curves) -> tuple[Integers, Integers]:
    """Return the pieces that start with a kink, and the curve of each."""
    pieces = numpy.flatnonzero(tables.jump)
    return pieces, numpy.searchsorted(tables.first_piece, pieces, side="right") - 1


def _starts(cost: Cost, total_demand: Fraction) -> list[Fraction]:
    """Return where the pieces begin that a flow can reach."""
    ends = [piece.upto for piece in cost.pieces if piece.upto and piece.upto < total_demand]
    capacity = cost.capacity if ends else None
    return [Fraction(0), *(end for end in ends if capacity is None or end < capacity)]


def _jump(cost: Cost, number: int, start: Fraction) -> float:
    if not number:
        return 0.0
    with working_precision(256):
        left, right = (
            enclose(derivative(piece.expression), arb(to_fmpq(start)))
            for piece in cost.pieces[number - 1 : number + 1]
        )
        return float(right - left) if right > left else 0.0


def _program(expression: Expression, start: Fraction) -> Iterator[_Step]:
    """Yield the steps that push the expression at x = start + t.

    Polynomials are moved to the start exactly, so that (x - 1)^50 loses no digits near 1.
    """
    match expression:
        case Polynomial(coefficients):
            if start:
                moved = expression.to_flint()(fmpq_poly([to_fmpq(start), 1]))
                coefficients = tuple(map(from_fmpq, moved.coeffs()))
            yield machine.CONSTANT, float(coefficients[0]) if coefficients else 0.0, 0, 0
            yield from (_term(c, degree) for degree, c in enumerate(coefficients) if degree and c)
        case Sum(operands) | Product(operands):
            yield from _program(operands[0], start)
            for operand in operands[1:]:
                yield from _program(operand, start)
                yield machine.ADD if isinstance(expression, Sum) else machine.MULTIPLY, 0, 0, 0
        case Power(base, exponent):
            yield from _program(base, start)
            yield machine.POWER, float(exponent), 0, 0
        case Exp(argument) | Log(argument):
            yield from _program(argument, start)
            yield machine.EXP if isinstance(expression, Exp) else machine.LOG, 0, 0, 0


def _term(coefficient: Fraction, degree: int) -> _Step:
    """Write c t^d as a (b t)^d with a power of two b, since c alone may not fit in a float."""
    bits = coefficient.numerator.bit_length() - coefficient.denominator.bit_length()
    shift = round(bits / degree) if abs(bits) > 200 else 0
    factor = coefficient / Fraction(2) ** (shift * degree) if shift else coefficient
    return machine.TERM, float(factor), math.ldexp(1, shift), degree


def _power_law(program: list[_Step]) -> tuple[float, float, float]:
    """Return (a, b, d) if the program computes a + b t^d in the usual way, and otherwise zeros."""
    match program:
        case [(machine.CONSTANT, a, _, _)]:
            return a, 0, 1
        case [(machine.CONSTANT, a, _, _), (machine.TERM, b, 1, d)]:
            return a, b, d
    return 0, 0, 0
