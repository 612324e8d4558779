from decimal import Decimal
from fractions import Fraction

import pytest

from asrg import Real
from asrg_cli.numerals import exactly, numeral, telling_digits


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Fraction(0), "0"),
        (Fraction(500), "500"),
        (Fraction(10**30), "1e+30"),
        (Real(Fraction(53252, 23)), "53252/23"),
        (Fraction(10**20 + 1, 10**20), "≈1.000000000"),
        (Decimal("0.25"), "≈0.25"),
        (Decimal("1.23456789012e-999999"), "≈1.234567890e-999999"),
    ],
)
def test_only_exact_numbers_go_unmarked(number, text):
    assert numeral(number) == text


def test_exactly_never_rounds():
    assert exactly(Fraction("2399.49800000000000000000001")) == "2399.49800000000000000000001"
    assert exactly(Fraction(1, 3 * 10**30)) == f"1/3{'0' * 30}"


def test_digits_rise_only_when_they_must():
    assert telling_digits([[Fraction(1)], [Fraction(2)]]) == 10
    assert 21 < telling_digits([[Fraction(1)], [1 + Fraction(1, 10**20)]]) < 26
