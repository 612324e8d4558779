from fractions import Fraction

import pytest

from asrg import InputError
from asrg.costs.cost import as_cost

PIECES = [{"upto": "1", "cost": "x"}, {"cost": "3*x^2"}]


def test_a_piece_includes_its_upper_end():
    cost = as_cost(PIECES)
    assert [cost.value(Fraction(x)) for x in (0, 1, 2)] == [0, 1, 12]
    assert [cost.slope(Fraction(x)) for x in (0, 1, 2)] == [1, 1, 12]


def test_scaling_keeps_the_breakpoints():
    assert as_cost(PIECES).scaled("1/3").written() == [
        {"upto": "1", "cost": "1/3*x"},
        {"cost": "x^2"},
    ]
    assert as_cost("exp(x) + 1").scaled(2) == as_cost("2exp(x) + 2")


def test_a_sum_has_the_breakpoints_of_both_terms():
    assert as_cost("x^2") + Fraction(1, 2) == 0.5 + as_cost("x^2") == as_cost("x^2 + 1/2")
    assert (as_cost(PIECES) + "max(2, x)").written() == [
        {"upto": "1", "cost": "x + 2"},
        {"upto": "2", "cost": "3*x^2 + 2"},
        {"cost": "3*x^2 + x"},
    ]
    assert (as_cost("1/(3 - x)") + 1).capacity == 3


def test_every_form_of_one_cost_is_equal():
    cost = as_cost(PIECES)
    assert as_cost(list(cost.pieces)) == as_cost(cost) == cost
    assert as_cost([PIECES[0], PIECES[1] | {"upto": "inf"}]) == cost
    assert repr(as_cost(0.5)) == "Cost('1/2')"


def test_only_a_polynomial_has_exact_values():
    assert as_cost("(x^2 - 1)/(x - 1)").is_polynomial
    assert not as_cost("x^1.5").is_polynomial
    with pytest.raises(InputError, match="polynomial"):
        as_cost("x^1.5").value(Fraction(2))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ([], "empty"),
        (PIECES[:1], "last piece must have no 'upto'"),
        (PIECES[1:] * 2, "piece 1 has no 'upto'"),
        ([PIECES[0], *PIECES], "piece 2 ends at 1 but starts at 1"),
        ([{"upto": 0, "cost": 1}, {"cost": 1}], "piece 1 ends at 0"),
        ([{"uptoo": 1, "cost": 1}], "piece 1: unknown key 'uptoo' .did you mean 'upto'"),
        ([1, 2], "piece 1: expected the keys upto, cost"),
        (True, "not true"),
        pytest.param("+".join(f"log(x + {k})" for k in range(2, 150)), "200 operations", id="long"),
    ],
)
def test_refusals(value, cause):
    with pytest.raises(InputError, match=cause):
        as_cost(value)


def test_a_quotient_with_a_kink():
    cost = as_cost("max(1, 2/(4 - 2x))")
    assert (cost.kinks, cost.capacity) == ((1,), 2)
    assert (cost.slopes(Fraction(1)), cost.value(Fraction(3, 2))) == ((0, 1), 2)
    assert [each.coeffs() for each in cost.quotients[1]] == [[1], [2, -1]]
    with pytest.raises(InputError, match="capacity is 2"):
        cost.value(Fraction(3))
    assert as_cost("exp(x)").quotients == (None,)
    assert as_cost([{"upto": 1, "cost": "2x"}, {"cost": "x^2 + 1"}]).kinks == ()


@pytest.mark.parametrize("text", ["3/(2 - x)^2", "(1 - x/2)^-3 + x/(5 - x)", "-x/(x - 2)^3 + 1"])
def test_a_quotient_is_written_without_negative_exponents(text):
    written = as_cost(text).written()
    assert "^(" not in written
    assert as_cost(written) == as_cost(text)
