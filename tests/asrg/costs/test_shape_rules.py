import pytest

from asrg.costs.parser import parse_expression
from asrg.costs.shape_rules import is_plainly_convex


@pytest.mark.parametrize("text", ["0", "x^2 + 1", "x^1.5*exp(x)", "sqrt(2)*x/(9 - x) + 2^x"])
def test_proved(text):
    assert is_plainly_convex(parse_expression(text))


@pytest.mark.parametrize(
    "text",
    [
        *("x^2 - x", "sqrt(x)", "exp(x) + log(x + 1)", "-exp(x)", "exp(-x)", "1/(x + 1)"),
        *("1/(x - 1)", "1/(-1 - x)", "(1 - x)^1.5", "0.5^x", "1/(exp(x) + 1)"),
    ],
)
def test_a_wrong_shape_is_never_proved(text):
    assert not is_plainly_convex(parse_expression(text))
