import pytest

from asrg import UndecidedError
from asrg.numbers.reals import at_root
from gadget.algebra.ideals import groebner_basis, real_solutions, ring_of

RING = ring_of("xy")
X, Y = RING.gens()


def solve(*equations):
    found = real_solutions(RING, groebner_basis(RING, equations))
    return {s and tuple(at_root(value, s.root).decimal(3) for value in s.values) for s in found}


def test_an_ideal_that_is_not_radical():
    assert solve(X**2, X * Y, Y**2) == {("0", "0")}
    assert solve((X**2 - 2) ** 2, (Y - X) ** 2) == {("1.41", "1.41"), ("-1.41", "-1.41")}


def test_forms_that_do_not_separate_the_roots():
    # Neither x nor x + 2y tells these points apart, and no unknown's polynomial factors.
    assert solve(X**2 - 8, Y**2 - 2) == {
        (x, y) for x in ("2.83", "-2.83") for y in ("1.41", "-1.41")
    }


def test_no_real_solution():
    assert solve(X - 1, X - 2) == solve(X**2 + 1, Y) == set()


def test_a_curve_is_reported_beside_the_isolated_points():
    assert solve(X * (X - 1), X * (Y - 2)) == {None, ("1.00", "2.00")}
    assert solve() == {None}


def test_limits():
    with pytest.raises(UndecidedError, match="limits"):
        groebner_basis(RING, [X**3 * Y - Y - 1, X * Y**3 - X**2 - 3], (2, 100, 100))
