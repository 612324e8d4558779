import doctest
import json
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import pytest

import solver
from asrg import Edge, Game, InputError, Player, UndecidedError, load_game
from benchmarks.links.games import game_of, plain_game

EXAMPLES = Path(__file__).parents[2] / "examples"


def assert_flows(solution, expected):
    for player, row in zip(solution.flows.values(), expected, strict=True):
        for edge, flow in zip(solution.edge_flows, row, strict=True):
            assert abs(Fraction(player.get(edge, 0)) - flow) <= Fraction(solution.error_bound)


@pytest.mark.parametrize("method", solver.METHODS)
def test_steep_links(method):
    solution = solver.solve(load_game(EXAMPLES / "steep-links.json"), digits=4, method=method)
    assert solution.method == method
    assert solution.to_dict()["flows"] == {
        "p1": {"l1": "152.5", "l2": "46.37", "l3": "1.127"},
        "p2": {"l2": "20.18", "l3": "0.7177"},
        "p3": {"l3": "0.1000"},
    }


def test_steep_links_to_the_reference_digits():
    solution = solver.solve(load_game(EXAMPLES / "steep-links.json"))
    flows = [flow for own in solution.flows.values() for flow in own.values()]
    reference = ["152.505808", "46.367111", "1.127080", "20.182302", "0.717698", "0.1"]
    assert all(abs(a - Decimal(b)) < Decimal("1e-6") for a, b in zip(flows, reference, strict=True))
    assert solution.support("p2") == ("l3", "l2")
    assert [each.players for each in solution.types] == [("p1",), ("p2",), ("p3",)]


def test_queues_meet_the_equilibrium_conditions():
    game = load_game(EXAMPLES / "queues.json")
    solution = solver.solve(game, digits=40)
    capacities = {edge.id: edge.cost.pieces[0].expression.base(Fraction(0)) for edge in game.edges}
    for player in game.players:
        own = {e: Fraction(flow) for e, flow in solution.flows[player.id].items()}
        assert abs(sum(own.values()) - player.demand) < 1e-35
        for e, capacity in capacities.items():
            delay = 1 / (capacity - Fraction(solution.edge_flows[e]))
            slack = delay + own.get(e, 0) * delay**2 - Fraction(solution.marginal_costs[player.id])
            assert abs(slack) < 1e-35 if e in own else slack > 0


@pytest.mark.parametrize(
    ("method", "n"), [("newton", 1), ("newton", 2), ("newton", 500), ("players", 2), ("types", 9)]
)
def test_pigou(method, n):
    solution = solver.solve(game_of(["x", 1], [Fraction(1, n)] * n), digits=5, method=method)
    assert_flows(solution, [[Fraction(1, n + 1), Fraction(1, n) - Fraction(1, n + 1)]] * n)
    road = Fraction(n, n + 1)
    assert float(solution.cost_ratio) == pytest.approx((road**2 + 1 - road) * 4 / 3, abs=1e-4)
    assert solution.social_optimum == Decimal("0.75")
    assert solution.error_bound < Decimal("1e-4")
    assert solution.unique


@pytest.mark.parametrize("method", solver.METHODS)
def test_affine_costs(method):
    # Each player's marginal cost is 1 + x + f on the first link and 2 + 2x + 2f on the second.
    solution = solver.solve(game_of(["1 + x", "2 + 2x"], [3, 6]), digits=6, method=method)
    assert_flows(solution, [[Fraction(k, 9) for k in row] for row in ((19, 8), (37, 17))])
    assert solution.error_bound < Decimal("1e-4")


