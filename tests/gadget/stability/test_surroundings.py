import pytest

from asrg.numbers.precision import working_precision
from gadget import audit
from gadget.search.results import product_of
from gadget.stability.surroundings import Surroundings
from tests.gadget.answers import audited, links


@pytest.fixture(autouse=True)
def precision():
    with working_precision(256):
        yield


def around(result, position=0):
    return Surroundings(product_of(result).points[0][position])


@pytest.mark.parametrize(("constant", "edges"), [("2", [0, 1]), ("2 + 1e-30", [0])])
def test_an_unused_edge_is_tight_just_at_a_tie(constant, edges):
    near = around(audit(links(["x", f"x + {constant}"], 1)))
    assert [e for _, e in near.tight] == edges
    assert [near.is_used((0, e)) for e in (0, 1)] == [True, False]


def test_a_total_at_a_breakpoint_has_both_sides():
    assert [len(own) for own in around(audited("paper-T"), 2).sides] == [1, 1, 1, 1, 1, 2]


def test_the_rates_of_identical_players():
    """Each of the two has 1 on a link, so L = x^2 + (f/2) 2x at x = f = 2."""
    near = around(audit(links(["x^2", "x^2"], 2, 2)))
    assert near.rates((0, 0), near.sides[0][0]) == (6, 2)
