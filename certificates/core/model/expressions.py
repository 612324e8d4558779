"""A parser for costs such as `0.02x + 670` or `1/(2 - x)`. It executes nothing."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from certificates.core.arithmetic.quotients import Quotient
from certificates.core.arithmetic.univariate import ONE, X, make, scale
from certificates.core.reading import HIGHEST_DEGREE, number, quoted, require

_TOKEN = re.compile(r"[0-9]*\.?[0-9]+(?:e[-+]?[0-9]+)?|[⁰¹²³⁴-⁹]+|[a-z]+|\*\*|\S")
_SIGNS = str.maketrans("·⋅×−", "***-")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


@lru_cache(maxsize=4096)
def parse(expression: str) -> Quotient:
    """Return the function of x that the text stands for."""
    tokens = ["", *reversed(_TOKEN.findall(expression.lower().translate(_SIGNS)))]
    result = _sum(tokens, 0)
    require(tokens == [""], f"unexpected {quoted(tokens[-1])} after an expression")
    return result


def _sum(tokens: list[str], depth: int) -> Quotient:
    result = _product(tokens, depth)
    while tokens[-1] in ("+", "-"):
        result += _product(tokens, depth)
    return result


def _product(tokens: list[str], depth: int) -> Quotient:
    result, operator = _power(tokens, depth), ""
    while tokens[-1] in ("*", "/", "x", "("):
        implicit = tokens[-1] in ("x", "(")
        require(not (implicit and operator == "/"), "a/bx can be read two ways")
        operator = "*" if implicit else tokens.pop()
        factor = _power(tokens, depth)
        result *= Quotient.of(factor.bottom, factor.top) if operator == "/" else factor
    return result


def _power(tokens: list[str], depth: int) -> Quotient:
    require(depth <= 150, "an expression is nested too deeply")
    token = tokens.pop()
    if token in ("+", "-"):
        signed = _power(tokens, depth + 1)
        return Quotient(scale(signed.top, -1 if token == "-" else 1), signed.bottom)
    base = Quotient(X)
    if token == "(":
        base = _sum(tokens, depth + 1)
        require(tokens.pop() == ")", "a bracket is not closed")
    elif token != "x":
        base = Quotient(make([number(re.sub(r"^\.", "0.", token))]))
    if tokens[-1] != tokens[-1].translate(_RAISED):
        return _raised(base, number(tokens.pop().translate(_RAISED)))
    if tokens[-1] not in ("^", "**"):
        return base
    tokens.pop()
    exponent = _power(tokens, depth + 1)
    require(exponent.is_constant, "an exponent must be a number")
    require(tokens[-1] != "x", "a^bx can be read two ways")
    return _raised(base, exponent.value(Fraction(0)))


def _raised(base: Quotient, exponent: Fraction) -> Quotient:
    if exponent < 0:
        base, exponent = Quotient.of(base.bottom, base.top), -exponent
    require(
        exponent.denominator == 1 and 0 <= exponent <= HIGHEST_DEGREE,
        "an exponent must be a whole number up to 1,000",
    )
    result = Quotient(ONE)
    for bit in f"{exponent.numerator:b}":
        result *= result
        if bit == "1":
            result *= base
    return result
