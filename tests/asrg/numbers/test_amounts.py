from fractions import Fraction

import pytest

from asrg.numbers.amounts import amount_text


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (Fraction(500), "500"),
        (Fraction(-1, 4), "-0.25"),
        (Fraction(1, 3), "1/3"),
        (Fraction(1, 3 * 10**20), "about 3.3333333e-21"),
    ],
)
def test_only_a_rounded_amount_says_about(amount, text):
    assert amount_text(amount) == text
