"""The two rules that close a case of a family."""

from fractions import Fraction
from functools import partial

import pytest

from certificates import RejectedError
from certificates.core.families import regular
from tests.certificates.building import links, network, pieces
from tests.certificates.family_building import WINDOW, assert_each_guard_rejects, between, case_of

QUEUE = between(links("1/(1 - x)", "2"), capacities={"e0": "1"})
CROWDS = links("x", "x", demands="11")
CROWDS["players"] = [player | {"nonatomic": True} for player in CROWDS["players"]]
SURE = {"f0.0": "1/4 3/4"}
LOOP = network([(ends, "0") for ends in ("sa", "ab", "ba", "at", "bt")], [("st", "1")])
LADDER = [(a + b, "0") for a, b in zip("sabcdefgh", "abcdefght", strict=True)] * 2


def gentle(certificate):
    return partial(regular.gentle, case_of(certificate), {"weight": "2", "steepness": "3"})


def closing(*case):
    return partial(regular.regular, case_of(*case), {})


def on_own_trunks(ends, t):
    return closing(WINDOW, {f"f{i}.{i}": ends for i in range(4)}, t)


def test_each_forgery_is_rejected_and_every_guard_rejects_one():
    forgeries = [
        ("too steep", gentle(between(*(links(c, "1", demands="11") for c in ("x", "x^9"))))),
        ("constant at just one end", gentle(between(links("1", "1"), links("x", "1")))),
        ("has a capacity", gentle(QUEUE)),
        ("several players are nonatomic", gentle(between(CROWDS))),
        ("shift among constant edges", gentle(between(links("1", "2"), links("1", "0")))),
        ("a capacity is within reach", closing(QUEUE)),
        ("no path is surely in use", closing(between(links("x", "x")))),
        ("hold a cycle", closing(between(LOOP))),
        ("holds a kink", closing(between(links(pieces("3/4", "x", "2x - 3/4"), "1")), SURE)),
        ("one sign", closing(between(links("1", "2"), links("1", "0")), SURE)),
        ("too many supports", closing(between(links(*["x"] * 10)), SURE)),
        (
            "too many detours",
            closing(between(network([("st", "0"), *LADDER], [("st", "1")])), SURE),
        ),
    ]
    assert_each_guard_rejects(regular, forgeries)


@pytest.mark.parametrize(("ends", "t"), [("0.99 1", "1.99 2"), ("0 0.01", "3 3.01")])
def test_a_fold_is_not_regular_even_at_the_end_of_the_range(ends, t):
    with pytest.raises(RejectedError, match="one sign"):
        on_own_trunks(ends, t)()


@pytest.mark.parametrize("ends", ["0 0.01", "0.01 0.99", "0.99 1"])
def test_each_of_the_three_equilibria_in_the_window_is_regular(ends):
    assert on_own_trunks(ends, "2.1 2.9")() == []


def test_a_path_may_enter_use():
    assert closing(between(links("x", "1"), links("x", "3")), {"f0.0": "1/4 1"})() == []


@pytest.mark.parametrize("order", [1, -1])
def test_a_piece_that_only_one_end_has_is_bounded_too(order):
    games = links("x", "1"), links(pieces("1/2", "x", "x + 5 (x - 1/2)^2"), "1")
    for ends in ("1/4 3/4", "1/4 1/2"):  # The second range only touches that piece.
        case = case_of(between(*games[::order]), {"f0.0": ends})
        assert regular._bends(case, 0) == [(0, 0), (0, Fraction(10))]
