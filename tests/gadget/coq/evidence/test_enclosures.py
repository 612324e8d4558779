import pytest
from flint import fmpq

from asrg import UndecidedError
from gadget.coq.evidence.enclosures import enclosed_solution
from tests.gadget.coq.games import layout_of, links


def near(costs, *flows):
    ((placed, copy),) = layout_of(links(costs, [2])).copies
    rough = {(0, copy.edges.index(e)): (fmpq(f, 10), fmpq(f, 10)) for e, f in enumerate(flows)}
    solution = enclosed_solution(placed, rough)
    return [solution.range(f"f0.{copy.edges.index(e)}") for e in range(len(flows))]


def test_the_bounds_hold_the_root():
    (low, high), _, unused = near(["x^2", "2", "x + 5"], 8, 12, 0)
    assert 3 * low**2 < 2 < 3 * high**2
    assert high - low < fmpq(1, 10**30)
    assert unused == (0, 0)


@pytest.mark.parametrize(
    ("costs", "flows"),
    [(["x^2", "x^2", "x + 3"], (9, 11, 0)), (["x^2", "2", "x + 1"], (8, 12, 0))],
    ids=["tie", "no equilibrium"],
)
def test_a_slack_that_may_be_negative_is_refused(costs, flows):
    with pytest.raises(UndecidedError, match="tie"):
        near(costs, *flows)
