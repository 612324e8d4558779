from flint import fmpq

from gadget.search.on_totals import relaxing
from gadget.search.on_totals.state import totals_at
from gadget.search.visits import Next
from tests.gadget.search.visiting import visit_to


def blackboard(*ranges):
    """Return a visit with these ranges, in thousandths, on the steep edges, and its relaxation."""
    visit = visit_to("blackboard", known=False)
    for e, (low, high) in zip((4, 5, 6), ranges, strict=True):
        visit.case.narrow(f"x{e}", ">", fmpq(low, 1000))
        visit.case.narrow(f"x{e}", "<", fmpq(high, 1000))
    relaxing.solve_relaxation(visit)
    return visit


def test_a_case_far_from_the_equilibria_is_refuted():
    visit = blackboard((900, 950), (900, 1100), (900, 1100))
    assert relaxing.refute_by_relaxation(visit) is Next.DONE
    assert [step["rule"] for step in visit.outcome.steps] == ["gap"]


def test_a_case_with_an_equilibrium_is_not_refuted_but_gives_it_up():
    visit = blackboard((1015, 1022), (1015, 1022), (1020, 1027))
    assert relaxing.refute_by_relaxation(visit) is Next.TACTIC
    assert relaxing.locate_equilibrium(visit) is Next.ROUND
    assert round(float(totals_at(visit.known)[4]), 6) == 1.018678


def test_newton_is_not_started_twice_at_one_scale():
    visit = blackboard((1015, 1022), (1015, 1022), (1020, 1027))
    assert [relaxing.locate_once(visit, visit.solution) for _ in range(2)] == [True, False]
    visit.outcome.points.clear()
    assert not relaxing.locate_once(visit, visit.solution)
