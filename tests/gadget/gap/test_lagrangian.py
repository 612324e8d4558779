import pytest
from flint import fmpq

from gadget.gap.lagrangian import extreme_total, relax
from gadget.search.on_totals.relaxing import samples_of
from gadget.search.on_totals.state import totals_at
from tests.gadget.answers import links
from tests.gadget.search.visiting import visit_to

GAME = links(["x", "2*x + 1"], 3, 4)  # The first link carries 44/9 in the equilibrium.


def samples(low, high):
    visit = visit_to(GAME)
    visit.case.narrow("x0", ">", fmpq(low))
    visit.case.narrow("x0", "<", fmpq(high))
    return samples_of(visit, visit.case, totals_at(visit.known))


@pytest.mark.parametrize("free_weights", [False, True])
def test_with_affine_costs_the_relaxation_is_exact(free_weights):
    solution = relax(samples(0, 7), free_weights=free_weights)
    assert abs(float(solution.totals[0]) - 44 / 9) < 0.02
    assert relax(samples(0, 4), free_weights=free_weights).value > 0


@pytest.mark.parametrize(("upper", "expected"), [(True, 4 / 9), (False, 5 / 9)])
def test_the_extreme_total_is_then_that_of_the_equilibrium(upper, expected):
    _, left = extreme_total(samples(4, 6), 0, upper=upper)
    assert expected - 0.02 < left < 1.25 * expected
