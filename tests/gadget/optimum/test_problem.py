from flint import fmpq

from tests.gadget.answers import links, named
from tests.gadget.optimum.problems import problem


def test_players_with_the_same_choices_are_one_leg_even_on_a_kink():
    own = problem(links(["max(x, 3*x - 2)", "2"], 1, 2, 3))
    assert [leg.demand for leg in own.part.legs] == [6]
    assert (own.leg_of, len(own.part.costs), own.is_convex) == ([0, 0, 0], 2, True)


def test_own_costs_keep_players_apart():
    own = problem(named("own-costs"))
    assert (own.leg_of, own.is_convex) == ([0, 1], False)


def test_a_flow_at_a_capacity_has_no_cost():
    own = problem(links(["1/(2 - x)", "1"], 3))
    assert own.cost([{(0,): fmpq(1), (1,): fmpq(2)}]) == 3
    assert own.cost([{(0,): fmpq(2), (1,): fmpq(1)}]) is None
