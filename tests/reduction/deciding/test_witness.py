from dataclasses import replace
from fractions import Fraction

import pytest

from asrg import UndecidedError
from gadget import verify
from gadget.equilibria.points import ExactPoint
from gadget.equilibria.product import Product
from reduction.deadline import NEVER
from reduction.deciding.witness import verified_witness
from reduction.shipped import reusing
from tests.reduction.instances import altered, built, proved

H = built([2, 3])
AMPLE = 2 * H.bound
F_THEN_G, F_THEN_H = (0, 2), (0, 1)


@pytest.fixture
def product():
    return reusing(proved("repaired-G"), H)


def test_true_equilibria_pass(product):
    assert verify(H, verified_witness(product, F_THEN_G, AMPLE, NEVER)).equilibrium
    assert verified_witness(product, F_THEN_H, AMPLE, NEVER).rational is False


@pytest.mark.parametrize("choice", [F_THEN_G, F_THEN_H])
@pytest.mark.parametrize(
    ("costs", "fault"),
    [({"e2_2": "0.06x + 2010 + 1e-50"}, "'b_2' gains"), ({"e3_1": "x"}, "'r_1' gains")],
)
def test_the_games_own_costs_decide(product, choice, costs, fault):
    wrong = Product(replace(product.split, game=altered(H, costs=costs)), product.points)
    with pytest.raises(UndecidedError, match=fault):
        verified_witness(wrong, choice, AMPLE, NEVER)


def test_flow_must_be_conserved(product):
    [part] = product.split.parts
    halved = [flow[0] / 2 for flow in product.points[0][0].flows.values()]
    wrong = Product(product.split, ((ExactPoint.rational(part, halved),),))
    with pytest.raises(UndecidedError, match="not conserved"):
        verified_witness(wrong, (0, 0), AMPLE, NEVER)


@pytest.mark.parametrize(
    ("field", "fault"), [("flows", "another flow"), ("costs", "another amount")]
)
def test_the_record_must_be_the_proved_one(product, monkeypatch, field, fault):
    record = replace(
        product.equilibrium(F_THEN_G), **{field: getattr(product.equilibrium(F_THEN_H), field)}
    )
    monkeypatch.setattr(Product, "equilibrium", lambda *_: record)
    with pytest.raises(UndecidedError, match=fault):
        verified_witness(product, F_THEN_G, AMPLE, NEVER)


def test_the_bound_holds_for_the_last_player_too(product):
    paid = product.equilibrium((0, 0)).costs["q"].to_fraction()
    verified_witness(product, (0, 0), paid, NEVER)
    with pytest.raises(UndecidedError, match="'q' pays more than the bound"):
        verified_witness(product, (0, 0), paid - Fraction(1, 10**50), NEVER)
