from fractions import Fraction

import pytest

from certificates import Bounds, check
from tests.certificates.building import flows, links, pinned, step, whole
from tests.certificates.core.conclusions.test_optimum import HONEST, PIGOU, claim, leaf

TINY = Fraction(1, 10**40)


def test_the_two_prices_need_a_complete_list():
    shared = links("x", "x + 1", demands="3")
    evidence = {"optimum": claim(shared, ["7/4 5/4"], leaf("7/2 7/2", "7/4 5/4"))["optimum"]}
    proof = [step("parallel", equilibrium=0)]
    complete = check(whole(shared, flows("7/4 5/4"), proof=proof) | evidence).optimum
    assert (complete.price_of_anarchy, complete.reason) == (Bounds(1, 1), None)
    partial = check(whole(shared, flows("7/4 5/4")) | evidence).optimum
    assert (partial.price_of_anarchy, partial.price_of_stability) == (Bounds(1, None), Bounds(1, 1))
    assert "not proved complete" in partial.reason


def test_an_assumption_makes_the_list_incomplete():
    certificate = pinned("-1/2 1", [flows("1/2 1/2")], [("0 1", 0)])
    evidence = claim(links("1", "1"), ["1 0"], leaf("1 1", "0 0"))["optimum"]
    assert check(certificate | {"optimum": evidence}).optimum.price_of_anarchy.high is None


def test_there_is_no_ratio_without_an_equilibrium_or_to_what_may_be_zero():
    alone = check(HONEST).to_dict(digits=3)
    assert (alone["social_optimum"], alone["price_of_anarchy"]) == ("0.750", None)
    assert "no equilibrium is proved" in alone["optimum_reason"]
    weak = claim(PIGOU, ["1/2 1/2"], leaf("0 0", "0 0"))["optimum"]
    found = check(whole(PIGOU, flows("1/2 1/2")) | {"optimum": weak}).optimum
    assert (found.price_of_stability, "may be 0" in found.reason) == (None, True)


def test_a_certificate_without_the_field_states_nothing_of_it():
    report = check(whole(PIGOU, flows("1/2 1/2")))
    assert (report.optimum, "social_optimum" in report.to_dict()) == (None, False)


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        ("0", "0", "0"),
        ("1000", "1000", "1000"),
        ("498.00000006", "498.00000006", "498.00000006"),
        ("28/27", "28/27", "28/27, about 1.037037037"),
        ("1", 1 + TINY, "about 1.000000000"),
        (2 - TINY, 2 + TINY, "about 2.000000000"),
        (Fraction("1.0000000005") - TINY, Fraction("1.0000000005") + TINY, "about 1.0000000005"),
        ("1/3", "2/3", "between 0.3333333 and 0.6666667"),
        ("2/3", None, "at least 0.6666666"),
    ],
)
def test_only_proved_digits_are_written(low, high, text):
    assert Bounds(Fraction(low), high and Fraction(high)).text() == text


def test_a_decimal_stops_where_the_bounds_part():
    assert Bounds(Fraction(1, 3), Fraction(1, 3) + TINY).decimal(60) == "0." + "3" * 39
    assert Bounds(Fraction(1), Fraction("1.00001")).decimal() is None
