from decimal import Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx

import solver
from asrg import UndecidedError
from asrg.numbers.reals import decimal_text
from benchmarks.links.games import game_of
from solver.certified.report import rounded


@pytest.mark.parametrize("digits", [1, 2, 7, 30])
@pytest.mark.parametrize("demand", ["1/3", "0.99999949", "2e40/3", "1e-9/7", "500"])
def test_the_bound_covers_the_rounding_and_little_more(demand, digits):
    game = game_of(["x"], [demand])
    data, true = solver.solve(game, digits=digits).to_dict(), game.players[0].demand
    assert data["edge_flows"]["l0"] == decimal_text(true, digits)
    error = abs(Fraction(data["marginal_costs"]["p0"]) - 2 * true)
    assert error <= Fraction(data["error_bound"]) <= 12 * true / 10**digits


def test_rounding_far_from_one():
    with ctx.workprec(100):
        assert rounded(arb(10) ** -(10**9) * 2 / 3, 3) == Decimal("6.67e-1000000001")


def test_an_undefined_ball_is_not_printed_as_zero():
    with pytest.raises(UndecidedError):
        rounded(arb("nan"), 3)
