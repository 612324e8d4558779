from flint import fmpq

from gadget.optimum.margins import RAMP, Smoothed
from tests.gadget.answers import links
from tests.gadget.optimum.problems import problem


def prices(cost, *totals):
    smoothed = Smoothed(problem(links([cost, "1"], 3)), fmpq(3, 4))
    return [float(smoothed.at([fmpq(x), fmpq(0)]).prices[0]) for x in totals]


def test_a_ramp_leads_from_the_left_marginal_cost_to_the_right_one():
    assert prices("max(x, 3*x - 2)", 1 - RAMP, 1, 1 + RAMP) == [2, 3, 4]


def test_beyond_the_wall_a_queue_stays_finite_and_keeps_rising():
    assert prices("1/(2 - x)", 1, fmpq(3, 2), 2, 3) == [2, 8, 30, 110]
