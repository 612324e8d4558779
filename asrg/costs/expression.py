"""Expressions in the flow x: the tree, arithmetic that keeps it in normal form, and its text.

Build trees with `add`, `multiply`, `power`, `exp` and `log`. They fold every polynomial part into
a `Polynomial`, collect like terms and factors, and refuse what is undefined or past the size
limits. They take x to be nonnegative.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import fmpz

from asrg.errors import InputError
from asrg.limits import check_degree
from asrg.numbers.polynomials import ONE, ZERO, X, constant, from_flint, signed_sum
from asrg.numbers.polynomials import Polynomial as Polynomial
from asrg.numbers.rationals import from_fmpq, height


@dataclass(frozen=True, slots=True)
class Sum:
    """Two or more terms; the polynomial one, if any, is last."""

    terms: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """Two or more factors; the polynomial one, if any, is first."""

    factors: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Power:
    """A rational power. Unless the exponent is an integer, the base must not be negative."""

    base: Expression
    exponent: Fraction


@dataclass(frozen=True, slots=True)
class Exp:
    """The exponential function."""

    argument: Expression


@dataclass(frozen=True, slots=True)
class Log:
    """The natural logarithm."""

    argument: Expression


Expression: TypeAlias = Polynomial | Sum | Product | Power | Exp | Log


def add(*terms: Expression) -> Expression:
    """Return the sum, with terms that differ by a polynomial factor collected."""
    if len(terms) == 1:
        return terms[0]
    weights: dict[tuple[Expression, ...], Polynomial] = {}
    for term in terms:
        for part in term.terms if isinstance(term, Sum) else (term,):
            weight, rest = _split(part)
            weights[rest] = weights[rest] + weight if rest in weights else weight
    plain = weights.pop((), ZERO)
    collected = [multiply(weight, *rest) for rest, weight in weights.items()]
    for term, rest in zip(collected, weights, strict=True):
        if isinstance(term, Sum) or _split(term)[1] != rest:
            return add(*collected, plain)  # A weight cancelled or merged, so collect again.
    if plain.coefficients or not collected:
        collected.append(plain)
    return collected[0] if len(collected) == 1 else Sum(tuple(collected))


def multiply(*factors: Expression) -> Expression:
    """Return the product, with powers of one base collected and a number multiplied into a sum."""
    if len(factors) == 1:
        return factors[0]
    weight, others = ONE, list[Expression]()
    for factor in factors:
        part, rest = _split(factor)
        weight = part if weight is ONE else weight * part
        others += rest
    if not others or weight == ZERO:
        return weight
    exponents: dict[Expression, Fraction] = {}
    for factor in others:
        base, exponent = (
            (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, 1)
        )
        exponents[base] = exponents.get(base, Fraction(0)) + exponent
    for base in exponents:
        while exponents[base] and (quotient := _quotient(weight, base)):
            weight = quotient
            exponents[base] += 1
    merged = [power(base, exponent) for base, exponent in exponents.items()]
    if len(arguments := [each.argument for each in merged if isinstance(each, Exp)]) > 1:
        merged = [*(each for each in merged if not isinstance(each, Exp)), exp(add(*arguments))]
    if merged != others:
        return multiply(weight, *merged)
    if len(others) == 1 and weight == ONE:
        return others[0]
    if len(others) == 1 and isinstance(others[0], Sum) and weight.degree == 0:
        return add(*(multiply(weight, term) for term in others[0].terms))
    return Product(tuple(others) if weight == ONE else (weight, *others))


def power(base: Expression, exponent: Fraction) -> Expression:
    """Return the base raised to a rational exponent."""
    if exponent == 1:
        return base
    if exponent == 0:
        return ONE
    whole = exponent.denominator == 1
    if isinstance(base, Polynomial) and whole and exponent > 0:
        return base**exponent.numerator
    if isinstance(base, Polynomial) and base.degree <= 0:
        return _constant_power(base(Fraction(0)), exponent)
    check_degree(math.ceil(abs(exponent)))
    match base:
        case Polynomial((*_, leading)) if base.is_monomial and base.degree > 1 and leading > 0:
            return multiply(power(constant(leading), exponent), power(X, exponent * base.degree))
        case Polynomial() if whole and base.degree > 1:
            # Left expanded, the divisor of 1/(c - x)^2 would lose digits near the pole.
            scale, parts = base.to_flint().factor_squarefree()
            if len(parts) == 1 and parts[0][1] > 1:
                root, count = parts[0]
                sign = -1 if root[0] < 0 else 1
                return multiply(
                    power(constant(from_fmpq(scale) * sign**count), exponent),
                    power(from_flint(sign * root), exponent * count),
                )
        case Power(inner, first) if whole or first % 2:  # (b^2)^(1/2) is not b.
            return power(inner, first * exponent)
        case Product(factors) if whole:
            return multiply(*(power(factor, exponent) for factor in factors))
        case Exp(argument):
            return exp(multiply(constant(exponent), argument))
    return Power(base, exponent)


def raised(base: Expression, exponent: Expression) -> Expression:
    """Return the base raised to any exponent: 2^x is exp(x·log 2)."""
    if isinstance(exponent, Polynomial) and exponent.degree <= 0:
        return power(base, exponent(Fraction(0)))
    return exp(multiply(exponent, log(base)))


def exp(argument: Expression) -> Expression:
    """Return e raised to the argument."""
    return ONE if argument == ZERO else Exp(argument)


def log(argument: Expression) -> Expression:
    """Return the natural logarithm."""
    if isinstance(argument, Polynomial) and argument.degree <= 0 and argument(Fraction(0)) <= 0:
        raise InputError("it takes the logarithm of a number that is not positive")
    if isinstance(argument, Exp):
        return argument.argument
    return ZERO if argument == ONE else Log(argument)


def _split(expression: Expression) -> tuple[Polynomial, tuple[Expression, ...]]:
    """Separate the polynomial factor from the others."""
    factors = expression.factors if isinstance(expression, Product) else (expression,)
    return (factors[0], factors[1:]) if isinstance(factors[0], Polynomial) else (ONE, factors)


def _quotient(dividend: Polynomial, divisor: Expression) -> Polynomial | None:
    """Divide, if the divisor is a nonconstant polynomial that leaves no remainder."""
    if not isinstance(divisor, Polynomial) or not 0 < divisor.degree <= dividend.degree:
        return None
    above, below = dividend.to_flint(), divisor.to_flint()
    return from_flint(above // below) if above.gcd(below).degree() == divisor.degree else None


def _constant_power(base: Fraction, exponent: Fraction) -> Expression:
    if base == 0 and exponent < 0:
        raise InputError("it divides by zero")
    if base in (0, 1):
        return constant(base)
    if (order := exponent.denominator) > 1:
        if base < 0:
            raise InputError("it takes a root of a negative number")
        parts = base.as_integer_ratio()
        root = Fraction(*(int(fmpz(part).root(min(order, height(base)))) for part in parts))
        if order > height(base) or root**order != base:
            check_degree(math.ceil(abs(exponent)))
            return Power(constant(base), exponent)
        base = root
    return constant(base if exponent > 0 else 1 / base) ** abs(exponent.numerator)


def derivative(expression: Expression) -> Expression:
    """Return the derivative with respect to x."""
    match expression:
        case Polynomial():
            return expression.derivative()
        case Sum(terms):
            return add(*map(derivative, terms))
        case Product(factors):
            return add(
                *(
                    multiply(*factors[:index], derivative(factor), *factors[index + 1 :])
                    for index, factor in enumerate(factors)
                )
            )
        case Power(base, exponent):
            return multiply(constant(exponent), power(base, exponent - 1), derivative(base))
        case Exp(argument):
            return multiply(derivative(argument), expression)
        case Log(argument):
            return multiply(derivative(argument), power(argument, Fraction(-1)))


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """Yield every node of the tree, each after its operands."""
    match expression:
        case Sum(operands) | Product(operands):
            for operand in operands:
                yield from subexpressions(operand)
        case Power(operand) | Exp(operand) | Log(operand):
            yield from subexpressions(operand)
    yield expression


def size(expression: Expression) -> int:
    """Count the nodes of the tree."""
    return sum(1 for _ in subexpressions(expression))


def expression_text(expression: Expression) -> str:
    """Write an expression so that it parses back to the same tree, like `3/4*x^2 - x + 5`."""
    match expression:
        case Polynomial():
            return str(expression)
        case Sum(terms):
            return signed_sum([expression_text(term) for term in terms])
        case Exp(argument):
            return f"exp({expression_text(argument)})"
        case Log(argument):
            return f"log({expression_text(argument)})"
        case Power(base, exponent) if exponent > 0 or exponent.denominator > 1:
            return f"{_operand_text(base)}^{_operand_text(constant(exponent))}"
    weight, factors = _split(expression)
    text = str(weight) if weight.is_monomial else f"({weight})"
    for factor in factors:
        if isinstance(factor, Sum):
            operand = _operand_text(factor)
        elif isinstance(factor, Power) and factor.exponent < 0 and factor.exponent.denominator == 1:
            operand = _reciprocal_text(factor)
        else:
            operand = expression_text(factor)
        if operand.startswith("1/"):
            text += operand[1:]
        else:
            text = text[:-1] + operand if text in ("1", "-1") else f"{text}*{operand}"
    return text


def _reciprocal_text(factor: Power) -> str:
    """Write a negative whole power as a division, in a form that is read back as this power."""
    base, count = _operand_text(factor.base), -factor.exponent
    if count == 1:
        return f"1/{base}"
    with suppress(InputError):
        if power(power(factor.base, count), Fraction(-1)) == factor:
            return f"1/{base}^{count}"
    return f"(1/{base})^{count}"


def _operand_text(expression: Expression) -> str:
    text = expression_text(expression)
    return text if text.isalnum() or isinstance(expression, Exp | Log) else f"({text})"
