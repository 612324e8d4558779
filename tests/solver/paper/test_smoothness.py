import math
from fractions import Fraction

import pytest

from benchmarks.links.games import game_of
from solver.arithmetic import floats
from solver.links import parallel_links
from solver.paper.graphflow import PaperSetting
from solver.paper.smoothness import lambda_bound, psi_bound, rising_costs


def costs_of(costs, demand):
    return rising_costs(parallel_links(game_of(costs, [demand])), Fraction(1, 1000), floats())


def test_only_links_that_start_flat_get_a_slope():
    slopes = [cost.jet(1.0)[1] for cost in costs_of(["x", "x^2", 5], 2)]
    assert slopes == [1, 2.001, 0.001]


def test_lambda_is_the_symmetric_marginal_cost_rounded_up():
    # Three players of demand 2 load each link with 2, of which each owns a third.
    setting = PaperSetting(costs_of(["x", "x", "x"], 2), math.inf, 1e-12)
    assert 8 / 3 <= lambda_bound(setting, 3, 2.0, floats()) <= 2.67


@pytest.mark.parametrize(
    ("cost", "psi"), [("x/50", 50), ("x + 90", 92), ("x + x^5", 160), ("x/2 + x^2/100", 2)]
)
def test_psi(cost, psi):
    assert psi_bound(costs_of([cost], 2), [2.0], 2.0) == pytest.approx(psi)
