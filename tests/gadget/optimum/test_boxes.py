from flint import fmpq

from asrg import Edge, Game, Player
from asrg.workers.deadline import NEVER, Deadline
from gadget.optimum.boxes import branch
from gadget.optimum.planning import plan_from
from tests.gadget.optimum.problems import planned, problem


def game(first, second):
    edges = [
        Edge(name, "s", "t", common, costs={"q": own})
        for name, (common, own) in zip("ab", (first, second), strict=True)
    ]
    return Game(edges, [Player("p", "s", "t", 1), Player("q", "s", "t", 1)])


def floor_of(tree):
    return min(node.floor.value for node in tree.depth_first() if not node.halves)


def test_a_local_optimum_gives_way_to_the_least():
    own = problem(game(("x", "x + 1"), ("x + 1", "x")))
    stuck = plan_from(
        own, [{own.part.legs[i].curves[1 - i : 2 - i]: fmpq(1)} for i in (0, 1)], Deadline(0, 0)
    )
    plan, tree = branch(own, stuck, NEVER)
    assert (stuck.cost, plan.cost, floor_of(tree)) == (4, 2, 2)


def test_splits_narrow_the_bounds_where_two_costs_share_an_edge(monkeypatch):
    monkeypatch.setattr("gadget.optimum.boxes._MOST_SPLITS", 25)
    own, start = planned(game(("x", "3*x/2"), ("3", "4")))
    plan, tree = branch(own, start, NEVER)
    assert 0 <= 4 * (plan.cost - floor_of(tree)) < plan.cost - tree.floor.value
