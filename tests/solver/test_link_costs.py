from fractions import Fraction

import pytest
from flint import arb, ctx

from asrg.costs.enclosure import enclose
from asrg.costs.expression import derivative
from asrg.costs.parser import parse_expression
from asrg.numbers.rationals import to_fmpq
from benchmarks.links.games import flat_then, game_of
from solver.arithmetic import balls, floats, multiprecision
from solver.link_costs import LinkCurve, formula
from solver.links import parallel_links


def curve_of(cost, demand, arithmetic):
    return LinkCurve(parallel_links(game_of([cost, "x"], [demand])).links[0], arithmetic)


@pytest.mark.parametrize(
    "text", ["7", "2 + x^2 - x^3 + 5x^9", "x^1.5 * exp(x^2)", "x/(3 - x)^2 - log(2 - x) + 2^0.5"]
)
@pytest.mark.parametrize("origin", [Fraction(0), Fraction(1, 3)])
def test_jets_match_symbolic_derivatives(text, origin):
    expression, t = parse_expression(text), Fraction(3, 4)
    with ctx.workprec(200):
        for order in range(3):
            true = enclose(expression, arb(to_fmpq(origin + t)))
            for arithmetic in balls(), multiprecision(200):
                jet = formula(parse_expression(text), origin, arithmetic)(arithmetic.rational(t))
                assert abs(arb(jet[order]) - true) < 1e-50
            expression = derivative(expression)


def test_an_expanded_power_keeps_its_digits_near_its_start():
    assert curve_of(flat_then(0, 1, "u^50"), 5, floats())(2.0**-10).level == 2.0**-500


def test_floats_hold_a_load_next_to_a_pole():
    assert curve_of("1/(1 - x)", 5, floats())(1e100).level == pytest.approx(1e100)


def test_a_cost_that_turns_concave_past_the_demand_is_continued_convexly():
    curve = curve_of("3x^2 - x^3", 1, floats())
    assert curve(1.0).slope < curve(2.0).slope < curve(9.0).slope
    assert curve(1 + 1e-9).level == pytest.approx(2)


def test_a_ball_across_a_breakpoint_holds_both_pieces():
    cost = [{"upto": 1, "cost": "x"}, {"cost": "x + 100(x - 1)^2"}]
    level = curve_of(cost, 5, balls())(arb(1, 0.5)).level
    assert level.contains(0.5)
    assert level.contains(26.5)
