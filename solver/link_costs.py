"""A link's cost with its first two derivatives, ready to be evaluated in one arithmetic."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from flint import fmpq_poly

from asrg.costs.expression import Exp, Expression, Log, Polynomial, Power, Product, Sum
from asrg.numbers.rationals import from_fmpq, to_fmpq
from solver.arithmetic import Arithmetic, Number
from solver.links import Link

Jet: TypeAlias = tuple[Number, Number, Number]
"""A value, a first derivative and a second derivative."""

Formula: TypeAlias = Callable[[Number], Jet]


class CurvePosition(NamedTuple):
    """A position on a curve: the load, its derivative in the position, and l, l′ and l″."""

    position: Number
    load: Number
    speed: Number
    level: Number
    slope: Number
    curvature: Number


class LinkCurve:
    """The rising part of a link's cost, as a function of a position y > 0.

    The position is the load beyond the flat part. Before a pole it is that load divided by the
    room left, so that a load within 10^-1000 of the pole needs no more digits than another.

    A game's costs are validated only up to the total demand. Past it the curve goes on as a
    parabola, which changes no equilibrium and lets a search overshoot safely.
    """

    def __init__(self, link: Link, arithmetic: Arithmetic) -> None:
        self.link = link
        self._arithmetic = arithmetic
        self.flat = arithmetic.rational(link.flat)
        self.threshold = formula(link.threshold, Fraction(0), arithmetic)(self.flat)[0]
        self._pieces: list[tuple[int, Number, Number, Formula]] = []
        start, self.span = link.flat, arithmetic.convert(0)
        for index, piece in enumerate(link.pieces):
            end = piece.upto or start
            offset, self.span = self.span, arithmetic.rational(end - link.flat)
            jet = formula(piece.expression, start, arithmetic)
            self._pieces.append((index, offset, self.span, jet))
            start = end

    def __call__(self, position: Number) -> CurvePosition:
        """Return the point at a position."""
        if not self.link.has_pole:
            return CurvePosition(position, self.flat + position, 1, *self.jet(position))
        whole = 1 + position
        left = self.span / whole
        beyond = left * position
        last_start = self._pieces[-1][1]
        jet = self._near_pole(-left) if beyond > last_start + left else self.jet(beyond)
        return CurvePosition(position, self.flat + beyond, left / whole, *jet)

    def at_load(self, load: Fraction) -> Jet:
        """Return l, l′ and l″ at an exact load, on the flat part or beyond it."""
        if not self.link.pieces or (self.link.flat and load <= self.link.flat):
            return self.threshold, 0, 0
        return self.jet(self._arithmetic.rational(load - self.link.flat))

    @cached_property
    def corners(self) -> list[CurvePosition]:
        """The points at which one piece ends and the next, or the parabola, begins."""
        ends = [end for _, _, end, _ in self._pieces]
        if self.link.has_pole:
            ends = [end / (self.span - end) for end in ends[:-1]]
        return [self(end) for end in ends]

    def jet(self, beyond: Number, first: int = 0) -> Jet:
        """Return l, l′ and l″ at a load beyond the flat part, in piece `first` or a later one."""
        for index, start, end, piece in self._pieces[first:]:
            if beyond <= end:
                return piece(beyond - start if index else beyond)
            if not beyond > end:  # Only a ball can lie on both sides of a breakpoint.
                left, right = piece(beyond - start), self.jet(beyond, index + 1)
                return left[0].union(right[0]), left[1].union(right[1]), 0
        if self.link.has_pole:
            raise FloatingPointError("rounding took the load past the link's capacity")
        level, slope, curvature = self._parabola
        past = beyond - self.span
        return level + past * (slope + past * curvature / 2), slope + past * curvature, curvature

    @cached_property
    def _near_pole(self) -> Formula:
        return formula(self.link.pieces[-1].expression, self.link.end, self._arithmetic)

    @cached_property
    def _parabola(self) -> Jet:
        _, start, end, piece = self._pieces[-1]
        level, slope, _ = piece(end - start)
        load = self.flat + end
        return level, slope, abs(level / load + slope) / load


def formula(expression: Expression, origin: Fraction, arithmetic: Arithmetic) -> Formula:
    """Return the function t ↦ the expression's jet at x = origin + t.

    Polynomials are moved to the origin exactly, so that (x - 1)^50 loses no digits near 1.
    """
    match expression:
        case Polynomial():
            return _polynomial(expression, origin, arithmetic)
        case Sum(terms):
            return _folded(_add, [formula(term, origin, arithmetic) for term in terms])
        case Product(factors):
            return _folded(_multiply, [formula(each, origin, arithmetic) for each in factors])
        case Power(base, exponent):
            return _composed(_power(exponent, arithmetic), formula(base, origin, arithmetic))
        case Exp(argument):
            return _composed(
                lambda value: (arithmetic.exp(value),) * 3, formula(argument, origin, arithmetic)
            )
        case Log(argument):
            return _composed(
                lambda value: (arithmetic.log(value), 1 / value, -1 / (value * value)),
                formula(argument, origin, arithmetic),
            )


def _polynomial(expression: Polynomial, origin: Fraction, arithmetic: Arithmetic) -> Formula:
    coefficients = expression.coefficients
    if origin and expression.degree > 0:
        moved = expression.to_flint()(fmpq_poly([to_fmpq(origin), 1]))
        coefficients = tuple(map(from_fmpq, moved.coeffs()))
    constant, linear = map(arithmetic.rational, (*coefficients, Fraction(0), Fraction(0))[:2])
    if len(coefficients) <= 2:
        return lambda t: (constant + linear * t, linear, 0)

    terms, previous, power = [], 2, arithmetic.power
    for degree, coefficient in enumerate(coefficients[2:], 2):
        if coefficient:
            terms.append((degree - previous, degree, arithmetic.rational(coefficient)))
            previous = degree

    def jet(t: Number) -> Jet:
        monomial = value = slope = curvature = None
        for gap, degree, coefficient in terms:
            if gap:
                factor = t if gap == 1 else power(t, gap)
                monomial = factor if monomial is None else monomial * factor
            term = coefficient if monomial is None else coefficient * monomial
            first = term * degree
            second = first * (degree - 1)
            if value is None:
                value, slope, curvature = term, first, second
            else:
                value, slope, curvature = value + term, slope + first, curvature + second
        return constant + t * (linear + t * value), linear + t * slope, curvature

    return jet


def _power(exponent: Fraction, arithmetic: Arithmetic) -> Formula:
    factor, lowered = arithmetic.rational(exponent), exponent - 1

    def jet(base: Number) -> Jet:
        lower = arithmetic.power(base, lowered)
        slope = factor * lower
        return lower * base, slope, 0 if base == 0 else slope * (factor - 1) / base

    return jet


def _composed(outer: Formula, inner: Formula) -> Formula:
    def jet(t: Number) -> Jet:
        argument, first, second = inner(t)
        value, slope, curvature = outer(argument)
        return value, slope * first, curvature * first * first + slope * second

    return jet


def _folded(combine: Callable[[Jet, Jet], Jet], operands: list[Formula]) -> Formula:
    first, *others = operands

    def jet(t: Number) -> Jet:
        result = first(t)
        for operand in others:
            result = combine(result, operand(t))
        return result

    return jet


def _add(left: Jet, right: Jet) -> Jet:
    return left[0] + right[0], left[1] + right[1], left[2] + right[2]


def _multiply(left: Jet, right: Jet) -> Jet:
    return (
        left[0] * right[0],
        left[1] * right[0] + left[0] * right[1],
        left[2] * right[0] + 2 * left[1] * right[1] + left[0] * right[2],
    )
