"""The two rules that close a case of a family."""

from fractions import Fraction
from functools import partial

import pytest

from certificates import RejectedError
from certificates.core.families import regular
from tests.certificates.building import links, pieces
from tests.certificates.family_building import (
    QUEUE,
    WINDOW,
    assert_each_guard_rejects,
    between,
    case_of,
)

CROWDS = links("x", "x", demands="11")
CROWDS["players"] = [player | {"nonatomic": True} for player in CROWDS["players"]]
SURE = {"f0.0": "1/4 3/4"}
BOTH = SURE | {"f1.0": "1/4 3/4"}
KINKED = pieces("3/4", "x", "2x - 3/4")


def gentle(certificate):
    return partial(regular.gentle, case_of(certificate), {"weight": "2", "steepness": "3"})


def parallel(certificate):
    return partial(regular.parallel, case_of(certificate), {})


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
        ("not parallel links", parallel(WINDOW)),
        ("a kink or a capacity", parallel(QUEUE)),
        ("a kink or a capacity", parallel(between(links("x", "x"), links("x", KINKED)))),
        ("start out flat", parallel(between(links("1", "x"), links("x", "1")))),
        ("start out flat", parallel(between(links("1", pieces("1/2", "1", "1 + (x - 1/2)^2"))))),
        ("two of the legs", parallel(between(CROWDS))),
        ("several legs may move", closing(between(links(KINKED, "1", demands="11")), BOTH)),
        ("one sign", closing(between(links("1", "2"), links("1", "0")), SURE)),
        ("too many supports", closing(between(links(*["x"] * 10)), SURE)),
    ]
    assert_each_guard_rejects(regular, forgeries)


@pytest.mark.parametrize(("ends", "t"), [("0.99 1", "1.99 2"), ("0 0.01", "3 3.01")])
def test_a_fold_is_not_regular_even_at_the_end_of_the_range(ends, t):
    with pytest.raises(RejectedError, match="one sign"):
        on_own_trunks(ends, t)()


@pytest.mark.parametrize("ends", ["0 0.01", "0.01 0.99", "0.99 1"])
def test_each_of_the_three_equilibria_in_the_window_is_regular(ends):
    assert on_own_trunks(ends, "2.1 2.9")() == []


def test_parallel_links_may_be_steep():
    assert parallel(between(links("x^9", "1", demands="11"), links("x", "2", demands="31")))() == []


def test_one_leg_may_lie_at_a_kink():
    assert closing(between(links(KINKED, "1"), links(KINKED, "2")), SURE)() == []


def test_a_branch_that_turns_back_at_kinks_is_not_regular():
    """The detours get kinks where the middle equilibrium passes, and beyond them it is stable."""

    def kinked(game):
        costs = (
            pieces("1/2", own["cost"], f"{own['cost']} + 9x - 9/2") if own["cost"] in "14" else None
            for own in game["edges"]
        )
        edges = zip(game["edges"], costs, strict=True)
        return game | {"edges": [own | {"cost": cost or own["cost"]} for own, cost in edges]}

    family = WINDOW | {key: kinked(WINDOW[key]) for key in ("game", "last_game")}
    for ends, t in [("0.51 0.6", "2.4 2.49"), ("0.48 0.49", "2 2.49")]:
        assert closing(family, {f"f{i}.{i}": ends for i in range(4)}, t)() == []
    with pytest.raises(RejectedError, match="one sign"):
        closing(family, {f"f{i}.{i}": "0.5 0.6" for i in range(4)}, "2.4 2.5")()


def test_holding_an_edge_keeps_the_moves_that_leave_it_alone():
    moves = [(0, {0: 1, 1: -1}), (1, {1: 1, 2: -1}), (0, {0: -1, 3: 1})]
    assert regular._holding(moves, 0) == [moves[1], (0, {0: 0, 1: 1, 3: -1})]


def test_a_path_may_enter_use():
    assert closing(between(links("x", "1"), links("x", "3")), {"f0.0": "1/4 1"})() == []


@pytest.mark.parametrize("order", [1, -1])
def test_a_piece_that_only_one_end_has_is_bounded_too(order):
    games = links("x", "1"), links(pieces("1/2", "x", "x + 5 (x - 1/2)^2"), "1")
    for ends in ("1/4 3/4", "1/4 1/2"):  # The second range only touches that piece.
        case = case_of(between(*games[::order]), {"f0.0": ends})
        assert regular._bends(case, 0) == [(0, 0), (0, Fraction(10))]
