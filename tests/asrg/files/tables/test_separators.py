import pytest

from asrg import InputError
from asrg.files.tables.separators import marks_shown, with_decimal_points


@pytest.mark.parametrize(
    ("cell", "neighbours", "plain"),
    [
        ("0,125x + 1234,567", [], "0.125x + 1234.567"),
        ("1.234,5", [], "1234.5"),
        ("1,234,567", [], "1234567"),
        ("1\u202f234,5", [], "1234.5"),
        ("1'234'567.5", [], "1234567.5"),
        ("1,5E+03", [], "1.5E+03"),
        ("1,234", ["0,5"], "1.234"),
        ("1,234", ["2,000.5"], "1234"),
        ("1.234", ["2.000,5"], "1234"),
    ],
)
def test_clear_numbers(cell, neighbours, plain):
    assert with_decimal_points(cell, marks_shown(neighbours)) == plain


@pytest.mark.parametrize("neighbours", [[], ["2,000"], ["0.5"], ["0,5", "1,000,000"]])
def test_an_unclear_number_is_refused_with_both_readings(neighbours):
    with pytest.raises(InputError, match=r"write 1234 if .* or 1,2340 if"):
        with_decimal_points("1,234", marks_shown(neighbours))
