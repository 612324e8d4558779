import random
from fractions import Fraction
from itertools import product

import networkx
import pytest

import gadget
from asrg import Edge, Game, Player, to_networkx

pytestmark = pytest.mark.filterwarnings("ignore:no player can use")


def crossing(straight, across):
    """The trips run from a to x and from b to y; the edges ay and bx balance every node too."""
    costs = {"ax": straight, "by": straight, "ay": across, "bx": across}
    edges = [(name, *name, cost) for name, cost in costs.items()]
    return Game(edges, [Player("p", trips=[("a", "x", 1), ("b", "y", 1)], nonatomic=True)])


@pytest.mark.parametrize("across", [0, 1, 2])
@pytest.mark.parametrize("options", [{}, {"tolerance": 0.01}, {"gap": 0.01}])
def test_flows_that_swap_the_targets_fail_though_they_are_conserved(across, options):
    game = crossing(1, across)
    assert gadget.verify(game, {"p": {"ax": 1, "by": 1}}, **options)
    assert gadget.verify(game, {"p": {"ay": 1, "bx": 1}}, **options).equilibrium is False
    assert gadget.verify(game, {"ay": 1, "bx": 1}, **options).equilibrium is False


def test_a_fleet_heeds_its_flow_over_all_its_trips():
    edges = [
        ("a", "a", "m", 0),
        ("b", "b", "m", 0),
        ("road", "m", "t", "x"),
        ("ferry", "m", "t", 1),
    ]
    game = Game(edges, [Player("p", trips=[("a", "t", "1/2"), ("b", "t", "1/2")])])

    def flow(road):
        return {"p": {"a": 0.5, "b": 0.5, "road": road, "ferry": 1 - road}}

    result = gadget.verify(game, flow(Fraction(1, 2)))
    assert (result.equilibrium, result.approximate) == (True, False)
    for error in Fraction(1, 6), Fraction(1, 10**100):
        assert gadget.verify(game, flow(Fraction(1, 2) + error)).equilibrium is False
    assert gadget.verify(game, flow(Fraction("0.501")), tolerance=0.002).approximate
    assert not gadget.verify(game, flow(Fraction("0.51")), tolerance=0.002)


def test_too_many_ties_leave_the_routing_unshown():
    edges = [(f"{k}{side}", k, k + 1, 1) for k in range(12) for side in "ab"]
    game = Game(edges, [Player("p", trips=[(0, 12, 2), (1, 12, 0)])])
    flows = {"p": {edge[0]: 1 for edge in edges}}
    result = gadget.verify(game, flows)
    assert (result.equilibrium, result.relative_gap) == (None, 0)
    assert "does not show that it routes each of its trips" in result.reason
    assert gadget.verify(game, flows, gap=1e-9).approximate


def random_case(rng):
    ends = [(0, 1), (1, 2), (2, 3), *((rng.randrange(4), rng.randrange(4)) for _ in range(4))]
    costs = ["0", "1", "2", "x", "max(x, 3x - 2)", "max(1, 2x - 3)"]
    edges = [
        Edge(f"e{k}", *pair, rng.choice(costs), toll=rng.choice([0, 0, 1]))
        for k, pair in enumerate(ends)
    ]
    game = Game(edges, [Player("p", trips=[(0, 3, 1), (1, 2, 1), (1, 3, 1)])])
    graph, options = to_networkx(game), []
    for source, target, _ in game.players[0].trips:
        options.append([*networkx.all_simple_edge_paths(graph, source, target)])
    flows = []
    for paths in product(*options):
        used = [edge for path in paths for *_, edge in path]
        flows.append({edge.id: Fraction(used.count(edge.id)) for edge in edges})
    return game, flows


def paid(game, flow):
    return sum(flow[e.id] * (e.cost.value(flow[e.id]) + e.toll) for e in game.edges)


def test_random_flows_agree_with_a_step_towards_each_other_routing():
    verdicts = []
    for seed in range(25):
        game, flows = random_case(rng := random.Random(seed))
        best = min(flows, key=lambda flow: paid(game, flow))
        for flow in best, rng.choice(flows):
            steps = (
                {e: flow[e] + (first[e] + second[e] - 2 * flow[e]) / 1000 for e in flow}
                for first, second in product(flows[:12], flows)
            )
            can_gain = any(paid(game, step) < paid(game, flow) for step in steps)
            result = gadget.verify(game, {"p": flow})
            assert result.equilibrium is not can_gain, seed
            assert Fraction(result.regret["p"]) >= paid(game, flow) - paid(game, best), seed
            verdicts.append(result.equilibrium)
    assert {*verdicts} == {True, False}