@pytest.mark.parametrize(("method", "p"), [("newton", 1000), ("players", 2), ("types", 4)])
def test_powers_split_every_demand_alike(method, p):
    solution = solver.solve(game_of([f"x^{p}", f"(2x)^{p}"], [1, 2]), digits=6, method=method)
    assert_flows(solution, [[Fraction(2 * v, 3), Fraction(v, 3)] for v in (1, 2)])
    assert solution.edge_flows == {"l0": 2, "l1": 1}
    assert solution.cost_ratio == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_three_methods_agree(seed):
    game = plain_game(2 + seed % 2, 2 + seed % 3, seed)
    fine = solver.solve(game)
    for method in "players", "types":
        found = solver.solve(game, digits=5, method=method)
        rows = [[Fraction(own.get(e, 0)) for e in fine.edge_flows] for own in fine.flows.values()]
        assert_flows(found, rows)
        assert found.error_bound < Decimal("0.01")
        for player, marginal in fine.marginal_costs.items():
            assert abs(found.marginal_costs[player] - marginal) <= found.error_bound


def test_the_error_bound_of_a_paper_method_owns_up_to_a_poor_flow():
    game = game_of(["1 + x^60", "1 + (2x)^60"], ["0.3"])
    found = solver.solve(game, digits=4, method="players")
    assert Decimal("0.001") < abs(found.edge_flows["l0"] - Decimal("0.2")) <= found.error_bound


@pytest.mark.parametrize("method", solver.METHODS)
def test_unsorted_equal_and_zero_demands(method):
    solution = solver.solve(game_of(["x", "100 + x"], [1, 0, 3, 1]), digits=3, method=method)
    assert list(solution.marginal_costs.values()) == [6, 5, 8, 6]
    assert list(solution.costs.values()) == [5, 0, 15, 5]
    assert solution.edge_flows == {"l0": 5, "l1": 0}
    assert solution.flows["p1"] == {}
    assert solution.support("p1") == ()


@pytest.mark.parametrize("method", solver.METHODS)
def test_no_demand_at_all(method):
    solution = solver.solve(game_of(["3 + x", "2"], [0]), method=method, flows=False)
    assert (solution.marginal_costs["p0"], solution.total_cost, solution.cost_ratio) == (2, 0, 1)
    assert solution.flows is None


def test_global_precisions_are_neither_read_nor_changed():
    game = game_of(["exp(x)", "x^1.5"], [1, 2])
    usual = solver.solve(game, digits=60)
    with mpmath.workprec(7), flint.ctx.workprec(9):
        assert solver.solve(game, digits=60) == usual
        assert (mpmath.mp.prec, flint.ctx.prec) == (7, 9)


def test_more_digits_than_python_converts():
    text = json.dumps(solver.solve(game_of(["x", "2x"], [1]), digits=5000).to_dict())
    assert json.loads(text)["edge_flows"]["l1"] == "0." + "3" * 5000


def test_progress_counts_passes_and_may_stop_the_run():
    calls = []
    solver.solve(plain_game(3, 3), progress=lambda *call: calls.append(call))
    assert calls[:2] == [(1, None), (2, None)]

    def stop(done, total):
        raise UndecidedError("out of time")

    for method in solver.METHODS:
        with pytest.raises(UndecidedError, match="out of time"):
            solver.solve(plain_game(2, 2), method=method, progress=stop)


@pytest.mark.parametrize(
    "options",
    [{"digits": 0}, {"digits": 2.5}, {"digits": True}, {"digits": 10**9}, {"method": "x"}],
)
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        solver.solve(plain_game(1, 1), **options)


def test_docstring_example():
    assert doctest.testmod(solver.methods) == (0, 4)


def test_a_time_limit_changes_no_answer_and_ends_a_long_solve():
    game = Game([Edge(k, "s", "t", f"exp(x) + {k}*x") for k in range(9)], [Player(0, "s", "t", 9)])
    assert solver.solve(game, time_limit=100) == solver.solve(game)
    with pytest.raises(UndecidedError, match=r"time limit of 0\.2 s"):
        solver.solve(game, digits=100_000, time_limit=0.2)


def test_solves_in_threads_agree_and_leave_the_precision_as_found():
    game = Game([Edge(k, "s", "t", f"exp(x) + {k}*x") for k in range(3)], [Player(0, "s", "t", 9)])
    before, digits = flint.ctx.prec, [20, 500] * 4
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(lambda d: solver.solve(game, digits=d), digits))
    assert flint.ctx.prec == before
    assert results == [solver.solve(game, digits=d) for d in digits[:2]] * 4
