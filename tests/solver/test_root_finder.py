import math

import pytest

from solver.arithmetic import floats, multiprecision
from solver.root_finder import solve_increasing


def counted(function, target, arithmetic, start):
    points = []

    def recorded(y):
        points.append(y)
        return *function(y), y

    tolerance = target * arithmetic.unit
    return solve_increasing(recorded, target, arithmetic, start=start, tolerance=tolerance), points


def test_a_power_takes_a_step_or_two_from_anywhere():
    arithmetic = multiprecision(100)
    root, points = counted(
        lambda y: (y**1000, 1000 * y**999), arithmetic.two**-50_000, arithmetic, arithmetic.two
    )
    assert float(root) == pytest.approx(2.0**-50, rel=1e-15)
    assert len(points) <= 4


def test_a_function_on_which_newton_diverges():
    def step(y):
        return 2 + math.atan(1e6 * (y - 7)), 1e6 / (1 + 1e12 * (y - 7) ** 2)

    assert counted(step, 2.0, floats(), 1e-3)[0] == pytest.approx(7, rel=1e-14)


def test_a_root_at_the_end_of_its_bracket():
    arithmetic = multiprecision(1000)
    target, two = 6 - arithmetic.two**-900, arithmetic.two
    root = solve_increasing(
        lambda y: (y + y * y, 1 + 2 * y, y),
        target,
        arithmetic,
        start=two / 2,
        tolerance=0,
        high=two,
    )
    assert abs(root + root * root - target) < two**-990


def test_a_target_out_of_reach_ends_the_search():
    arithmetic = multiprecision(12)
    with pytest.raises(FloatingPointError):
        counted(lambda y: (1, 0), 2, arithmetic, arithmetic.two)
