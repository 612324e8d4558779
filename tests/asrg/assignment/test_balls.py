from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import asrg
from asrg import Edge, Game, Player, UndecidedError
from asrg.assignment import balls
from certificates.core.proofs.routes import Strategy, own_costs_by_player

ROOT = Game([("a", "s", "t", "x^1.5"), ("b", "s", "t", "exp(x)")], [("p", "s", "t", 2)])


def flow_regrets(game, flows):
    own_costs = own_costs_by_player(checked := balls.ball_game(game))
    return balls.ball_regrets(checked, [Strategy([p], own_costs[p], f) for p, f in flows.items()])


@pytest.mark.parametrize("bits", [512, 12])
def test_the_bounds_hold_the_true_values_at_any_precision(bits, monkeypatch):
    monkeypatch.setattr(balls, "_BITS", bits)
    (account,) = flow_regrets(ROOT, {"p": {"a": Fraction(1, 3), "b": Fraction(5, 3)}}).accounts
    with mpmath.workdps(60):
        a, b = mpmath.mpf(1) / 3, mpmath.mpf(5) / 3
        regret = Fraction(str(b * ((1 + b) * mpmath.exp(b) - 2.5 * a**1.5)))
        cost = Fraction(str(a**2.5 + b * mpmath.exp(b)))
    assert regret <= account.regret <= regret + (5 if bits == 12 else Fraction(1, 10**25))
    assert account.cost - account.rounding <= cost <= account.cost


def test_other_costs_say_that_they_rest_on_balls():
    result = asrg.solve(Game(ROOT.edges, [Player("p", "s", "t", 2, nonatomic=True)]))
    assert result.converged
    assert result.certificate is None
    assert result.to_dict()["proved_by"] == "ball arithmetic"
    assert "ball arithmetic" in result.notes[0]


def test_a_queue_that_others_fill_is_closed_to_its_owner():
    shared = Edge("a", "s", "t", "x", {"p": "1/(1 - x)"})
    game = Game([shared, ("b", "s", "t", 6)], [("p", "s", "t", 1), ("q", "s", "t", 2)])
    result = asrg.solve(game)
    assert result.converged
    assert result.flows == {"p": {"b": Decimal(1)}, "q": {"a": Decimal(2)}}
    with pytest.raises(UndecidedError, match="capacity of edge 'a'"):
        flow_regrets(game, {"p": {"a": Fraction(1)}, "q": {"a": Fraction(2)}})
