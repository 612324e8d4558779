from fractions import Fraction

from asrg import Real
from gadget.enumeration.inequalities import PieceEnd, UnusedPath, UsedPath


def test_only_a_used_path_needs_a_positive_slack():
    assert UsedPath("b", "P1", None).breach(Real()).evidence == "b has 0 on P1, a path in use"
    assert UnusedPath("b", "P1", None).breach(Real()) is None
    assert PieceEnd("e", 1, "above", Fraction(5), None).breach(Real()) is None


def test_a_near_miss_gets_the_digits_that_show_it():
    breach = PieceEnd("e", 2, "below", Fraction(599), None).breach(Real(Fraction(-1, 10**6)))
    assert breach.evidence == "e carries 598.999999, below its piece's start at 599"
