from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import solver
from asrg import UndecidedError
from benchmarks.links.games import game_of, plain_game
from benchmarks.links.stress import faults_of_hard_game, faults_of_planted_game


@pytest.mark.parametrize("seed", [*range(50), 99, 164, 178, 205, 229, 324, 477, 933])
def test_hard_games_agree_with_twice_the_digits(seed):
    assert faults_of_hard_game(seed) == []


@pytest.mark.parametrize("seed", [*range(10), 237])
def test_planted_equilibria_with_exact_ties(seed):
    assert faults_of_planted_game(seed) == []


def test_25_orders_of_magnitude_keep_their_significant_digits():
    solution = solver.solve(game_of(["1e-12 x", "1e13 x"], ["1e12", "1e-13"]), digits=40)
    for player, demand in ("p0", Fraction(10**12)), ("p1", Fraction(1, 10**13)):
        true = demand / (10**25 + 1)
        assert abs(Fraction(solution.flows[player]["l1"]) / true - 1) < 1e-39


def test_demand_just_below_capacity():
    solution = solver.solve(game_of(["1/(1 - x)", "1/(1 - x)"], [2 - Fraction(2, 10**40)]))
    assert solution.marginal_costs["p0"] == Decimal("1e80")


def test_a_pole_just_past_the_demand():
    solution = solver.solve(game_of(["1/(1 - x)"], [1 - Fraction(1, 10**40)]))
    assert solution.marginal_costs["p0"] == Decimal("1e80")


def test_a_load_within_a_thousand_digits_of_its_pole():
    solution = solver.solve(game_of(["1/(1 - x)", "x^1000"], [101]))
    assert solution.marginal_costs["p0"] == Decimal("1001e2000")


def test_two_links_that_are_all_but_constant():
    solution = solver.solve(game_of(["1 + x^1000", "1 + (2x)^1000"], ["0.1", "0.2"]))
    assert solution.edge_flows == {"l0": Decimal("0.2"), "l1": Decimal("0.1")}


def test_costs_that_no_fraction_could_hold():
    solution = solver.solve(game_of(["exp(x)"], ["1e12"]), digits=10)
    with mpmath.workdps(40):
        true = mpmath.nstr((1 + 10**12) * mpmath.exp(10**12), 10)
    assert solution.marginal_costs["p0"] == Decimal(true)


def test_a_double_exponential_beside_a_tame_link():
    solution = solver.solve(game_of(["exp(exp(x))", "x"], ["1e12"]), digits=4)
    assert 3 < solution.edge_flows["l0"] < 4


def test_costs_that_no_decimal_could_hold():
    with pytest.raises(UndecidedError, match="beyond the range"):
        solver.solve(game_of(["exp(x)"], ["1e20"]))


def test_equal_constants_written_differently_are_undecided(monkeypatch):
    monkeypatch.setattr(solver.certified.newton, "MAX_GUARD_BITS", 500)
    with pytest.raises(UndecidedError, match="written differently"):
        solver.solve(game_of(["log(4)", "2*log(2)"], [1]))


def test_an_easy_game_takes_few_passes():
    calls = []
    solver.solve(plain_game(100, 100), flows=False, progress=lambda *call: calls.append(call))
    assert len(calls) < 35
