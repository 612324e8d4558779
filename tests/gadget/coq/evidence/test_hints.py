import re

from flint import fmpq, fmpq_poly

from gadget.coq.evidence.hints import hint, squares

X = fmpq_poly([0, 1])


def test_a_repeated_root_is_taken_out():
    assert squares([(X - 1) ** 2 * (X + 2), X + 5]) == "[([(-1); 1], [2; 1])]"


def test_the_tangent_touches_where_the_polynomial_is_least():
    text = hint([X**30 - 30 * X + 30], fmpq(0), fmpq(3))
    top, bottom = map(int, re.match(r"\(Hint \((\d+)#(\d+)\)", text).groups())
    assert abs(fmpq(top, bottom) - 1) < fmpq(1, 10**8)
