from fractions import Fraction

import pytest

from asrg import InputError
from asrg.costs.cost import as_cost
from asrg.costs.shape import check_shape


def joined(left, x, right):
    return [{"upto": x, "cost": left}, {"cost": right}]


@pytest.mark.parametrize(
    "cost",
    [
        *("0", "x^4 - 4x^3 + 6x^2", "x^1.5", "1 + 0.15(x/20)^4.5", "exp(x)/3 - 1/3", "exp(x) - x"),
        *("1/(10 - x)", "x/(10 - x)", "3x^1.5 + 2exp(x/3) + 1/(50 - x) + x", "-log(1 - x/10)"),
        *("x*log(1 + x)", "x^2/(x + 1)", "x^2 + sqrt(x + 1)", "exp(x) + exp(-x)", "(1 + x)^x"),
        "2 + sqrt(16(1 - x/50)^2 + (7/6)^2) - 4(1 - x/50) - 7/6",
        joined("2x", 1, "x^2 + 1"),
        joined("1/(10 - x)", 9, "x - 8"),
        joined("exp(x)", 1, "e*x"),
        joined("0", 2, "(x - 2)^1.5"),
        joined("x", 1000, "-5"),
    ],
    ids=str,
)
def test_proved(cost):
    assert check_shape(as_cost(cost), Fraction(1000)) is True


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        ("2x - 1", "negative at x = 0, where it is -1;"),
        ("3(x - 1)^2", "decreasing at x = 0, where its slope is -6;"),
        ("exp(-x)", "decreasing"),
        ("exp(x) - sqrt(2)", "negative at x = 0, where it is about -0.414"),
        ("x^4 - 4x^3 + 5.999999999999x^2", "not convex at x = 1,"),
        ("sqrt(x)", "not convex"),
        ("log(1 + x)", "not convex"),
        ("x^3 - x^1.5/10^9", "not convex"),
        ("1/x", "no value at x = 0"),
        ("x - sqrt(x) + 1", "no slope at x = 0"),
        ("40 - sqrt(1000 - x)", "no slope at x = 1000"),
        (joined("5x", 1, "5x + 1e-30"), f"miss each other by 1/{10**30} at x = 1"),
        (joined("6x", 1, "2x + 4"), "not convex at x = 1, where its slope falls from 6 to 2"),
        (joined("exp(x)", 1, "2.718281828x"), "miss each other by about 4.59"),
        (joined("2x", 1, "4x - x^2 - 1"), "not convex"),
    ],
    ids=str,
)
def test_refuted(cost, cause):
    with pytest.raises(InputError, match=cause):
        check_shape(as_cost(cost), Fraction(1000))


def test_only_flows_up_to_the_limit_count():
    cost = as_cost("3x^2 - x^3")
    assert check_shape(cost, Fraction(1))
    with pytest.raises(InputError, match="not convex"):
        check_shape(cost, 1 + Fraction(1, 10**30))


def test_a_joint_that_balls_cannot_close_is_not_proved():
    assert check_shape(as_cost(joined("log(4)", 1, "2log(2) + (x - 1)^2")), Fraction(2)) is False
