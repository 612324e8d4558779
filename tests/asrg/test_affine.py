import re
from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError
from asrg.affine import affine_rates
from asrg.costs.cost import as_cost

VALUES = {"K": 2, "a": 3}


def test_the_rates_give_the_game_at_any_value():
    cost = "a*(K + 1)*max(x, 2x - 1)/2 + x^a"
    edge = Edge("e", "s", "t", cost, {"p": "1/(99 - x) + K"}, toll="3K", parameters=VALUES)
    game = Game([edge, ("f", "s", "t", "a")], [("p", "s", "t", "10 - K/a")], parameters=VALUES)
    rates = affine_rates(game, "K")
    assert rates.costs == {("e", None): as_cost("3/2*max(x, 2x - 1)"), ("e", "p"): as_cost(1)}
    assert (rates.tolls, rates.demands) == ({"e": 3}, {("p", "s", "t"): Fraction(-1, 3)})
    assert game.with_parameters({"K": 7}).edges[0].cost == edge.cost + 5 * rates.costs["e", None]


@pytest.mark.parametrize(
    ("cost", "reason"),
    [
        ("K*(x + K)", "it is multiplied by itself"),
        ("x/(K + 1)", "it is in a divisor"),
        ("x^K", "it is in a power"),
        ("max(x, K)", "it is under max"),
        ("exp(K*x)", "it is under exp"),
        ("x if x <= K else x", "it moves the end of a piece"),
    ],
)
def test_any_other_use_is_refused_with_the_reason(cost, reason):
    game = Game([("e", "s", "t", cost)], [("p", "s", "t", 1)], parameters={"K": 2})
    with pytest.raises(InputError, match=f"edge 'e': .* not affine in K: {re.escape(reason)}"):
        affine_rates(game, "K")
