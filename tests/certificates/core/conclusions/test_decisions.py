"""Honest decisions about small games, and a forgery for each guard."""

from functools import partial

import pytest

from certificates import RejectedError, check
from certificates.core.conclusions import decisions
from tests.certificates.building import GONE, divided, edited, flows, links, sample, step, whole
from tests.certificates.guards import idle_guards
from tests.certificates.wider_forgeries import SHARED_KINK

PARALLEL = step("parallel", equilibrium=0)


def yes(*witness, **more):
    return {"kind": "decision", "answer": True, "bits": 64, "proof": {"witness": [*witness]}} | more


def no(*parts, search=None, **more):
    proof = {"parts": [*parts], "sums": []} | ({"search": search} if search else {})
    return {"kind": "decision", "answer": False, "bits": 64, "proof": proof} | more


def asking(certificate, bound, corollary):
    return edited(certificate, "game/bound", bound) | {"corollary": corollary}


# The player pays 47/8.
ONE = whole(links("x", "x + 1", demands="3"), flows("7/4 5/4"), proof=[PARALLEL])
UNPROVED = whole(links("x", "x + 1", demands="3"), flows("7/4 5/4"))
TOLLED = edited(edited(ONE, "game/edges/0/toll", "1"), "game/edges/1/toll", "1") | {"version": 3}
BARE = edited(UNPROVED, "parts/0/equilibria", GONE)
# The player pays 1 - 2/(3 sqrt 3) = 0.61509...
ROOT = whole(links("x^2", "1"), divided("-1 0 3", "0 1"), proof=[PARALLEL])
FLAT = whole(links("1", "1", "x^2/2", demands="22"), flows("3/2 0 1/2", "0 3/2 1/2"))
# The first player has from 1/3 to 2/3 on the kink, and pays 2 less that.
KINKED = whole(SHARED_KINK, flows("1/3 2/3", "2/3 1/3"))
FORCED = edited(whole(links("1", "1", demands="11"), flows("1 0")), "game/players/1/edges", ["e0"])
FORCED = edited(FORCED, "parts/0/copies/0/legs/1", GONE)
OWN = edited(FORCED, "game/edges/0/costs", {"p1": "x"})
ASSUMED = sample("assumed")


@pytest.mark.parametrize(
    ("certificate", "bound", "corollary"),
    [
        (UNPROVED, "47/8", yes(0)),
        (ONE, "5.874", no("listed")),
        (TOLLED, "8.875", yes(0)),
        (TOLLED, "8.874", no("alike")),
        (ONE | {"claim": "partial", "count": None}, "5.874", no("listed")),
        (UNPROVED, "5.874", no("alike")),
        (BARE, "-1e-9", no("least")),
        (ROOT, "0.6150998206", yes(0)),
        (ROOT, "0.6150998205", no("listed")),
        (FLAT, "7/4", yes(0)),
        (FLAT, "1.749", no("alike")),
        (FORCED, "0.999", no("alike")),
        (OWN, "2", yes(0)),
        (OWN, "0.999", no("least")),
    ],
)
def test_an_honest_decision_is_stated(certificate, bound, corollary):
    report, answer = check(asking(certificate, bound, corollary)), corollary["answer"]
    assert (report.answer, report.to_dict()["answer"]) == (answer, answer)
    assert len(report.equilibria) == answer
    words = f"has {'an' if answer else 'no'} equilibrium in which nobody pays more than "
    assert f"{words}{report.to_dict()['bound']}." in report.statement


def test_irrational_flows_may_cost_exactly_the_bound():
    irrational = whole(links("1", "1"), divided("-1 0 2", "0 1"))
    assert check(asking(irrational, "1", yes(0))).answer is True


def test_the_bound_of_the_users_game_must_be_the_same_if_it_has_one():
    certificate = asking(UNPROVED, "6", yes(0))
    check(certificate, game=UNPROVED["game"])
    check(certificate, game=UNPROVED["game"] | {"bound": "12/2"})
    with pytest.raises(RejectedError, match="another bound"):
        check(certificate, game=UNPROVED["game"] | {"bound": "7"})


FORGERIES = {
    "an answer that is text": ("not true or false", ONE, "6", yes(0) | {"answer": "no"}),
    "a crowd": (
        "decision does not cover player 'p0' with 'nonatomic'",
        edited(BARE, "game/players/0/nonatomic", True) | {"version": 3},
        "-1",
        no("least"),
    ),
    "a yes without the toll": ("not shown to keep", TOLLED, "8.874", yes(0)),
    "no bound": ("has no bound", ONE, None, yes(0)),
    "a yes for a lower bound": ("not shown to keep", ONE, "5.874", yes(0)),
    "a yes by rounding down": ("not shown to keep", ROOT, "0.6150998205", yes(0, bits=8)),
    "a yes at the common cost": ("not shown to keep", OWN, "1", yes(0)),
    "a yes without a witness": ("index below 0", BARE, "99", yes(0)),
    "a no for a higher bound": ("leave a choice", ONE, "47/8", no("listed")),
    "a no by rounding up": ("leave a choice", ROOT, "0.6150998206", no("listed", bits=8)),
    "a yes turned into a no": ("'parts' is missing", ONE, "6", yes(0) | {"answer": False}),
    "a part left out": ("list of 1", ONE, "6", no()),
    "an unknown ground": ("expected listed", ONE, "1", no(["listed"])),
    "a list without its proof": ("may be incomplete", KINKED, "3/2", no("listed")),
    "a list with assumptions": (
        "may be incomplete",
        ASSUMED,
        "0",
        no(*["listed"] * len(ASSUMED["parts"])),
    ),
    "alike to nothing": ("no equilibrium is listed", BARE, "99", no("alike")),
    "alike on a kink": ("share a kink", KINKED, "3/2", no("alike")),
    "alike to one with its own cost": ("has its own cost", OWN, "3/2", no("alike")),
    "alike though steep": ("too steep", sample("box"), "0", no("alike")),
}

ATTEMPTS = {
    name: (reason, partial(check, asking(*arguments)))
    for name, (reason, *arguments) in FORGERIES.items()
}


@pytest.mark.parametrize("name", ATTEMPTS)
def test_a_forgery_is_rejected_for_its_reason(name):
    reason, attempt = ATTEMPTS[name]
    with pytest.raises(RejectedError, match=reason):
        attempt()


def test_every_guard_rejects_some_forgery():
    assert idle_guards(decisions, [attempt for _, attempt in ATTEMPTS.values()]) == []
