from asrg import Edge, Game, Player
from gadget.search.on_totals import closing, small_flows
from gadget.search.on_totals.state import Attempt
from gadget.search.visits import Next
from tests.gadget.answers import links
from tests.gadget.search.visiting import totals_by_checker, totals_of, visit_to


def shared_road(bypass):
    """Return a large and a small player, who each choose between one road and an own bypass."""
    costs = {"st": "x/100", "As": "x/100", "tB": "1", "AB": "x/20", "Ss": "x", "tZ": "x"}
    edges = [Edge(ends, *ends, cost) for ends, cost in (costs | {"SZ": bypass}).items()]
    return Game(edges, [Player("large", "A", "B", 100), Player("small", "S", "Z", "1/2")])


def lifted(game):
    visit = visit_to(game)
    visit.attempt = Attempt(visit.case.copy(), [], None, lacks_only_signs=True)
    return visit, small_flows.close_by_lifting(visit)


def test_one_lift_for_each_path_closes_the_case():
    visit, wanted = lifted(shared_road("2*x + 1/2"))
    assert wanted is Next.DONE
    assert visit.outcome.steps.pop()["rule"] == "box"
    assert 0 < sum(step["rule"] == "gap" for step in visit.outcome.steps) <= 4
    assert not visit.case.undecided_pairs()
    assert totals_of(visit.case) == totals_by_checker(visit)


def test_a_flow_that_is_zero_is_not_lifted():
    visit, wanted = lifted(shared_road("2*x + 50"))
    assert wanted is Next.TACTIC
    assert visit.case.undecided_pairs()
    assert not closing.attempt(visit, visit.known).lacks_only_signs


def test_nothing_is_done_if_all_edges_are_shared():
    visit, wanted = lifted(links(["x", "2*x + 1"], 3, 4))
    assert (wanted, visit.outcome.steps) == (Next.TACTIC, [])
