"""The checker never reads a cost or a number differently from asrg."""

import random
from contextlib import suppress
from fractions import Fraction

import pytest

from asrg import InputError
from asrg.costs.parser import parse_expression
from asrg.numbers.rationals import as_fraction
from certificates import RejectedError
from certificates.core.arithmetic.quotients import Quotient
from certificates.core.model.expressions import parse

WORDS = [*"xxxX0122 3()()++--**//^^²³·−×.e", "**", "10", "0.5", ".5", "1e1", "2E-1", "(x+1)"]


def texts(count):
    draw = random.Random(0)
    return ("".join(draw.choices(WORDS, k=draw.randint(1, 8))) for _ in range(count))


def test_what_the_checker_accepts_is_what_asrg_reads():
    accepted = 0
    for text in texts(15_000):
        try:
            ours = parse(text)
        except RejectedError:
            continue
        with suppress(InputError, AttributeError):  # Only polynomials have coefficients.
            assert ours == Quotient(parse_expression(text).coefficients), text
            accepted += 1
        with suppress(InputError):
            assert as_fraction(text) == ours.value(Fraction(0)), text
    assert accepted > 1000


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("-x^2", "0 0 -1"),
        ("2^3^2", "512"),
        ("x^3/2", "0 0 0 1/2"),
        ("2^-2*X", "0 1/4"),
        ("(x + 1)²x", "0 1 2 1"),
        ("1/2*x − .5e1", "-5 1/2"),
        ("x^1000 - x^1000", ""),
    ],
)
def test_precedence(text, coefficients):
    assert parse(text) == Quotient(tuple(map(Fraction, coefficients.split())))


@pytest.mark.parametrize("text", ["x²^3", "x² ³", "x^2x", "2**2x", "xx"])
def test_an_ambiguous_power_was_given_a_meaning(text):
    with pytest.raises(InputError):
        parse_expression(text)
    with pytest.raises(RejectedError):
        parse(text)
