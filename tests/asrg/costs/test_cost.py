from fractions import Fraction

import pytest

from asrg import InputError, Real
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


def test_costs_are_scaled_and_subtracted():
    cost = as_cost("x^2 + 2")
    assert 2 * cost == cost * "2" == cost / 0.5 == 3 * cost - cost == as_cost("2x^2 + 4")
    assert 1 - cost == as_cost("-x^2 - 1")


def test_values_and_slopes_at_an_irrational_flow():
    x = Real(Fraction(2)) ** 0.5
    assert (as_cost(PIECES)(x), as_cost(PIECES).slope(x)) == (6, 6 * x)
    assert as_cost("1/(2 - x)").value(x) == 1 + x / 2
    assert as_cost("1/(2 - x)").slope(x) == (1 + x / 2) ** 2
    assert as_cost("x^1.5").slope(x) ** 4 == Fraction(81, 8)
    assert as_cost("exp(x) - log(x + 1)").value(x).decimal(12) == "3.23187679176"
    assert as_cost("exp(x) - log(x + 1)").value(Real()) == 1
    assert as_cost("max(x, 3x - 2)").slopes(x * x / 2) == (1, 3)
    assert as_cost("x^3").value(2**x).decimal(8) == "18.930501"
    with pytest.raises(InputError, match=r"x = ≈1.414.*capacity is 1"):
        as_cost("1/(1 - x)").value(x)
    with pytest.raises(InputError, match="no value at x = 0"):
        as_cost("log(x)").value(Real())


@pytest.mark.parametrize(
    ("cost", "text"),
    [
        (as_cost(" 4*(x/20)^40\n+ 1"), "4*(x/20)^40 + 1"),
        (as_cost("max(x, 3x - 2)"), "max(x, 3x - 2)"),
        (as_cost(0.25), "1/4"),
        (as_cost(PIECES), "x if x <= 1 else 3*x^2"),
        (as_cost([{"upto": 0.5, "cost": 1}, {"cost": "2x"}]), "1 if x <= 1/2 else 2x"),
        (as_cost("max(x, 1)") + as_cost(PIECES), "x + 1 if x <= 1 else 3*x^2 + x"),
        (as_cost("(x/20)^4") / 3 - "x + 1", "1/3*((x/20)^4) - x - 1"),
        (2 * as_cost("0.5x + 1"), "x + 2"),
    ],
)
def test_the_text_keeps_the_typed_form_and_reads_back(cost, text):
    assert str(cost) == text
    assert as_cost(text) == cost


def test_a_form_that_grows_long_is_dropped():
    cost = as_cost("(x + 1)")
    for _ in range(50):
        cost *= 2
        assert as_cost(str(cost)) == cost
