from fractions import Fraction

import pytest

from asrg import InputError
from asrg.costs.cost import as_cost
from asrg.costs.parser import parse_expression
from asrg.costs.poles import check_domain, pole


@pytest.mark.parametrize(
    ("cost", "capacity"),
    [
        ("1/(10 - x)", 10),
        ("1/(10 - x) + x/(5 - 2x)^2", Fraction(5, 2)),
        ("1/(1 - (x/10)^4)", 10),
        ("-log(1 - x/10)", 10),
        ("exp(x) + 1/(1000 - x)", 1000),
        ("1/(x + 1) + x", None),
        ("x^1.5", None),
        ("(exp(x - 1) - 1)/(x - 1)", None),
        ([{"upto": 9, "cost": "1/(10 - x)"}, {"cost": "x - 8"}], None),
        ([{"upto": 9, "cost": "1"}, {"cost": "1/(10 - x) + 1/(5 - x)"}], 10),
    ],
)
def test_capacity(cost, capacity):
    assert pole(as_cost(cost).pieces) == capacity


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/(2 - x^2)", "singular point"),
        ("1/(2 - exp(x))", "singular point"),
        ("sqrt((x - 1)^2)", "singular point"),
        ("(1 - x)^1.5", "not defined at x = 2"),
        ("log(1 - x)", "not defined at x = 2"),
    ],
)
def test_any_other_gap_in_the_domain_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        check_domain(parse_expression(text), Fraction(0), Fraction(4))


def test_a_divisor_that_may_touch_zero_is_not_proved():
    assert not check_domain(parse_expression("1/(exp(x) - e*x)"), Fraction(0), Fraction(3))
    assert check_domain(parse_expression("(sqrt(x) + x)^1.5"), Fraction(0), Fraction(3))
