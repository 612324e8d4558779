from fractions import Fraction
from functools import partial

import pytest

from asrg.numbers.decimals import decimal_text, fixed_digits, formatted


@pytest.mark.parametrize("spec", [".3f", "f", "+12,.1f", ".2e", "E", "g", ".3", ".1%", "08.0f"])
@pytest.mark.parametrize("value", [0.0, 1 / 3, -12345.678, 7e-9, 0.9999999])
def test_formats_are_those_of_floats(value, spec):
    assert formatted(partial(decimal_text, Fraction(value)), spec) == format(value, spec)


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [("1.4994", "1.4996", "1.50"), ("-2.001", "-1.999", "-2.00"), ("0.0014", "0.0016", "0e-2")],
)
def test_only_digits_that_both_bounds_round_to(low, high, text):
    assert fixed_digits(Fraction(low), Fraction(high), 30) == text
