from gadget.search.on_totals import closing, narrowing
from gadget.search.visits import Next
from tests.gadget.answers import bridge
from tests.gadget.search.visiting import visit_to


def test_gentle_costs_close_the_first_case_and_steep_ones_do_not():
    assert closing.close_by_gentle_costs(visit_to("quadratic-bridge")) is Next.DONE
    assert closing.close_by_gentle_costs(visit_to("blackboard")) is Next.TACTIC


def test_a_steep_game_with_one_equilibrium_closes_once_it_is_narrow():
    visit = visit_to(bridge(["x^9 + x", "x + 2", "x^9 + 1", "x + 2", "x^9 + x"], 1, 2))
    assert closing.close_by_derivatives(visit) is Next.TACTIC
    for _ in range(3):
        narrowing.narrow_round_equilibrium(visit)
    assert closing.close_by_derivatives(visit) is Next.DONE
    assert visit.outcome.steps[-1]["rule"] in ("monotone", "box")


def test_an_attempt_on_a_case_with_several_equilibria_fails_and_changes_nothing():
    visit = visit_to("blackboard")
    narrowing.narrow_round_equilibrium(visit)
    before = visit.case.copy()
    assert closing.attempt(visit, visit.known).closing is None
    assert visit.case == before
