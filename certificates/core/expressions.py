"""A parser for polynomial costs, such as `0.02x + 670`. It executes nothing."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from certificates.core import univariate
from certificates.core.reading import HIGHEST_DEGREE, number, quoted, require
from certificates.core.univariate import Univariate

_TOKEN = re.compile(r"[0-9]*\.?[0-9]+(?:e[-+]?[0-9]+)?|[⁰¹²³⁴-⁹]+|[a-z]+|\*\*|\S")
_SIGNS = str.maketrans("·⋅×−", "***-")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


@lru_cache(maxsize=4096)
def parse(expression: str) -> Univariate:
    """Return the polynomial in x that the text stands for."""
    tokens = ["", *reversed(_TOKEN.findall(expression.lower().translate(_SIGNS)))]
    result = _sum(tokens, 0)
    require(tokens == [""], f"unexpected {quoted(tokens[-1])} after an expression")
    return result


def _sum(tokens: list[str], depth: int) -> Univariate:
    terms = [_product(tokens, depth)]
    while tokens[-1] in ("+", "-"):
        terms.append(_product(tokens, depth))
    return univariate.add(*terms)


def _product(tokens: list[str], depth: int) -> Univariate:
    result, operator = _power(tokens, depth), ""
    while tokens[-1] in ("*", "/", "x", "("):
        implicit = tokens[-1] in ("x", "(")
        require(not (implicit and operator == "/"), "a/bx can be read two ways")
        operator = "*" if implicit else tokens.pop()
        factor = _power(tokens, depth)
        if operator == "/":
            require(len(factor) == 1, "a divisor must be a nonzero number")
            factor = (1 / factor[0],)
        result = univariate.multiply(result, factor)
    return result


def _power(tokens: list[str], depth: int) -> Univariate:
    require(depth <= 150, "an expression is nested too deeply")
    token = tokens.pop()
    if token in ("+", "-"):
        return univariate.scale(_power(tokens, depth + 1), -1 if token == "-" else 1)
    base = univariate.X
    if token == "(":
        base = _sum(tokens, depth + 1)
        require(tokens.pop() == ")", "a bracket is not closed")
    elif token != "x":
        base = univariate.make([number(re.sub(r"^\.", "0.", token))])
    if tokens[-1] != tokens[-1].translate(_RAISED):
        return _raised(base, number(tokens.pop().translate(_RAISED)))
    if tokens[-1] not in ("^", "**"):
        return base
    tokens.pop()
    exponent = _power(tokens, depth + 1)
    require(len(exponent) <= 1, "an exponent must be a number")
    require(tokens[-1] != "x", "a^bx can be read two ways")
    return _raised(base, sum(exponent, Fraction(0)))


def _raised(base: Univariate, exponent: Fraction) -> Univariate:
    if len(base) == 1 and exponent < 0:
        base, exponent = (1 / base[0],), -exponent
    require(
        exponent.denominator == 1 and 0 <= exponent <= HIGHEST_DEGREE,
        "an exponent must be a whole number up to 1,000",
    )
    result = univariate.make([1])
    for bit in f"{exponent.numerator:b}":
        result = univariate.multiply(result, result)
        if bit == "1":
            result = univariate.multiply(result, base)
    return result
