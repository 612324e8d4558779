from fractions import Fraction

import pytest

from asrg import UndecidedError
from asrg.costs.cost import as_cost
from gadget.verification.prices import is_overloaded, price


def test_rational_values_stay_fractions():
    assert price(as_cost("1/(3 - x)"), Fraction(1)) == (Fraction(1, 2), Fraction(1, 4))
    assert price(as_cost("x^1.5"), Fraction(4)) == (8, 3)


def test_equal_irrational_terms_cancel():
    value, slope = price(as_cost("exp(2x) + 1"), Fraction(1))
    assert (2 * value - slope).to_fraction() == 2
    assert value.decimal(8) == "8.3890561"


def test_the_capacity_itself_is_an_overload():
    queue = as_cost("1/(3 - x)")
    assert [is_overloaded(queue, Fraction(load)) for load in (2, 3, 4)] == [False, True, True]


def test_an_astronomical_cost_is_undecided():
    with pytest.raises(UndecidedError, match="too large"):
        price(as_cost("exp(x)"), Fraction(10**30))[0].sign()
