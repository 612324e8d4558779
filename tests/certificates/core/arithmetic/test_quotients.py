from fractions import Fraction

from certificates.core.arithmetic.quotients import Quotient
from certificates.core.arithmetic.univariate import make


def test_a_derivative_is_bounded_close_to_a_pole():
    bend = Quotient(make([1]), make([2, -1])).slope.slope  # Of 1/(2 - x), which is 2/(2 - x)^3.
    low, high = Fraction("1.999"), Fraction("1.99901")
    least, most = bend.enclose(low, high)
    true = [2 / (2 - x) ** 3 for x in (low, high)]
    assert (
        true[0] * Fraction(9, 10) < least <= true[0] < true[1] <= most < true[1] * Fraction(11, 10)
    )
