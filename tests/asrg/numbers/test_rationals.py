from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq

from asrg import InputError
from asrg.numbers.rationals import (
    as_fraction,
    exact_sum,
    fraction_text,
    from_fmpq,
    short_text,
    to_fmpq,
)


@pytest.mark.parametrize(
    "tenth",
    [
        *("0.1", " .10 ", "+1e-1", "1/10", "0.2 / 2", "０．１", "100E-3", 0.1, Decimal("0.1")),
        *(Fraction(1, 10), fmpq(1, 10), sympy.Rational(1, 10), sympy.Float(0.1)),
        *(sympy.Float("0.1", 50), numpy.float64(0.1), numpy.float32(0.1)),
    ],
)
def test_every_way_to_write_a_tenth(tenth):
    assert as_fraction(tenth) == Fraction(1, 10)


def test_nothing_is_rounded():
    assert as_fraction("1.00000000000000000000000001") == 1 + Fraction(1, 10**26)
    assert as_fraction("−1e-400") == Fraction(-1, 10**400)
    assert as_fraction(sympy.Float(0.1 + 0.2)) == Fraction("0.30000000000000004")
    assert as_fraction(numpy.int64(2**62)) * 4 == 2**64


@pytest.mark.parametrize(
    "value",
    [
        *(True, numpy.True_, None, [1], 1j, float("nan"), float("inf"), Decimal("NaN"), sympy.oo),
        *(sympy.sqrt(2), "", "1 2", "1_0", "1,5", "1/0", "1/2/3", "0x10", "٣"),
    ],
)
def test_what_is_not_a_number_is_refused(value):
    with pytest.raises(InputError):
        as_fraction(value)


@pytest.mark.parametrize(
    "text", ["1e100000000", "1e-100000000", "1e" + "9" * 5000, "7" * 100_001], ids=len
)
def test_a_huge_number_is_refused_before_it_is_computed(text):
    with pytest.raises(InputError, match="size limit of 100,000 digits"):
        as_fraction(text)


def test_text_is_exact_past_pythons_limit():
    value = Fraction(-(7**9000), 3**11000)
    assert as_fraction(fraction_text(value)) == value
    assert fraction_text(10**5000) == "1" + "0" * 5000
    assert from_fmpq(to_fmpq(value)) == value


def test_a_message_marks_a_shortened_number():
    assert short_text(Fraction(1, 10000)) == "1/10000"
    assert short_text(Fraction(10**5000, 3)) == "about 3.3333333e+4999"


@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_exact_sum(count):
    terms = (Fraction(1, k * (k + 1)) for k in range(1, count + 1))
    assert exact_sum(terms) == Fraction(count, count + 1)
