import pytest
from flint import fmpq

from asrg import Edge, Game
from gadget.optimum.floors import whole_box
from tests.gadget.answers import links, network
from tests.gadget.optimum.problems import planned

HUGE = 10**40 + 7


@pytest.mark.parametrize(
    ("game", "least"),
    [
        (links([f"{HUGE}*x", "x"], 1), fmpq(HUGE, HUGE + 1)),
        (links(["x^2", "4*x^2"], 3), 12),
        (links(["x^4 + 1", "1"], 1), 1),
        (links(["max(x, 3*x - 2)", "3"], 2), 4),
        (network("su ut st", ["max(x, 3*x - 2)", "max(x, 2*x - 1)", "5"], 2), 7),
        (links(["1/(2 - x)", "1/(2 - x)"], 3), 6),
        (links(["max(0, x - 1)", "max(0, x - 2)"], 3), 0),
    ],
)
def test_a_rational_optimum_is_found_exactly(game, least):
    own, plan = planned(game)
    assert plan.cost == least == plan.floor(own, whole_box(own)).value


def test_an_optimum_on_a_kink_that_one_player_does_not_pay():
    kinked = Edge("e1", "s", "t", "max(x, 4x - 4.5)", costs={"p1": "0"})
    _, plan = planned(Game([kinked, ("e2", "s", "t", "x")], [("s", "t", 1), ("s", "t", 2)]))
    assert plan.cost == 3
