import json
from fractions import Fraction

import pytest

from asrg import UndecidedError
from certificates import check
from reduction import decide
from tests.reduction.instances import game_of

FLAT = ["s t 1", "s t 1"]


def grounds(decision):
    assert check(decision.certificate, game=decision.game).answer is False
    return json.loads(decision.certificate)["corollary"]["proof"]["parts"]


@pytest.mark.parametrize(
    ("edges", "players", "cost"),
    [
        ([*FLAT, "s t x"], ["a s t 2"], "7/4"),
        ([*FLAT, "s t x^2/3"], ["a s t 2"], "4/3"),
        ([*FLAT, "s t x"], ["a s t 2", "b s t 2"], "17/9"),
        ([*FLAT, "t u x^2", "t u x^2"], ["a s u 2", "b t u 2"], "10"),
        ([*FLAT, "s t x^2/2"], ["a s t 2", "b s t 2"], "7/4"),
    ],
    ids=["affine", "one player", "two players", "a curved part beside it", "quadratic"],
)
def test_a_continuum_whose_equilibria_cost_the_same_is_decided(edges, players, cost):
    game = game_of(edges, players)
    yes, no = (decide(game, bound=Fraction(cost) - gap) for gap in (0, Fraction(1, 10**30)))
    assert (yes.answer, yes.count, yes.witness.costs["a"]) == (True, None, Fraction(cost))
    assert check(yes.certificate).answer is True
    assert set(grounds(no)) == {"alike"}
    assert "infinitely many" in no.reason


def test_a_steep_continuum_is_decided_only_when_there_is_no_doubt():
    game = game_of([*FLAT, "s t x^8/5 + 1/2"], ["a s t 2", "b s t 2"])
    no, open_, yes = (decide(game, bound=bound) for bound in ("0.999", 1, 2))
    assert (grounds(no), open_.answer, yes.answer) == (["least"], None, True)


def test_a_steep_part_beside_a_continuum_is_audited_on_its_own():
    """A unit of flow costs 1 on each of the two stages."""
    game = game_of([*FLAT, "t u x^8", "t u x^8"], ["a s u 3/2", "b t u 1/2"])
    assert grounds(decide(game, bound="2.999")) == ["alike", "listed"]
    assert decide(game, bound=3).answer is True


def test_cheapest_paths_settle_a_no_without_any_equilibrium(monkeypatch):
    def unfinished(*_):
        raise UndecidedError("the search gave up")

    monkeypatch.setattr("gadget.search.scheduling.Campaign.run", unfinished)
    game = game_of(["s u x + 1", "u t x + 5", "u t 3"], ["a s t 2", "b s u 1", "c s t 0"])
    assert grounds(decide(game, bound="13.9")) == ["least"]
    assert decide(game, bound=14).reason.startswith("the search gave up; no known equilibrium")
