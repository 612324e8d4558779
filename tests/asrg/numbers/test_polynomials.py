from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from asrg.costs.parser import parse_expression
from asrg.numbers.polynomials import from_flint, polynomial

fractions = st.builds(Fraction, st.integers(-3, 3), st.integers(1, 4))
polynomials = st.lists(fractions, max_size=4).map(polynomial)


@settings(derandomize=True, deadline=None)
@given(polynomials, polynomials, st.integers(0, 3))
def test_arithmetic_agrees_with_flint(first, second, exponent):
    left, right = first.to_flint(), second.to_flint()
    assert first + second == from_flint(left + right)
    assert first * second == from_flint(left * right)
    assert first**exponent == from_flint(left**exponent)
    assert first.derivative() == from_flint(left.derivative())
    assert parse_expression(str(first)) == parse_expression(f"({first})") == first


def test_text():
    assert str(polynomial(map(Fraction, ["5", "-1", "3/4"]))) == "3/4*x^2 - x + 5"
    assert str(polynomial(map(Fraction, [-1, 0, -1, 0]))) == "-x^2 - 1"
    assert str(polynomial([])) == "0"
