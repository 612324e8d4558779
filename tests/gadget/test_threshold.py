from fractions import Fraction

import pytest

from asrg import InputError, trunk_game
from tests.gadget.answers import named


@pytest.mark.parametrize(("players", "degree"), [(2, 8), (3, 6), (4, 5), (6, 4)])
def test_the_examples_are_the_least_steep_degrees(players, degree):
    assert trunk_game(players, degree) == named(f"trunks-{players}")


def constant_of(game):
    return next(edge for edge in game.edges if edge.id == "s1-in").cost.value(0)


@pytest.mark.parametrize("players", [2, 3, 4, 5, 6, 9, 40])
@pytest.mark.parametrize("degree", [1, 3, 4, 5, 6, 7, 8, 30])
def test_the_detour_pays_on_some_range_exactly_beyond_the_threshold(players, degree):
    constant = constant_of(trunk_game(players, degree))

    def excess(y):
        x = 1 + y
        return constant + x**degree + degree * x ** (degree - 1) * (4 * y / (players - 1) - 1 + y)

    assert excess(Fraction(0)) > 0 < excess(Fraction(1))
    pays = any(excess(Fraction(k, 200)) < 0 for k in range(200))
    assert pays == (degree * (players - 1) > 3 * players + 1)


def test_a_constant_can_be_given():
    assert constant_of(trunk_game(2, 8, constant="7.2")) == Fraction(36, 5)


@pytest.mark.parametrize(("players", "degree"), [(1, 8), (2, 0), (2.5, 8), (2, "8"), (2, True)])
def test_other_sizes_are_refused(players, degree):
    with pytest.raises(InputError, match="whole number"):
        trunk_game(players, degree)
