"""Polynomials in many variables: a monomial is a sorted tuple of names, with repeats."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from math import lcm
from typing import Any

from certificates.core.arithmetic import univariate
from certificates.core.arithmetic.univariate import Univariate
from certificates.core.reading import (
    height,
    number,
    quoted,
    require,
    require_affordable,
    require_small,
    table,
)

Polynomial = dict[tuple[str, ...], Fraction]
ONE: Polynomial = {(): Fraction(1)}


def read(data: Any, variables: Container[str]) -> Polynomial:
    """Return the polynomial in an object such as {"x0*x0": "3/4", "1": "-2"}."""
    terms = []
    for monomial, coefficient in table(data).items():
        names = [] if monomial == "1" else sorted(monomial.split("*"))
        for name in names:
            require(name in variables, f"unknown variable {quoted(name)}")
        terms.append((number(coefficient), {tuple(names): Fraction(1)}))
    return checked(combine(terms))


def checked(p: Polynomial) -> Polynomial:
    """Return the polynomial, if it is within the limits."""
    require_small(height(p.values()), _degree(p))
    return p


def _degree(p: Polynomial) -> int:
    return max(map(len, p), default=0)


def linear(constant: Fraction | int, terms: Mapping[str, Fraction | int]) -> Polynomial:
    """Return constant + the sum of coefficient * variable."""
    pairs = [((), constant), *(((name,), c) for name, c in terms.items())]
    return {monomial: Fraction(c) for monomial, c in pairs if c}


def combine(terms: Iterable[tuple[Fraction | int, Polynomial]]) -> Polynomial:
    """Return the sum of multiples of polynomials."""
    columns: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
    for factor, p in terms:
        top, bottom = factor.as_integer_ratio()
        for monomial, c in p.items():
            columns[monomial].append((top * c.numerator, bottom * c.denominator))
    result = {}
    for monomial, column in columns.items():  # One gcd for each sum, not one for each term.
        common = lcm(*[bottom for _, bottom in column])
        if total := sum([top * (common // bottom) for top, bottom in column]):
            result[monomial] = Fraction(total, common)
    return result


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    """Return p * q."""
    pairs = len(p) * len(q)
    require(pairs * max(8, _degree(p) + _degree(q)) <= 2_000_000, "a product has too many terms")
    require_affordable(pairs, height(p.values()), height(q.values()))
    rows = (
        (a, {tuple(sorted(left + right)): b for right, b in q.items()}) for left, a in p.items()
    )
    return checked(combine(rows))


def power(p: Polynomial, exponent: int) -> Polynomial:
    """Return p to the power, by squaring."""
    if exponent <= 1:
        return p if exponent else ONE
    half = power(p, exponent // 2)
    return multiply(multiply(half, half), power(p, exponent % 2))


def substitute(
    p: Polynomial, values: Mapping[str, Univariate], modulus: Univariate = ()
) -> Univariate:
    """Return p with a polynomial in one variable put in for each of its variables."""
    terms = []
    for monomial, c in p.items():
        term: Univariate = (c,)
        for name in monomial:
            term = univariate.multiply(term, values[name], modulus)
        terms.append(term)
    return univariate.add(*terms)
