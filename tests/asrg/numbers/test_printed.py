from fractions import Fraction

import pytest

from asrg import InputError
from asrg.numbers.printed import from_exact_form, last_place, printed, printed_sum

SQUARE = ["-2", "0", "1"]


def test_an_exact_form_is_read_back():
    root = from_exact_form({"minimal_polynomial": SQUARE, "interval": ["-2", "0"]})
    assert root.decimal(5) == "-1.4142"
    assert from_exact_form(root.exact_form()) == root
    assert printed_sum(printed(Fraction("-1.4"), root), Fraction(2)).exact == root + 2


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"minimal_polynomial": SQUARE, "interval": ["-2", "2"]}, "holds 2 roots"),
        ({"minimal_polynomial": ["0"], "interval": ["-2", "2"]}, "holds 0 roots"),
        ({"minimal_polynomial": SQUARE}, "an 'interval'"),
    ],
)
def test_a_form_that_names_no_one_number_is_refused(form, message):
    with pytest.raises(InputError, match=message):
        from_exact_form(form)


def test_the_last_place_of_a_short_decimal_and_of_a_zero():
    assert (last_place("0.5", 3), last_place("0e-40", 3)) == (Fraction("1e-3"), Fraction("1e-40"))
