from asrg.costs.cost import as_cost
from asrg_cli.formulas import shown_pieces


def shown(cost):
    return [(*piece, rounded) for piece, rounded in shown_pieces(cost)]


def test_a_typed_cost_stays_and_a_computed_one_has_decimals():
    assert shown(as_cost("1/2*x if x <= 1/2 else x^2")) == [
        ("1/2", "1/2*x", None),
        (None, "x^2", None),
    ]
    assert shown(as_cost("max(x, 1)") / 4) == [(None, "1/4*(max(x, 1))", None)]
    assert shown(as_cost("2541/5000*x + 1/3")) == [(None, "0.5082*x + 1/3", None)]
    assert shown(as_cost("x + 1") / 4) == [(None, "0.25*x + 0.25", None)]


def test_long_numbers_are_also_rounded_and_long_sums_can_be_broken():
    assert shown(as_cost("1234567/9999991*x")) == [(None, "1234567/9999991*x", "0.123457*x")]
    assert shown(as_cost("+".join(["1e+2*x"] * 9)))[0][1] == " + ".join(["1e+2*x"] * 9)
