import json
from fractions import Fraction

import pytest

from asrg import InputError
from gadget import builtin_game
from reduction import Counterexample, fitness
from reduction.building.fit import fitness_of, gadget_trade
from reduction.building.instance import compose
from tests.reduction.instances import (
    altered,
    crossed_gadget,
    listed,
    one_equilibrium_gadget,
    template,
)


def test_the_repaired_gadget_is_fit():
    result = template("repaired-G").fitness
    assert (result.fit, result.players, result.counterexample) == (True, ("p", "q"), None)
    assert json.loads(json.dumps(result.to_dict(digits=8)))["costs"] == {
        "f": ["300.00000", "80.000000"],
        "g": ["320.00000", "60.000000"],
        "h": ["313.70299", "68.706869"],
    }
    assert repr(result).startswith("<Fitness fit: ")
    assert "<th>h</th><td>≈313.70" in result._repr_html_()


def test_the_papers_gadget_gets_1_and_2_wrong():
    result = template("paper-G").fitness
    assert result.fit is False
    assert result.counterexample == Counterexample((1, 2), Fraction(3, 2), ("f", "h"))
    assert str(result).startswith("unfit: h lies 4.016435 below the line")
    assert result.to_dict()["counterexample"]["target"] == "3/2"


def test_the_slope_need_not_be_minus_one():
    game = altered(builtin_game("repaired-G"), costs={"e9": "0.004x + 0.2"}, demands={"q": 50})
    product = listed(game)
    result = fitness_of(product, gadget_trade(product))
    assert (result.fit, result.costs["f"], result.costs["g"]) == (True, (300, 40), (320, 30))


def test_a_users_gadget_is_audited():
    result = fitness(one_equilibrium_gadget())
    assert (result.fit, result.costs) == (False, {"f": (2, 2)})
    assert result.counterexample.weights == (1,)


def test_crossing_paths_are_unfit():
    result = fitness(crossed_gadget())
    assert result.fit is False
    assert "each other's targets" in result.reason


def test_an_unfinished_audit_is_undecided():
    result = fitness(one_equilibrium_gadget(), time_limit=1e-6)
    assert result.fit is None
    assert "time limit" in result.reason


def test_a_game_without_p_and_q_is_no_gadget():
    with pytest.raises(InputError, match="exactly two players"):
        fitness(builtin_game("paper-T"))


def test_the_polynomial_gadget_is_fit_and_needs_no_warning():
    result = template("polynomial-G").fitness
    assert (result.fit, result.players) == (True, ("p", "q"))
    assert (result.costs["f"], result.costs["g"]) == ((79, 4), (80, 1))
    assert not compose(template("polynomial-G"), (1, 2), Fraction(1)).warnings
