"""The claim "ranges": no range may be stretched, and its count must be that of its own game."""

from functools import partial

import pytest

from certificates import RejectedError, check
from certificates.core.families import counts
from tests.certificates.building import edited, flows, links, network, step, whole
from tests.certificates.family_building import (
    FERRY,
    GENTLE,
    OPEN,
    REGULAR,
    WINDOW,
    assert_each_guard_rejects,
    between,
)

AUDIT, STEPS = "ranges/0/audit", FERRY["proof"]
ASSUMED = {"label": "used", "polynomial": {"f0.0": "1"}, "relation": ">"}
SAME_COSTS = {
    **{key: FERRY[key] for key in ("format", "version")},
    "game": FERRY["ranges"][0]["audit"]["game"],
    "claim": "same-costs",
    "count": None,
    "gentle": {
        "flow": {"p0": {"grid": "8", "origins": {"s": [[0, "3/8"], 1]}}},
        "bits": None,
        "weight": "2",
        "steepness": "3",
    },
}
FORGERIES = [
    ("needs format version 3", "version", 2),
    ("no range is listed", "ranges", []),
    ("out of order", "ranges/0/low", "1/4"),
    ("out of order", "ranges/0/high", "2"),
    ("it is empty", "ranges/0/high", "1/2"),
    ("out of order", "ranges", FERRY["ranges"] * 2),
    ("a case within it is open", "proof/1", OPEN),
    ("a case within it is open", "proof/3", OPEN),
    ("its audit lies outside it", "ranges/0/high", "5/8"),
    ("not that of its audit", "ranges/0/count", "3"),
    ("another game", "ranges/0/at", "7/8"),
    ("not complete", AUDIT, whole(links("x", "3/4"), flows("3/8 5/8"))),
    ("assumes something", f"{AUDIT}/parts/0/assumptions", [ASSUMED]),
    ("not the one proved", AUDIT, SAME_COSTS),
    ("ends before its last case", "proof", STEPS[:-1]),
    ("ends before its last case", "proof", STEPS[:2]),
    ("goes on after its last case", "proof", [*STEPS, REGULAR]),
    ("unknown rule", "proof/3", step("monotone", equilibrium=0)),
]


def test_each_forgery_is_rejected_and_every_guard_rejects_one():
    attempts = [(why, partial(check, edited(FERRY, *change))) for why, *change in FORGERIES]
    assert_each_guard_rejects(counts, attempts)


def test_the_frozen_samples_are_accepted():
    assert check(FERRY).ranges == ({"low": "1/2", "high": "1", "count": 1},)
    assert [tuple(own.values()) for own in check(WINDOW).ranges] == [
        ("1", "7/4", 1),
        ("29/8", "4", 1),
    ]


def test_the_audit_may_be_one_of_gentle_costs():
    assert check(edited(FERRY, AUDIT, SAME_COSTS | {"claim": "complete", "count": "1"})).ranges


def test_an_open_case_may_touch_a_range():
    assert check(edited(edited(FERRY, "proof/1", OPEN), "ranges/0/low", "3/4")).ranges


@pytest.mark.parametrize("high", ["5/2", "4"], ids=["over a fold", "over the window"])
def test_a_range_cannot_be_stretched(high):
    stretched = WINDOW | {"ranges": [WINDOW["ranges"][0] | {"high": high}]}
    with pytest.raises(RejectedError, match="a case within it is open"):
        check(stretched)


@pytest.mark.parametrize("closing", [[REGULAR], [GENTLE], []], ids=["regular", "gentle", "dropped"])
def test_the_window_cannot_be_closed(closing):
    proof = [new for own in WINDOW["proof"] for new in (closing if own == OPEN else [own])]
    with pytest.raises(RejectedError, match=r"^step \d+"):
        check(WINDOW | {"proof": proof, "ranges": [WINDOW["ranges"][0] | {"high": "4"}]})


def test_a_trip_without_a_path_does_not_hide_behind_an_audit_without_its_demand():
    first, last = (network([("st", "x")], [("ts", demand)]) for demand in "01")
    audit = whole(first, proof=[]) | {"count": "1", "cuts": {}, "parts": []}
    only = {"low": "0", "high": "1", "count": "1", "at": "0", "audit": audit}
    assert check(audit).count == 1
    with pytest.raises(RejectedError, match="has no path"):
        check(between(first, last, proof=[GENTLE], ranges=[only]))
