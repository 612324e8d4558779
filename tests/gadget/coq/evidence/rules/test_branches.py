from fractions import Fraction

from gadget.coq.evidence.rules.branches import first_branch
from tests.gadget.coq.games import layout_of, links


def start():
    return first_branch(layout_of(links(["x^2", "1"], [1])).parts[0])


def test_prices_follow_a_load_that_a_split_narrows():
    _, halves = start().split("n", {"x0": "1", "1": "-1/2"})
    assert [half.steps[-1] for half in halves] == ["Reprice 0"] * 2
    assert [half.case.range("x0") for half in halves] == [(0, Fraction(1, 2)), (Fraction(1, 2), 1)]


def test_only_a_flow_that_is_positive_has_no_slack():
    _, (zero, positive) = start().split("n", {"f0.1": "1"})
    assert not any(step.startswith("Complement") for step in zero.steps)
    assert positive.steps == ["Complement 0 1 true (Once 1 n1 Nil)"]


def test_a_split_outside_the_range_proves_no_bound_and_leaves_an_empty_case():
    _, (below, above) = start().split("n", {"x0": "1", "1": "-2"})
    assert (below.steps, below.clash()) == ([], None)
    assert above.clash() == "Empty (Once 1 x0_high (Once 1 x0_low Nil))"
