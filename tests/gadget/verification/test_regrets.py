from decimal import Decimal

import pytest

import gadget
from asrg import Game, Player, solve

PIGOU = Game(
    [("road", "s", "t", "x"), ("ferry", "s", "t", 1)], [Player("a", "s", "t", 0.5, count=2)]
)


def both(flow):
    return {"a_1": flow, "a_2": flow}


FLOATS = both({"road": 1 / 3, "ferry": 1 / 6})


def test_each_player_has_a_regret_and_all_have_a_gap():
    result = gadget.verify(PIGOU, both({"road": 0.5}))
    assert result.regret == {"a_1": Decimal("0.25"), "a_2": Decimal("0.25")}
    assert result.to_dict()["relative_gap"] == "0.334"


def test_floats_have_their_gap_and_pass_when_it_is_allowed():
    result = gadget.verify(PIGOU, FLOATS)
    assert result.equilibrium is False
    assert 0 < result.relative_gap < 1e-15
    assert gadget.verify(PIGOU, FLOATS, gap=1e-12).approximate
    assert not gadget.verify(PIGOU, FLOATS, gap=1e-20)


def test_missing_flow_does_not_pass_for_a_small_gap():
    assert gadget.verify(PIGOU, {"a_1": {"road": 0.1}}, gap=0.5).regret is None
    short = gadget.verify(PIGOU, both({"road": 1 / 3, "ferry": 0.16666}), gap=1e-9)
    assert short.equilibrium is False
    assert short.relative_gap > 1e-6


def test_a_full_queue_has_no_bound():
    game = Game([("a", "s", "t", "1/(1 - x)"), ("b", "s", "t", 5)], [("p", "s", "t", 1)])
    assert gadget.verify(game, {"p": {"a": 1}}).relative_gap is None


@pytest.mark.parametrize("cost", ["max(x, 3x - 2)", "x^1.5"])
def test_the_gap_that_solve_reaches_is_confirmed_also_at_a_kink(cost):
    edges = [("a", "a", "m", 1), ("road", "m", "t", cost), ("ferry", "m", "t", 3)]
    game = Game(edges, [Player("p", trips=[("a", "t", "7/3"), ("m", "t", 1)])])
    result = gadget.verify(game, solve(game))
    assert result.equilibrium
    assert result.relative_gap <= 1e-10


def test_a_solution_on_parallel_links_passes_within_its_error_bound():
    solution = solve(PIGOU, digits=6)
    assert gadget.verify(PIGOU, solution).approximate
    dearer = Game([("road", "s", "t", "2x"), PIGOU.edges[1]], PIGOU.declared_players)
    assert gadget.verify(dearer, solution).equilibrium is False
