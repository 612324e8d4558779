from dataclasses import replace

import pytest

from gadget.kkt.piecewise import curve_of
from reduction.coq.gadgets import NotCoveredError
from reduction.coq.general import model_theorem, size_theorem
from tests.reduction.coq.exports import repaired
from tests.reduction.instances import altered, built


def test_the_sizes_are_those_of_reduce():
    game = built([3, 5, 9])
    assert "12n + 4 edges and 2n + 2 players" in size_theorem(repaired()).words
    assert (len(game.edges), len(game.players)) == (12 * 3 + 4, 2 * 3 + 2)


@pytest.mark.parametrize(
    ("cost", "lack"),
    [
        ("670", "strictly increasing"),
        ([{"upto": 10**5, "cost": "x"}, {"cost": "2*x - 100000"}], "differentiable"),
        ("x + x^2 - x^3/10^9", "convex"),
    ],
)
def test_a_cost_must_be_valid_beyond_the_flows_too(cost, lack):
    gadget = repaired()
    game = altered(gadget.layout.game, costs={"e2": cost})
    layout = replace(gadget.layout, game=game, curves=[curve_of(e.id, e.cost) for e in game.edges])
    with pytest.raises(NotCoveredError, match=f"e2. is not {lack}"):
        model_theorem(replace(gadget, layout=layout))
