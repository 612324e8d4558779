import random

import sympy
from flint import fmpq, fmpq_poly

from asrg.numbers.roots import real_roots, round_down

X = fmpq_poly([0, 1])


def test_close_roots_do_not_merge():
    gap = fmpq(1, 10**200)
    assert len(real_roots((X - 1) ** 2 - 2 * gap)) == 2
    assert real_roots((X - 1) ** 2 + 2 * gap) == []
    first, second = real_roots((X**2 - 2) * (X**2 - 2 - gap))[2:]
    assert first.high < second.low


def test_repeated_roots_come_once():
    assert [root.low for root in real_roots((X - 3) ** 4 * X**2)] == [0, 3]


def test_roots_agree_with_sympy():
    draw = random.Random(0).randint
    for _ in range(40):
        coefficients = [*(draw(-9, 9) for _ in range(draw(1, 7))), draw(1, 9)]
        polynomial = sympy.Poly(coefficients[::-1], sympy.Symbol("x")).sqf_part()
        roots = real_roots(fmpq_poly(coefficients))
        assert len(roots) == polynomial.count_roots()
        for root in roots:
            assert (
                polynomial.count_roots(*(sympy.Rational(str(e)) for e in (root.low, root.high)))
                == 1
            )


def test_round_down_stays_within_the_step():
    for value in (fmpq(-22, 7), fmpq(10**40, 3), fmpq(1, 3 * 10**40)):
        step = abs(value) / 1000
        assert value - step <= round_down(value, step) <= value
