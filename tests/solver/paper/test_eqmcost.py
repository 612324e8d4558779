from fractions import Fraction

import pytest

from benchmarks.links.games import game_of
from solver.arithmetic import floats
from solver.links import parallel_links
from solver.paper.eqmcost import eq_m_cost
from solver.paper.graphflow import PaperSetting
from solver.paper.smoothness import rising_costs


@pytest.mark.parametrize(
    ("demands", "sizes"), [([5], [1]), ([5, 2, 0.3], [1, 1, 1]), ([3, 0.3], [2, 4])]
)
def test_every_demand_is_met_within_its_tolerance(demands, sizes):
    network = parallel_links(game_of(["x + x^2", "9 + x"], [20]))
    setting = PaperSetting(rising_costs(network, Fraction(0), floats()), 500.0, 1e-9)
    found = eq_m_cost(setting, demands, sizes, ceiling=99.0, tolerance=1e-6, on_call=lambda: None)
    for k, demand in enumerate(demands):
        assert abs(found.demand(k) - demand) <= 2 ** (len(demands) - 1 - k) * 1e-6
