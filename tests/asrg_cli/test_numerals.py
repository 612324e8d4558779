from decimal import Decimal
from fractions import Fraction

import pytest

from asrg import Equilibrium, Real
from asrg_cli.numerals import exactly, numeral, telling_digits
from asrg_cli.pages.equilibria import equilibria_page


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Fraction(0), "0"),
        (Fraction(500), "500"),
        (Fraction(10**30), "1e+30"),
        (Real(Fraction(53252, 23)), "53252/23"),
        (Fraction(10**20 + 1, 10**20), "≈1.000000000"),
        (Decimal("0.25"), "≈0.25"),
        (Decimal("1.23456789012e-999999"), "≈1.234567890e-999999"),
    ],
)
def test_only_exact_numbers_go_unmarked(number, text):
    assert numeral(number) == text


def test_exactly_never_rounds():
    assert exactly(Fraction("2399.49800000000000000000001")) == "2399.49800000000000000000001"
    assert exactly(Fraction(1, 3 * 10**30)) == f"1/3{'0' * 30}"


def test_digits_rise_only_when_they_must():
    assert telling_digits([[Fraction(1)], [Fraction(2)]]) == 10
    assert 21 < telling_digits([[Fraction(1)], [1 + Fraction(1, 10**20)]]) < 26


def test_equilibria_that_are_very_close_look_different():
    flows = [Real(Fraction(1000, 7) + k * Fraction(1, 10**20)) for k in (1, 2)]
    table, *_ = equilibria_page([Equilibrium({"a": {"e": f}}, {"a": f}) for f in flows], None)
    assert table.rows[0][2] != table.rows[0][3]


def test_a_huge_table_keeps_the_rows_that_differ():
    common = {f"e{k}": Real(Fraction(1)) for k in range(500)}
    found = [Equilibrium({"a": common | {"z": Real(Fraction(k))}}, {"a": Real()}) for k in (1, 2)]
    _, _, _, remark, table = equilibria_page(found, None)
    assert "other 500 flows are alike" in remark
    assert table.rows == [["a", "z", "1", "2"]]
