import pytest

from gadget.search.on_totals import narrowing, relaxing
from gadget.search.visits import Next
from tests.gadget.answers import links
from tests.gadget.search.visiting import totals_by_checker, totals_of, visit_to


def test_gentle_costs_contract_round_their_equilibrium():
    visit = visit_to("quadratic-bridge")
    narrowing.narrow_round_equilibrium(visit)
    assert narrowing.repeat_if_contracting(visit) is Next.ROUND
    assert visit.known
    assert totals_of(visit.case) == totals_by_checker(visit)


def test_bounds_are_tightened_where_that_stalls_and_lose_no_equilibrium():
    visit = visit_to("blackboard")
    for _ in range(2):
        narrowing.narrow_round_equilibrium(visit)
    assert not visit.is_contracting
    before = float(visit.case.low["x6"])
    assert narrowing.tighten_round_equilibrium(visit) is Next.ROUND
    assert float(visit.case.low["x6"]) > (before + 1) / 2
    for e, greatest in zip((4, 5, 6), (1.0588, 1.0588, 1.0731), strict=True):
        low, high = map(float, visit.case.range(f"x{e}"))
        assert low <= 1 < greatest < high
    assert totals_of(visit.case) == totals_by_checker(visit)


def test_constant_costs_get_one_multiplier():
    visit = visit_to("blackboard")
    narrowing.narrow_round_equilibrium(visit)
    lengths = [{len(own) for *_, own in edge} for edge in visit.outcome.steps[0]["edges"]]
    assert lengths == [{1}] * 4 + [{14}] * 3 + [{1}]


@pytest.mark.filterwarnings("ignore:divide by zero")  # At the pole. A whole visit silences it.
@pytest.mark.parametrize("demand", [2, 5, 9])
def test_a_queue_that_is_nearly_full_is_kept_off_its_capacity(demand):
    visit = visit_to(links(["x^4 + max(0, x - 1)", "1/(2 - x)"], demand, "1/10", "1/7"))
    assert not visit.case.is_priced
    narrowing.narrow_round_equilibrium(visit)
    if not visit.case.is_priced:
        relaxing.solve_relaxation(visit)
        narrowing.narrow_by_relaxation(visit)
    assert (visit.case.is_priced, bool(visit.known)) == (True, True)
    assert totals_of(visit.case) == totals_by_checker(visit)
