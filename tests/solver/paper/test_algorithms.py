from fractions import Fraction

import pytest

import solver
from asrg import InputError, UndecidedError
from benchmarks.links.games import flat_then, game_of, plain_game

GAMES = [
    plain_game(2, 3),
    game_of(["x^2", "x^4 + 1", 2], ["1/3", 2, 0]),
    game_of([flat_then(1, 1, "u^2"), 3, 3], [1, 4]),
    game_of(["x", "1e6 x"], ["1e-9", 1]),
]


@pytest.mark.parametrize("method", ["players", "types"])
@pytest.mark.parametrize("epsilon", [Fraction(100), Fraction(1, 10**4)])
@pytest.mark.parametrize("game", GAMES)
def test_the_result_is_an_epsilon_equilibrium(game, epsilon, method):
    flow = solver.epsilon_equilibrium(game, epsilon, method=method)
    loads = {edge.id: sum(own.get(edge.id, 0) for own in flow.values()) for edge in game.edges}
    for player in game.players:
        own = flow[player.id]
        assert sum(own.values()) == player.demand
        marginals = {
            e.id: e.cost.value(loads[e.id]) + own.get(e.id, 0) * e.cost.slope(loads[e.id])
            for e in game.edges
        }
        assert all(
            f > 0 and marginals[e] <= min(marginals.values()) + epsilon for e, f in own.items()
        )


@pytest.mark.parametrize("method", ["players", "types"])
@pytest.mark.parametrize("costs", [["1/(2 - x)", "1/(3 - x)"], ["x^1.5", "exp(x)"]])
def test_other_costs_agree_with_the_default_method(costs, method):
    game = game_of(costs, [3, 1])
    assert solver.solve(game, digits=4, method=method).flows == solver.solve(game, digits=4).flows


def test_beyond_floats():
    solution = solver.solve(game_of(["x", "2x"], [1, 2, 3]), digits=25, method="types")
    assert str(solution.flows["p0"]["l1"]) == "0." + "3" * 25


def test_nothing_is_returned_that_fails_the_check(monkeypatch):
    monkeypatch.setattr(
        solver.paper.algorithms, "restore_demands", lambda *_: [[Fraction(1), Fraction(0)]]
    )
    with pytest.raises(UndecidedError):
        solver.epsilon_equilibrium(game_of(["x", "x"], [1]), "0.1")


@pytest.mark.parametrize(
    ("method", "size", "digits"),
    [
        ("players", 8, 5),
        ("players", 3, 60),
        ("types", 8, 5),
        ("types", 200, 1),
        ("types", 1, 10**5),
    ],
)
def test_a_hopeless_size_is_refused(method, size, digits):
    with pytest.raises(InputError, match=r"exponential.*'newton'"):
        solver.solve(plain_game(size, size), digits=digits, method=method)


def test_progress_runs_up_to_its_estimate():
    calls = []
    solver.solve(plain_game(3, 2), digits=4, method="players", progress=lambda *c: calls.append(c))
    (_, estimate), (done, total) = calls[0], calls[-1]
    assert len(calls) > 3
    assert calls == sorted(calls, key=lambda call: call[0])
    assert estimate / 10 < done == total <= estimate


@pytest.mark.parametrize("options", [{"epsilon": 0}, {"epsilon": 1, "method": "newton"}])
def test_bad_options(options):
    with pytest.raises(InputError):
        solver.epsilon_equilibrium(plain_game(1, 1), **options)
