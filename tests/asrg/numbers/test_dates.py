import pytest

from asrg import InputError
from asrg.numbers.dates import refuse_date


@pytest.mark.parametrize(
    "text",
    [
        *("1/2/2026", "01/02/26", "2026-01-02", "2026/1/2", "2-1-2026", "02.01.2026", "2. 1. 2026"),
        *(
            "2026-01-02 00:00:00",
            "01/02",
            "01.02",
            "2026-01",
            "2-Jan",
            "Jan-02",
            "02. Feb",
            "2-Jan-26",
        ),
    ],
)
def test_a_date_is_refused(text):
    with pytest.raises(InputError, match="looks like a date"):
        refuse_date(text)


@pytest.mark.parametrize("text", ["1/2", "1/2026", "5-3", "1/2/3", "100/3/7", "1.05", "x/2/10"])
def test_a_formula_is_no_date(text):
    assert refuse_date(text) is None
