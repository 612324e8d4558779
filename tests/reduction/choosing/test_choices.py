from fractions import Fraction
from math import isqrt

import pytest
from flint import arb, ctx, fmpq_poly

from asrg import Real, UndecidedError
from asrg.numbers.reals import at_root, enclosed
from asrg.numbers.roots import real_roots
from asrg.workers.deadline import NEVER
from reduction.choosing.choices import choose


def root_of(square):
    return at_root(fmpq_poly([0, 1]), real_roots(fmpq_poly([-square, 0, 1]))[1])


def ball_round_root_of(square):
    def enclosure(bits):
        with ctx.workprec(bits):
            return arb(square).sqrt()

    return enclosed(enclosure)


def rational(value):
    return Real(Fraction(value))


@pytest.mark.parametrize("root", [root_of, ball_round_root_of])
def test_a_margin_of_1e_minus_300_decides(root):
    unit = 10**300
    below = Fraction(isqrt(2 * unit**2), unit)
    slots = [[{0: root(2), 1: rational(0)}, {0: rational(0), 1: rational(2)}]]
    assert choose(slots, [below, Fraction(1)], NEVER).choice is None
    assert choose(slots, [below + Fraction(1, unit), Fraction(1)], NEVER).choice == (0,)


def test_a_near_miss_does_not_hide_a_true_choice():
    below = Fraction(isqrt(2 * 10**200), 10**100)
    slots = [[{0: root_of(2) - below + 1, 1: rational(0)}, {0: rational(1), 1: rational(1)}]]
    assert choose(slots, [Fraction(1), Fraction(1)], NEVER).choice == (1,)


def test_irrational_costs_of_different_fields_may_tie_with_the_budget():
    slots = [[{0: root_of(2) * 2}, {0: rational(9)}], [{0: 5 - root_of(8)}]]
    assert choose(slots, [Fraction(5)], NEVER).choice == (0, 0)
    assert choose(slots, [5 - Fraction(1, 10**400)], NEVER).choice is None


def test_a_tie_between_enclosures_is_undecided_unless_another_choice_is_clear():
    slots = [
        [{0: ball_round_root_of(2), 1: rational(0)}, {0: rational(0), 1: rational(2)}],
        [{0: 5 - ball_round_root_of(2)}],
    ]
    with pytest.raises(UndecidedError):
        choose(slots, [Fraction(5), Fraction(1)], NEVER)
    assert choose(slots, [Fraction(5), Fraction(2)], NEVER).choice == (1, 0)


def test_a_player_whom_an_option_leaves_out_pays_nothing_there():
    assert choose([[{0: rational(3)}, {}]], [Fraction(1)], NEVER).choice == (1,)
