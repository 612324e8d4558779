from fractions import Fraction

import pytest

from gadget.kkt.splitting import split
from reduction import decide
from reduction.deciding.continua import cost_floors
from tests.reduction.instances import game_of

FLAT = ["s t 1", "s t 1"]


def test_a_floor_is_the_cheapest_path_with_the_forced_flow_on_it():
    game = game_of(["s u x + 1", "u t x + 5", "u t 3"], ["a s t 2", "b s u 1", "c s t 0"])
    assert cost_floors(split(game)) == [2 * (4 + 3), 4, 0]


@pytest.mark.parametrize(
    ("edges", "players", "cost"),
    [
        ([*FLAT, "s t x"], ["a s t 2"], "7/4"),
        ([*FLAT, "s t x^2/3"], ["a s t 2"], "4/3"),
        ([*FLAT, "s t x"], ["a s t 2", "b s t 2"], "17/9"),
        ([*FLAT, "t u x^2", "t u x^2"], ["a s u 2", "b t u 2"], "10"),
    ],
    ids=["affine", "one player", "two players", "a curved part beside it"],
)
def test_a_continuum_whose_equilibria_cost_the_same_is_decided(edges, players, cost):
    game = game_of(edges, players)
    yes, no = (decide(game, bound=Fraction(cost) - gap) for gap in (0, Fraction(1, 10**30)))
    assert (yes.answer, yes.count, yes.witness.costs["a"]) == (True, None, Fraction(cost))
    assert no.answer is False
    assert "infinitely many" in no.reason


def test_any_other_continuum_is_decided_only_when_there_is_no_doubt():
    game = game_of([*FLAT, "s t x^2/2"], ["a s t 2", "b s t 2"])
    answers = [decide(game, bound=bound).answer for bound in (-1, 1, 2)]
    assert answers == [False, None, True]
