from asrg import Edge, Player
from gadget import builtin_game
from reduction.building.template import template_of
from tests.reduction.instances import (
    altered,
    listed,
    proved,
    template,
)

TEN_EDGES = [f"e{k}" for k in range(1, 11)]


def test_connectors_replace_the_edges_that_lead_p_and_q_in_and_out():
    own = template("repaired-G")
    assert [edge.id for edge in own.edges] == TEN_EDGES
    assert own.crossing == (Player("p", "a", "a2", 100), Player("q", "c", "c2", 100))
    assert own.fixed_costs == (0, 0)
    assert own.dearest == max(each.costs["b"] for each in proved("repaired-G").equilibria())


def test_a_shared_edge_stays_and_what_is_idle_goes():
    game = altered(
        builtin_game("repaired-G"),
        edges=[Edge("dead", "t", "nowhere", "x")],
        players=[Player("rider", "sp", "a", 1), Player("idle", "s", "t", 0)],
    )
    own = template_of(listed(game))
    assert [edge.id for edge in own.edges] == [*TEN_EDGES, "p_in"]
    assert [player.id for player in own.local] == ["b", "r", "rider"]
    assert own.fixed_costs == (100 * 101, 0)


def test_an_irrational_most_is_a_short_decimal():
    most = max(each.costs["r1"] for each in proved("polynomial-G").equilibria())
    units = template("polynomial-G").dearest * 10**4
    assert units.denominator == 1
    assert units - 1 < most * 10**4 < units
