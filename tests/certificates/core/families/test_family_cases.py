"""Splits, and steps at the corners of a case."""

from fractions import Fraction
from functools import partial

from certificates import check
from certificates.core.families import family_cases
from tests.certificates.building import edited, links
from tests.certificates.family_building import FERRY, assert_each_guard_rejects, between, case_of

AT_CORNERS = {key: value for key, value in FERRY["proof"][2].items() if key != "rule"}
FORGERIES = [
    ("unknown variable", "proof/0/variable", "c0"),
    ("outside its range", "proof/0/at", "1"),
    ("neither a gap nor a reply", "proof/2/kind", "unused"),
    ("a list of 2 items", "proof/2/bounds", AT_CORNERS["bounds"][:1]),
    ("a list of 1 items", "proof/2/flows", AT_CORNERS["flows"] * 2),
    ("a bound does not hold", "proof/2/bounds/0/0/1/1", "1/4"),
    ("a bound does not hold", "proof/2/bounds/1/0/1/1", "3/20"),  # It holds at the first corner.
]


def test_each_forgery_is_rejected_and_every_guard_rejects_one():
    attempts = [(why, partial(check, edited(FERRY, *change))) for why, *change in FORGERIES]
    assert_each_guard_rejects(family_cases, attempts)


def test_a_case_keeps_what_any_corner_leaves():
    def most(step):
        (case,) = family_cases.at_corners(case_of(FERRY, t="3/4 1"), step)
        return case.ranges["f0.0"][1]

    assert most(AT_CORNERS) == Fraction(3, 4)
    assert [most(edited(AT_CORNERS, f"bounds/{n}/0/1/1", "0")) for n in (0, 1)] == [1, 1]


def test_costs_and_demands_that_both_vary_make_four_corners():
    case = case_of(between(links("x", "1"), links("x", "2", demands="3")))
    corners = [(part.costs[1].at(0)[0], part.legs[0].demand) for part in case.parts]
    assert corners == [(1, 1), (1, 3), (2, 1), (2, 3)]


def test_conservation_allows_for_every_demand_of_the_range():
    case = case_of(between(links("x", "x"), links("x", "x", demands="3")), {"f0.0": "0 1/4"})
    assert case.ranges["f0.1"] == case.ranges["x1"] == (Fraction(3, 4), 3)
    assert case.within({"f0.1": (0, Fraction(1, 2))}) == []


def test_an_edge_is_live_if_it_may_tie_at_either_end():
    def live(first, last):
        return case_of(between(links("x", first), links("x", last))).live

    assert live("2", "3") == live("3", "2") == [{0, 1}]
    assert live("2.001", "3") == [{0}]
