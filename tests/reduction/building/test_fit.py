import json
from fractions import Fraction

import pytest

from asrg import InputError
from asrg.files.documents import game_from_dict
from asrg.messages import quietly
from certificates import check
from gadget import builtin_game
from reduction import Counterexample, fitness, reduce
from reduction.building.fit import fitness_of, gadget_trade
from reduction.building.instance import compose
from tests.certificates.building import edited
from tests.certificates.road_forgeries import trip
from tests.reduction.instances import (
    altered,
    crossed_gadget,
    disguised,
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


@pytest.mark.parametrize("name", ["repaired-G", "renamed"])
def test_a_fit_gadget_has_a_certificate_and_an_unfit_one_none(name):
    game = builtin_game("repaired-G")
    game = disguised(game, seed=1) if name == "renamed" else game
    report = check(fitness(game).certificate, game=game, listed=0)
    assert (report.count, "It is fit for the reduction" in report.statement) == (3, True)
    assert fitness(one_equilibrium_gadget()).certificate is None


@pytest.mark.parametrize(("barred", "fit"), [("", False), ("idle", False), ("e8", True)])
def test_a_list_keeps_p_and_q_apart_only_if_it_bars_a_usable_edge(barred, fit):
    data = json.loads(json.dumps(builtin_game("repaired-G").to_dict()).replace('"tq"', '"tp"'))
    data["edges"].append({"id": "idle", "from": "far", "to": "away", "cost": "x"})
    data["players"][2]["edges"] = [edge["id"] for edge in data["edges"] if edge["id"] != barred]
    with quietly():
        product = listed(game_from_dict(data))
    assert fitness_of(product, gadget_trade(product)).fit is fit


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("edges/1/toll", "1", "edge 'e2': the reduction does not take tolls"),
        ("zones", ["s"], "node 's': the reduction does not take zones"),
        ("players/0/nonatomic", True, "'b': the reduction does not take nonatomic"),
        ("players/0", {"id": "b", "trips": [trip("st", "1"), trip("ut", "1")]}, "several trips"),
    ],
)
def test_a_gadget_outside_the_theorem_is_refused(path, value, cause):
    game = game_from_dict(edited(builtin_game("repaired-G").to_dict(), path, value))
    for method in (fitness, lambda gadget: reduce([1, 2], gadget=gadget)):
        with pytest.raises(InputError, match=cause):
            method(game)
