from fractions import Fraction

import pytest

from asrg import Game, InputError, Player, sweep
from gadget.search.varying import Variation

QUEUE = Game([("s", "t", "1/(c - x)")], [("p", "s", "t", 1)], parameters={"c": 3})


def test_a_fleet_keeps_its_proportions_and_the_game_its_other_features():
    fleet = Player("f", trips=[("s", "t", 1), ("s", "u", 3)], nonatomic=True)
    edges = [("s", "t", "x"), ("s", "u", "K*x")]
    game = Game(edges, [fleet], zones=["u"], parameters={"K": 2})
    half = Player("f", trips=[("s", "t", 0.5), ("s", "u", 1.5)], nonatomic=True)
    varied = Variation(game, "f", None)(Fraction(2))
    assert varied == Game(game.edges, [half], zones=["u"])
    assert varied.parameters == {"K": 2}


def test_a_parameter_may_be_negative_and_brackets_a_change():
    edges = [("s", "t", "x"), ("s", "t", "K + 2"), ("s", "t", "K + 2")]
    game = Game(edges, [("p", "s", "t", 1)], parameters={"K": 0})
    result = sweep(game, parameter="K", low=-1, high=2, samples=2, resolution=1)
    (change,) = result.changes
    assert (change.before, change.after) == ("infinite", 1)
    assert change.low < 0 <= change.high
    assert (result.samples[0].value, result.player, result.to_dict()["parameter"]) == (
        -1,
        None,
        "K",
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"parameter": "c", "low": 1, "high": 2}, "at c = 1: .*capacit"),
        ({"parameter": "c", "low": 3, "high": 2}, "range of c: it needs low < high"),
        ({"parameter": "K", "low": 2, "high": 3}, "no parameter 'K'; it has c"),
        ({"parameter": "c", "player": "p", "low": 2, "high": 3}, "either"),
        ({"low": 2, "high": 3}, "either"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        sweep(QUEUE, **options)
