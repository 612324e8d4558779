"""The search on totals: games that a search on supports cannot finish, and the wider model."""

import json
from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError, Player, audit
from benchmarks.audit.networks import grid, meshed
from tests.gadget.answers import audited, bridge, links, named, network, rules_of, t_with


def steps_of(result):
    return [step for part in json.loads(result.certificate)["parts"] for step in part["proof"]]


def identical(costs, count, demand):
    edges = [Edge(f"e{k}", "s", "t", cost) for k, cost in enumerate(costs)]
    return Game(edges, [Player("p", "s", "t", demand, count=count)])


@pytest.mark.parametrize("name", ["meshed-T", "crowded-T"])
def test_gentle_edges_and_small_players_add_few_cases(name):
    result = audited(name)
    assert result.count == 3
    assert len(result.certificate) < 10**6
    assert sum(step["rule"] == "sign" for step in steps_of(result)) < 200


@pytest.mark.parametrize(("players", "degree"), [(6, 4), (3, 6), (2, 8)])
def test_a_steep_grid_needs_no_support(players, degree):
    result = audit(grid(players, 4, degree))
    assert result.count == 1
    assert "curve" not in rules_of(result)


def test_t_keeps_its_three_equilibria_among_a_hundred_edges():
    # Errors of sampling add up over the edges, and each of the 50 ways carries little.
    assert audit(meshed(100)).count == 3


@pytest.mark.parametrize("seed", [5, 7])
def test_a_very_steep_grid_is_settled_on_totals_alone(seed):
    result = audit(grid(3, 5, 12, seed))
    assert result.count == 1
    assert "curve" not in rules_of(result)


def test_an_edge_that_nobody_uses_takes_few_stretches():
    result = audit(grid(3, 6, 6))
    first = next(step for step in steps_of(result) if step["rule"] == "gap")
    assert min(map(len, first["edges"])) <= 3


def test_identical_players_share_one_leg():
    result = audited("steep-identical")
    ((players, _),) = json.loads(result.certificate)["parts"][0]["copies"][0]["legs"]
    flows = [
        {e: f.decimal(30) for e, f in own.items()} for own in result.equilibria[0].flows.values()
    ]
    assert (result.count, len(players), flows) == (1, 8, flows[:1] * 8)


@pytest.mark.parametrize(
    ("costs", "demand", "status", "on_first"),
    [
        (["x", "1"], "1/100", "complete", Fraction(1, 101)),
        (["x", "1", "2"], "1/20", "complete", Fraction(1, 101)),
        (["x", "1", "1"], "1/20", "infinite", Fraction(1, 101)),
        (["max(x, 3*x - 2)", "1.02"], "1/50", "infinite", Fraction(1, 100)),
    ],
)
def test_many_identical_players(costs, demand, status, on_first):
    result = audit(identical(costs, 100, demand))
    assert (result.status, result.equilibria[0].flow("p_100", "e0")) == (status, on_first)


@pytest.mark.parametrize("offset", ["0", "1e-30", "-1e-30", "1e-60"])
@pytest.mark.parametrize(("degree", "demands"), [(8, (1, 2)), (12, (1, "1/3", 3))])
def test_ties_and_near_ties_on_a_steep_bridge(offset, degree, demands):
    steep = f"x^{degree}"
    costs = [f"{steep} + 1", f"{steep} + 1 + ({offset})", steep]
    result = audit(bridge([*costs, costs[1], costs[0]], *demands))
    assert result.count == 1
    assert abs(float(result.equilibria[0].edge_flows["e2"])) < 1e-20


def test_a_steep_edge_that_ties_with_a_free_one_stays_empty():
    result = audit(network("su su su ut st", ["x^8", "0", "2*x", "x^10 + x", "x^8"], 2, 1, "1/2"))
    assert (result.count, result.equilibria[0].edge_flows["e0"]) == (1, 0)


@pytest.mark.parametrize(
    ("demand", "count"), [("2399.49", 1), ("2399.51", 3), ("2430.8", 3), ("2430.82", 1)]
)
def test_both_sides_of_each_end_of_the_window_of_t(demand, count):
    assert audit(t_with(demand)).count == count


