import copy
import pickle
from fractions import Fraction

import pytest

from asrg import InputError
from asrg.costs.cost import as_cost
from asrg.costs.parameters import amounts_summed, as_number, as_parameters, multiple, using


def test_a_cost_knows_its_parameters_and_prints_with_their_values():
    with using({"K": "7.05", "a": 2, "idle": 0}):
        cost = as_cost([{"upto": "a/2", "cost": "ax + K"}, {"cost": "3x + K - 1"}])
    assert cost == as_cost(str(cost)) == as_cost("max(2x + 7.05, 3x + 6.05)")
    assert dict(cost.parameters) == {"K": Fraction("7.05"), "a": 2}


def test_one_text_follows_the_values_in_force():
    for value in 1, 2:
        with using({"K": value}):
            assert as_cost("x + K") == as_cost("x") + value
    with pytest.raises(InputError, match="'K' is unknown"):
        as_cost("x + K")


def test_an_amount_keeps_its_formula():
    with using({"d": 3}):
        amount = amounts_summed([multiple(Fraction(1, 2), as_number("d - 1")), Fraction(2)])
    for same in amount, copy.deepcopy(amount), pickle.loads(pickle.dumps(amount)):
        assert (same, same.typed) == (3, "1/2*(d - 1) + 2")
    assert type(amount + 1) is Fraction


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("d*x", "only a cost may depend on x"),
        ("d + x - x", "only a cost"),
        ("sqrt(d)", "not known to be a rational"),
        ("1/(d - 3)", "divides by zero"),
        ("D", "the parameters are d"),
        ("2 - 1", "not a number"),
    ],
)
def test_an_amount_is_a_rational_number(text, cause):
    with using({"d": 3}), pytest.raises(InputError, match=cause):
        as_number(text)


@pytest.mark.parametrize(
    "name", ["x", "X", "e", "E2", "Max", "xe", "2a", "a b", "", "λ", "a" * 41, 1]
)
def test_names_that_a_formula_could_misread_are_refused(name):
    with pytest.raises(InputError, match=f"parameter '{name}'"):
        as_parameters({name: 1})
