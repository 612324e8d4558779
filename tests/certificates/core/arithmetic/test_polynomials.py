"""The checker's arithmetic in many variables, against FLINT."""

import random
from fractions import Fraction
from math import prod

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from certificates.core.arithmetic import polynomials, univariate

NAMES = ("c0", "t", "x0")
RING = fmpq_mpoly_ctx.get(NAMES)


def drawn(draw):
    """Return the data of a polynomial, with its monomials in any order and some of them twice."""
    return {
        "*".join(draw.choices(NAMES, k=draw.randint(0, 3))) or "1": (
            f"{draw.randint(-4, 4)}/{draw.randint(1, 6)}"
        )
        for _ in range(draw.randint(0, 8))
    }


def theirs(terms):
    variables = dict(zip(NAMES, RING.gens(), strict=True)) | {"1": 1}
    products = (fmpq(str(c)) * prod(variables[name] for name in names) for names, c in terms)
    return sum(products, RING.constant(0))


def same(p, expected):
    return theirs(p.items()) == expected and len(p) == len(expected)


@pytest.mark.parametrize("seed", range(40))
def test_arithmetic(seed):
    draw = random.Random(seed)
    data = [drawn(draw), drawn(draw)]
    p, q = (polynomials.read(each, NAMES) for each in data)
    first, second = (theirs((key.split("*"), c) for key, c in each.items()) for each in data)
    assert same(p, first)
    assert same(polynomials.multiply(p, q), first * second)
    assert same(polynomials.power(p, seed % 6), first ** (seed % 6))
    assert same(polynomials.combine([(Fraction(2, 3), p), (-1, q)]), first * 2 / 3 - second)
    assert polynomials.combine([(1, p), (-1, p)]) == {}
    values = {"c0": univariate.make([1, -2, 3]), "t": univariate.X, "x0": ()}
    t = RING.gens()[1]
    along = enumerate(polynomials.substitute(p, values))
    assert theirs((["t"] * k, c) for k, c in along) == first.compose(1 - 2 * t + 3 * t**2, t, 0 * t)