@pytest.mark.parametrize(
    ("name", "player", "edge", "flow"),
    [
        ("kink-single", "p", "a", "1"),
        ("kink-pieces", "p1", "l1", "9/8"),
        ("own-costs", "p", "a", "2"),
        ("own-costs", "q", "a", "1/6"),
        ("allowed-edges", "q", "a", "1/4"),
        ("forwarding", "p", "c12", "1/4"),
        ("forwarding", "q", "c21", "1/4"),
    ],
)
def test_the_wider_reference_games(name, player, edge, flow):
    (found,) = audited(name).equilibria
    assert (audited(name).count, found.flow(player, edge)) == (1, Fraction(flow))


def test_the_kinked_t_has_three_rational_equilibria():
    assert [each.flow("b", "e1").to_fraction() for each in audited("kinked-T").equilibria] == [
        Fraction(41667114931523500, 83336960627111),
        Fraction(164986016743712255, 314776113605458),
        Fraction(581846817380206669, 1077540371888978),
    ]


def test_a_continuum_on_a_kink():
    result = audited("kink-continuum")
    ends = [each.flow("p", "a") for each in result.equilibria]
    assert (result.status, ends[0] != ends[1]) == ("infinite", True)
    assert all(Fraction(1, 3) <= flow <= Fraction(2, 3) for flow in ends)


def test_a_continuum_on_a_kink_whose_points_are_irrational():
    result = audit(links(["max(x, 5*x - 4)", "x^2 + 1", "x + 1"], 1, "5/4"))
    assert (result.status, result.equilibria[0].rational) == ("infinite", False)
    assert [each.edge_flows["e0"] for each in result.equilibria] == [1, 1]


def test_a_double_pole_within_reach_on_a_network():
    costs = ["x/2 + 1", "x", "1/(3 - x)", "2*x", "1/(3 - x)^2"]
    result = audit(network("su su ut ut st", costs, 3, "1/2"))
    assert (result.count, json.loads(result.certificate)["capacities"]) == (
        1,
        {"e2": "3", "e4": "3"},
    )


def test_a_forced_player_pays_its_own_cost():
    edges = [Edge("a", "s", "t", "x", {"p": "3*x"}), Edge("b", "s", "t", "x")]
    game = Game(edges, [Player("p", "s", "t", 1, ["a"]), Player("q", "s", "t", 1)])
    assert audit(game).equilibria[0].costs["p"] == Fraction(15, 4)


def test_own_costs_with_different_capacities_are_refused():
    edges = [Edge("a", "s", "t", "1/(2 - x)", {"q": "1/(3 - x)"}), Edge("b", "s", "t", "x")]
    with pytest.raises(InputError, match=r"edge 'a'.*capacit"):
        audit(Game(edges, [Player("p", "s", "t", 2), Player("q", "s", "t", 2)]))


def test_progress_names_its_stage():
    seen = []
    audit(named("single-T"), progress=seen.append)
    assert seen[-1].stage == "checking the proof"


def test_one_player_on_many_kinks_between_curved_costs():
    edges = [
        Edge(e.id, e.source, e.target, f"{1 + k % 5} + (x/9)^4 + max(0, x - {3 + k % 4})")
        for k, e in enumerate(grid(1, 5, 1).edges)
    ]
    result = audit(Game(edges, [Player("p", "s", "t", 18)]))
    totals = result.equilibria[0].edge_flows
    assert (result.count, result.equilibria[0].rational) == (1, None)
    assert any(round(totals[e.id], 25) == 3 + k % 4 for k, e in enumerate(edges))


@pytest.mark.parametrize("name", ["blackboard", "trunks-3"])
def test_polynomial_games_need_few_splits(name):
    result = audited(name)
    splits = [step["polynomial"] for step in steps_of(result) if step["rule"] == "sign"]
    assert (result.count, len(result.certificate) < 10**6) == (3, True)
    assert len(splits) < 15
