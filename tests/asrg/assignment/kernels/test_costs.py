from fractions import Fraction

import numpy
import pytest
from flint import arb

from asrg.assignment.curves import PaidCost, tabulated
from asrg.assignment.kernels.arrays import Loads
from asrg.assignment.kernels.costs import update_all
from asrg.costs.cost import as_cost
from asrg.costs.enclosure import enclose
from asrg.costs.expression import derivative


def jet(cost, x):
    loads = Loads(numpy.array([x]), numpy.zeros((1, 3)))
    update_all(tabulated([PaidCost(0, as_cost(cost), Fraction(0))], Fraction(99)), loads)
    return loads.jets[0].tolist()


@pytest.mark.parametrize(
    "cost",
    ["7", "1 + 2x^4", "1 + x + x^3", "(x/2)^900", "x/(3 - x)", "x^1.5*exp(x)", "x - log(1 + x)"],
)
def test_a_jet_agrees_with_ball_arithmetic(cost):
    expression = as_cost(cost).pieces[0].expression
    exact = [expression, derivative(expression), derivative(derivative(expression))]
    assert jet(cost, 2.25) == pytest.approx([float(enclose(e, arb(2.25))) for e in exact], 1e-12)


def test_the_slope_climbs_a_ramp_across_a_kink_and_the_value_does_not():
    jets = [jet("max(x, 3x - 2)", x) for x in (0.5, 1.0, 2.0)]
    assert [value for value, *_ in jets] == [0.5, 1, 4]
    assert [slope for _, slope, _ in jets] == [1, 2, 3]
