from dataclasses import replace
from functools import cache

import pytest

from certificates import RejectedError, check
from certificates.core.checker import verify
from certificates.core.corollaries import corollary
from gadget.equilibria.product import Product
from reduction.shipped import all_equilibria, existence_certificate, reusing
from tests.reduction.instances import built, crossed_gadget, game_of, proved

FIT = {"kind": "fit", "players": ["p", "q"], "f": [0], "g": [2]}
WRONG = {
    "kind": "counterexample",
    "players": ["p", "q"],
    "f": 0,
    "g": 2,
    "weights": ["1", "2"],
    "target": "3/2",
    "witness": [0, 1],
}


def taken_as_complete(product):
    return replace(verify(existence_certificate(product)), claim="complete")


@cache
def gadget(name="repaired-G"):
    return taken_as_complete(proved(name))


@cache
def certificate(weights=(1, 2), target=None, name="paper-G"):
    return existence_certificate(reusing(proved(name), built(weights, target, name)))


@cache
def instance(*arguments):
    return verify(certificate(*arguments))


def rejected(reason, proof, data):
    with pytest.raises(RejectedError, match=f"corollary: .*{reason}"):
        corollary(proof, data)


def test_the_repaired_gadget_is_fit():
    assert "they pay (20300, 20080) at one equilibrium and (20320, 20060)" in corollary(
        gadget(), FIT
    )


def test_the_papers_gadget_is_not():
    rejected("not shown to be above the line", gadget("paper-G"), FIT)


def test_a_point_on_the_line_is_rejected_unless_it_is_f_or_g():
    product = reusing(proved("repaired-G"), built([1, 1]))
    f, _, g = product.points[0]
    proof = taken_as_complete(Product(product.split, ((f, g),)))
    rejected("above the line", proof, FIT | {"f": [0, 0], "g": [1, 1]})


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"kind": "unfit"}, "the kind is not"),
        ({"kind": ["fit"]}, "the kind is not"),
        ({"note": "more"}, "unknown field"),
        ({"players": ["p", "b"]}, "has not exactly one path"),
        ({"players": ["p", "nobody"]}, "is unknown"),
        ({"players": ["p"]}, "list of 2"),
        ({"players": ["p", "p"]}, "can reach the other's target"),
        ({"players": ["q", "p"]}, "do not trade"),
        ({"g": [0]}, "do not trade"),
        ({"g": [1]}, "not shown to be rational"),
        ({"g": [-1]}, "index below 3"),
        ({"g": []}, "list of 1"),
    ],
)
def test_a_wrong_field_of_fit(change, reason):
    rejected(reason, gadget(), FIT | change)


def test_fit_needs_a_short_complete_list_with_no_assumptions():
    rejected("not complete", replace(gadget(), claim="partial"), FIT)
    assuming = replace(gadget().parts[0], assumptions=[("a lemma", None)])
    rejected("assumes something", replace(gadget(), parts=[assuming]), FIT)
    rejected("over 100 equilibria", replace(instance((1,) * 5), claim="complete"), FIT)


def test_fit_needs_paths_that_do_not_cross():
    rejected(
        "each of the players can reach", taken_as_complete(all_equilibria(crossed_gadget())), FIT
    )


def test_the_counterexample_is_stated_with_the_certificate():
    report = check(certificate() | {"corollary": WRONG}, game=certificate()["game"])
    assert report.statement.startswith("the game of 6 players on 28 edges has the listed")
    assert "No subset of the weights sums to 3/2, and yet" in report.statement


@pytest.mark.parametrize("data", [None, {}, "fit", FIT])
def test_no_corollary_goes_unchecked(data):
    with pytest.raises(RejectedError, match="corollary: "):
        check(certificate() | {"corollary": data})


@pytest.mark.parametrize("bound", [{}, {"bound": "1"}])
def test_the_bound_of_the_users_game_counts_for_the_counterexample_alone(bound):
    game = {key: certificate()["game"][key] for key in ("edges", "players")} | bound
    check(certificate(), game=game)
    with pytest.raises(RejectedError, match="another bound"):
        check(certificate() | {"corollary": WRONG}, game=game)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"weights": ["1", "3"]}, "in the ratio"),
        ({"weights": ["-1", "-2"], "target": "-3/2"}, "not positive"),
        ({"weights": ["1"]}, "list of 2"),
        ({"target": "5/2"}, "not the one for this target"),
        ({"f": 2, "g": 0}, "do not trade"),
        ({"g": 1}, "not shown to be rational"),
        ({"witness": [0, 2]}, "exceeds the bound"),
        ({"witness": [2, 0]}, "exceeds the bound"),
        ({"witness": [0, 3]}, "index below 3"),
    ],
)
def test_a_wrong_field_of_the_counterexample(change, reason):
    rejected(reason, instance(), WRONG | change)


def test_the_bound_must_be_that_of_the_target():
    for bound in None, instance().game.bound + 1:
        game = replace(instance().game, bound=bound)
        rejected("not the one for this target", replace(instance(), game=game), WRONG)


def test_a_solvable_instance_is_no_counterexample():
    rejected("a subset has", instance((1, 2), 2), WRONG | {"target": "2", "witness": [2, 0]})


def test_the_repaired_gadget_has_no_such_witness():
    rejected("exceeds the bound", instance((1, 2), None, "repaired-G"), WRONG)


def test_the_game_must_be_a_few_copies_of_one_part():
    rejected("over 16 weights", instance((1,) * 17), WRONG)
    lanes = game_of(["s t x", "u v x"], ["p s t 1", "q u v 1"])
    rejected("copies of one part", taken_as_complete(all_equilibria(lanes)), WRONG)


def test_each_copy_must_count_by_its_weight():
    """In the second copy, p carries half of what q should."""
    proof = instance()
    forced = proof.forced | {"e9_2": {"q": 50, "p": 50}}
    rejected("in proportion to its weight", replace(proof, forced=forced), WRONG)
