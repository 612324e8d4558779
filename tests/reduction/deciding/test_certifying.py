"""Certificates for instances of the reduction, and forgeries made from them.

`python -m benchmarks.reduction.sizes multisets` runs the first test on all 494 multisets.
"""

import json
import random
from fractions import Fraction
from functools import cache

import pytest

from certificates import RejectedError, check
from certificates.core import checker
from reduction.deciding.certifying import certificate_of
from tests.certificates.building import GONE, edited
from tests.reduction.instances import SMALL, built, found, has_subset_by_brute_force, listed

FOLLOWED = set()


@pytest.fixture(autouse=True)
def each_proof_is_followed_once(monkeypatch, in_place):
    """Every no holds the gadget's proof, which takes a hundred times longer than all the rest."""
    follow = checker._follow

    def remembering(case, steps):
        points = [sorted(point.flows.items()) for point in case.listed]
        if (key := (case.part, str(points), json.dumps(steps))) not in FOLLOWED:
            follow(case, steps)
            FOLLOWED.add(key)

    monkeypatch.setattr(checker, "_follow", remembering)


@cache
def certificate(weights, target=None, gadget="repaired-G"):
    return certificate_of(found(built(weights, target, gadget), gadget)[1])


@pytest.mark.parametrize("gadget", ["repaired-G", "paper-G"])
def test_a_sample_of_small_multisets_agrees_with_brute_force(gadget):
    generator, answers = random.Random(gadget), set()
    for weights in [(1, 2), (1, 2, 3), *generator.sample(SMALL[:494], 10)]:
        half, game = Fraction(sum(weights), 2), built(weights, gadget=gadget)
        report = check(certificate(weights, None, gadget), game=game, listed=0)
        every = listed(game, gadget).equilibria()
        assert report.answer == any(max(each.costs.values()) <= game.bound for each in every)
        assert report.solvable == has_subset_by_brute_force(weights, half)
        assert (report.weights, report.target) == (weights, half)
        assert f"the gadget {gadget}," in report.statement
        answers.add((report.answer, report.solvable))
    assert {(True, True), (False, False)} <= answers or gadget == "paper-G"
    assert ((True, False) in answers) == (gadget == "paper-G")


def test_the_papers_gadget_can_say_no_too():
    assert check(certificate((1,), None, "paper-G")).answer is False


@pytest.mark.parametrize(("size", "bits", "method"), [(30, 8, "line"), (22, 60, "halves")])
def test_each_search_reaches_the_certificate(size, bits, method):
    generator = random.Random(size)
    weights = (*(3 * generator.getrandbits(bits) + 3 for _ in range(size)), 1)
    data = json.loads(certificate(weights, sum(weights) // 6 * 3 + 2))
    assert data["corollary"]["proof"]["search"]["method"] == method
    assert check(data).to_dict()["agrees"] is True


def test_a_no_holds_only_the_sum_that_removes_h():
    assert json.loads(certificate(*NO))["corollary"]["proof"]["sums"] == [{"p": "1", "q": "1"}]


def test_a_yes_holds_no_proof_of_completeness():
    data = json.loads(certificate((3, 5, 9), 8))
    [part] = data["parts"]
    assert (data["claim"], "proof" in part, len(part["equilibria"])) == ("partial", False, 2)
    report = check(data)
    assert report.equilibria[0]["exact"]["costs"]["p"] == report.to_dict()["bound"]


NO, YES = ((3, 6, 9, 12, 1), 14), ((3, 6, 9, 12, 1), 15)
PROOF = "corollary/proof"


def other_bound(data, change):
    return edited(data, "game/bound", str(int(data["game"]["bound"]) + change))


def turned_into_a_no(_):
    """The honest proof of a no, for the game whose answer is yes."""
    honest = json.loads(certificate(*NO))
    corollary = edited(honest["corollary"], "instance", GONE)
    return honest | {"game": json.loads(certificate(*YES))["game"], "corollary": corollary}


def without(path, count):
    return lambda data: edited(data, path, GONE) | {"count": count}


@pytest.mark.parametrize(
    ("instance", "forge", "reason"),
    [
        (YES, lambda data: other_bound(data, -1), "not shown to keep to the bound"),
        (YES, lambda data: other_bound(data, 1), "not the one for this target"),
        (NO, lambda data: other_bound(data, 20), "not on a line|leaves a choice"),
        (NO, without("parts/0/equilibria/2", "32"), "part 0: step"),
        (NO, without("parts/0/copies/4", "81"), "a choice that no part covers"),
        (YES, without("parts/0/copies/4", None), "a choice that no part covers"),
        (NO, lambda data: edited(data, "parts/0/scale", "4"), "part 0: step"),
        (NO, lambda data: edited(data, f"{PROOF}/sums", [{"p": "2", "q": "1"}]), "not on a line"),
        (NO, lambda data: edited(data, f"{PROOF}/sums/0/q", "-1"), "not positive"),
        (NO, lambda data: edited(data, f"{PROOF}/search", GONE), "no search follows"),
        (NO, lambda data: edited(data, f"{PROOF}/parts", ["alike"]), "too steep"),
        (YES, turned_into_a_no, "leaves a choice"),
    ],
)
def test_a_forgery_is_rejected(instance, forge, reason):
    data = json.loads(certificate(*instance))
    assert check(data, listed=0).answer == (instance == YES)
    with pytest.raises(RejectedError, match=reason):
        check(forge(data))
