import pytest

from certificates import RejectedError
from certificates.maxima import in_pieces


def test_only_the_crossings_of_the_leaders_remain():
    assert in_pieces("max(1,x,x^2/4, 0,x)") == [
        {"upto": "1", "cost": "1"},
        {"upto": "4", "cost": "x"},
        {"cost": "x^2/4"},
    ]


@pytest.mark.parametrize(
    "text", ["max(x^2, 2)", "max(x^3, 8)", "max(1, 1/(2 - x))", "max(1, x) + max(2, x)", "max(x)"]
)
def test_what_is_not_plain_is_refused(text):
    with pytest.raises(RejectedError):
        in_pieces(text)
