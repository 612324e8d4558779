from fractions import Fraction

import pytest
from flint import arb

from asrg.costs.enclosure import enclose, value_at
from asrg.costs.parser import parse_expression


@pytest.mark.parametrize("text", ["x^3", "x^1.5", "(exp(x) - 1)^3"])
def test_a_ball_around_zero_has_a_finite_power(text):
    expression = parse_expression(text)
    ball = enclose(expression, arb(0, 0.5))
    assert ball.is_finite()
    assert ball.contains(0)
    assert ball.contains(enclose(expression, arb(0.499)))
    assert enclose(expression, arb(0)).is_zero()


@pytest.mark.parametrize("text", ["1/(1 - x)", "log(1 - x)", "(1 - x)^(-1/2)", "sqrt(-x)"])
def test_no_bound_is_claimed_at_a_pole_or_outside_the_domain(text):
    assert not enclose(parse_expression(text), arb(1, 0.25)).is_finite()


def test_the_value_at_a_point_is_exact():
    expression = parse_expression("x^1.5 + 1/(10 - x) + exp(x - 4)/3 + log(x)")
    assert value_at(expression, Fraction(4)) == parse_expression("17/2 + log(4)")
