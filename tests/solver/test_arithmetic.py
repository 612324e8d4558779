import math
from fractions import Fraction

import pytest

from solver.arithmetic import bits_for, exact_value, floats, multiprecision


def test_precisions_are_independent():
    coarse, fine = multiprecision(20), multiprecision(200)
    errors = [abs(3 * exact_value(each.rational(Fraction(1, 3))) - 1) for each in (coarse, fine)]
    assert 2**-23 < errors[0] < 2**-19
    assert 2**-203 < errors[1] < 2**-199


@pytest.mark.parametrize("arithmetic", [floats(), multiprecision(80)])
def test_rounding_below_zero_never_gives_a_complex_number(arithmetic):
    below = arithmetic.convert(-1e-30)
    assert arithmetic.power(below, Fraction(1, 2)) == 0
    with pytest.raises(FloatingPointError):
        arithmetic.log(below)


@pytest.mark.parametrize("number", [math.inf, math.nan])
def test_no_exact_value_for_what_is_not_finite(number):
    with pytest.raises(FloatingPointError):
        exact_value(number)


def test_bits_hold_the_digits():
    assert all(2 ** bits_for(digits) > 10**digits for digits in (1, 2, 3, 30, 10_000))
