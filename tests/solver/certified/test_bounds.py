from decimal import Decimal
from fractions import Fraction

import pytest

import solver
from benchmarks.links.games import flat_then, game_of

SHORT, LONG = flat_then(1, 1, "u^2"), flat_then(1, 2, "u^3")


def test_tied_constant_links_give_one_equilibrium_of_many():
    solution = solver.solve(game_of(["x", 1, 1], [1, 2]), digits=4)
    assert solution.unique is False
    assert solution.to_dict()["flows"]["p1"] == {"l0": "0.3333", "l1": "0.8333", "l2": "0.8333"}
    assert "not unique" in solution.notes[0]


@pytest.mark.parametrize(
    ("costs", "demands", "unique"),
    [
        (["x", 1, 1], ["0.4"], True),
        (["x", 1, 1], ["0.5"], None),
        (["x", 1, 1], [Fraction(1, 2) + Fraction(1, 10**100)], False),
        (["x", 1, 2, 2], [5], True),
        (["x", 1, f"1 + 1/{10**200}"], [5], True),
        (["exp(1)", "exp(1)"], [5], False),
        ([SHORT, LONG], [2], False),
        ([SHORT, LONG], [3], True),
        ([SHORT, LONG], [1, 2], False),
        ([SHORT, LONG], [1, 3], True),
        ([SHORT, LONG, "x"], [1, "8/3"], None),
    ],
)
def test_uniqueness(costs, demands, unique):
    assert solver.solve(game_of(costs, demands)).unique is unique


def test_flat_links_that_are_just_full_share_by_width():
    solution = solver.solve(game_of([SHORT, LONG, "x"], [1, "8/3"]), digits=4)
    assert solution.to_dict()["flows"]["p0"] == {"l0": "0.2222", "l1": "0.4444", "l2": "0.3333"}


def test_a_flat_link_past_its_flat_part():
    # At a load of 2 the link costs 2 and has slope 2.
    solution = solver.solve(game_of([SHORT], ["0.5", "1.5"]))
    assert solution.marginal_costs == {"p0": 3, "p1": 5}


@pytest.mark.parametrize("free", [0, flat_then(0, 3, "u^2")])
def test_a_free_link_takes_everything(free):
    solution = solver.solve(game_of([free, "x"], [1, 2]))
    assert solution.flows == {"p0": {"l0": 1}, "p1": {"l0": 2}}
    assert (solution.total_cost, solution.cost_ratio, solution.borderline) == (0, 1, ())


def test_a_constant_link_keeps_out_a_link_that_starts_at_its_cost():
    solution = solver.solve(game_of(["1/3", "1/3 + x^2"], [1]))
    assert (solution.edge_flows["l1"], solution.borderline) == (0, ())


def test_costs_are_flows_times_levels():
    solution = solver.solve(game_of(["x", "2 + x", 5], [1, 9]))
    levels = {"l0": solution.edge_flows["l0"], "l1": 2 + solution.edge_flows["l1"], "l2": 5}
    for player, own in solution.flows.items():
        paid = sum(flow * levels[edge] for edge, flow in own.items())
        assert abs(paid - solution.costs[player]) < Decimal("1e-24")


def test_a_load_held_exactly_at_a_breakpoint_by_a_constant_link():
    bent = [{"upto": "1/3", "cost": "x"}, {"cost": "x + (x - 1/3)^1.5"}]
    solution = solver.solve(game_of([bent, "2/3"], [1]), digits=5)
    assert solution.edge_flows["l0"] == Decimal("0.33333")
