import pytest

from asrg import Edge, Game, Player
from asrg.numbers.precision import working_precision
from gadget import audit
from gadget.search.results import product_of
from gadget.stability.monotone import is_monotone
from gadget.stability.surroundings import Surroundings
from tests.gadget.answers import audited, links


def monotone(result):
    with working_precision(256):
        return [is_monotone(Surroundings(point)) for point in product_of(result).points[0]]


def test_gentle_costs_need_no_jacobian():
    """The unused link ties, and has no slope at 0, so the Jacobian says nothing."""
    result = audit(links(["1", "1 + x^3"], 1, 2))
    assert monotone(result) == [True]
    assert result.equilibria[0].stable is True


def test_a_lone_player_may_sit_on_a_kink():
    assert monotone(audited("kink-single")) == [True]


def test_a_steep_edge_is_monotone_where_it_is_shared_evenly():
    assert monotone(audit(links(["x^20", "x^20"], 1, "1.1"))) == [True]
    assert monotone(audit(links(["x^20", "x^20"], 1, "0.01"))) == [False]


def test_a_player_who_keeps_off_an_edge_does_not_count():
    edges = [Edge("a", "s", "t", "x^20", {"q": "99 + x"}), Edge("b", "s", "t", "x^20", {"p": "99"})]
    assert monotone(audit(Game(edges, [Player(p, "s", "t", 1) for p in "pq"]))) == [True]


@pytest.mark.parametrize(("power", "wanted"), [(3, True), (4, True), (5, False)])
def test_a_small_crowd_beside_a_large_player(power, wanted):
    players = [Player("p", "s", "t", 1), Player("cars", "s", "t", "0.01", nonatomic=True)]
    edges = [Edge(name, "s", "t", f"x^{power}") for name in "ab"]
    assert monotone(audit(Game(edges, players))) == [wanted]


def test_no_saddle_is_monotone():
    assert monotone(audited("paper-T"))[1] is False
    assert monotone(audited("blackboard"))[1] is False
