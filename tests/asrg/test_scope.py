import pytest

import asrg
from asrg.scope import audit_takes, is_plain_parallel, surely_has_equilibrium, way_round


def links(*costs):
    edges = [asrg.Edge(k, "s", "t", cost) for k, cost in enumerate(costs)]
    return asrg.Game(edges, [asrg.Player("p", "s", "t", 3)])


def detour(cost):
    edges = [
        asrg.Edge("a", "s", "t", cost),
        asrg.Edge("b", "s", "u", 1),
        asrg.Edge("c", "u", "t", 1),
    ]
    return asrg.Game(edges, [asrg.Player("p", "s", "t", 1)])


@pytest.mark.parametrize(
    ("game", "advice"),
    [
        (links("exp(x)", "x"), "`asrg solve` takes"),
        (detour("x^1.5"), "`asrg solve` takes"),
        (detour("x^2"), "`asrg audit` takes"),
        (asrg.Game([("s", "u", "1/(1 - x)"), ("u", "t", 1)], [("s", "t", 2)]), "besides"),
    ],
)
def test_advice_names_a_command_that_takes_the_game(game, advice):
    assert way_round(game).startswith(advice)


def test_existence_is_claimed_only_without_a_pole_in_reach():
    assert surely_has_equilibrium(links("1/(4 - x)", "x"))
    assert not surely_has_equilibrium(links("1/(3 - x)", "x"))


@pytest.mark.parametrize(
    "game",
    [
        links("exp(x)", "x"),
        links("max(x, 2x - 1)", "1/(4 - x)"),
        detour("1/(2 - x)"),
        detour("x^1.5"),
        asrg.Game([asrg.Edge(1, "s", "t", "x", {"p": "2x"})], [("p", "s", "t", 1)]),
    ],
)
def test_the_scope_is_that_of_the_methods(game):
    def takes(method):
        try:
            method(game)
        except asrg.InputError:
            return False
        return True

    assert audit_takes(game) == takes(asrg.audit)
    assert is_plain_parallel(game) == isinstance(asrg.solve(game), asrg.Solution)
