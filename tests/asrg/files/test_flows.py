from fractions import Fraction

import pytest

from asrg import InputError
from asrg.files.flows import equilibria_in, flow_from_dict


def test_a_printed_equilibrium_is_a_flow():
    printed = {"flows": {"p": {"e": "1.75"}, "q": {}}, "costs": {}, "rational": None, "exact": {}}
    assert flow_from_dict(printed) == {"p": {"e": Fraction(7, 4)}, "q": {}}


@pytest.mark.parametrize(
    ("decimals", "meant"),
    [
        (("0.033333", "3.3333e-9"), ("1/30", "1/300000000")),
        (("0.033334", "3.3333e-9"), ("0.033334", "3.3333e-9")),
        (("0.033", "3.3333e-9"), ("0.033", "3.3333e-9")),
        ((0, 1), (0, 1)),
    ],
)
def test_exact_fractions_count_until_a_decimal_is_edited(decimals, meant):
    exact = {"flows": {"p": {"a": "1/30", "b": "1/300000000"}}}
    flows = {"p": {"a": decimals[0], "b": decimals[1]}}
    flow = flow_from_dict({"flows": flows, "rational": True, "exact": exact})
    assert flow == {"p": {"a": Fraction(meant[0]), "b": Fraction(meant[1])}}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"flow": {}}, "did you mean 'flows'"),
        ({"flows": []}, "a key for each player"),
        ({"flows": {"p": 3, "q": {}}}, "player 'p' must have a key for each edge"),
        ({"flows": {"p": {"e": None}}}, "player 'p', edge 'e': expected a rational number"),
    ],
)
def test_bad_flows(data, cause):
    with pytest.raises(InputError, match=cause):
        flow_from_dict(data)


@pytest.mark.parametrize(("decimal", "is_meant"), [("1.4142", True), ("1.4143", False)])
def test_an_algebraic_value_counts_until_its_decimal_is_edited(decimal, is_meant):
    form = {"minimal_polynomial": ["-2", "0", "1"], "interval": ["1", "2"]}
    data = {
        "flows": {"p": {"e": decimal}},
        "rational": False,
        "exact": {"flows": {"p": {"e": form}}},
    }
    amount = flow_from_dict(data)["p"]["e"]
    assert amount == Fraction(decimal)
    assert hasattr(amount, "exact") == is_meant


def test_a_short_decimal_among_enclosed_ones_gets_no_wide_error():
    flows = {"p": {"a": "0.333333333333", "b": "0.5"}}
    amounts = flow_from_dict({"flows": flows, "rational": None, "exact": None})["p"]
    assert {amount.error for amount in amounts.values()} == {Fraction("1e-12")}


@pytest.mark.parametrize("key", ["flows", "edge_flows"])
def test_plain_numbers_are_the_totals_of_everybody(key):
    assert flow_from_dict({key: {"road": "1/2"}}) == {"": {"road": Fraction(1, 2)}}


def test_a_certificate_in_place_of_a_flow_is_called_by_its_name():
    with pytest.raises(InputError, match="this is a certificate, not a flow"):
        equilibria_in({"format": "asrg-certificate", "claim": "approximate", "flows": {}})
