"""Where a case of T is split."""

import pytest
from flint import fmpq

from asrg import builtin_game
from benchmarks.audit.networks import coupled
from gadget.kkt.conditions import first_case
from gadget.kkt.splitting import split
from gadget.search.on_totals.cuts import best_cut, is_steep, most_uncertain, plan_for, scores
from gadget.search.settings import Settings

THIRD = 1 / 3


@pytest.fixture
def case():
    return first_case(split(builtin_game("paper-T")).parts[0])


def within(case, edge, low, high):
    case.narrow(f"x{edge}", ">", fmpq(low))
    case.narrow(f"x{edge}", "<", fmpq(high))
    return case


def test_only_the_edges_that_bend_are_steep(case):
    assert [e for e in range(6) if is_steep(case, e)] == [0, 4, 5]
    assert not is_steep(within(case, 0, 0, 500), 0)
    assert set(most_uncertain(case)) < {4, 5}


@pytest.mark.parametrize(("aim", "point"), [(100, fmpq(599)), (900, fmpq(103746, 173))])
def test_a_cut_is_at_the_breakpoint_nearest_to_the_aim(case, aim, point):
    assert best_cut(case, {0: fmpq(aim)}, THIRD) == ("x0", point, "below", aim > point)


def test_a_breakpoint_of_a_later_edge_comes_before_a_bisection(case):
    aims = {0: fmpq(100), 4: fmpq(100)}
    assert best_cut(within(case, 0, 0, 300), aims, THIRD)[:2] == ("x4", 599)


@pytest.mark.parametrize(("aim", "point"), [(0, 100), (150, 150), (299, 200)])
def test_a_bisection_keeps_away_from_the_ends(case, aim, point):
    cut = best_cut(within(case, 0, 0, 300), {0: fmpq(aim)}, THIRD)
    assert (cut.variable, abs(cut.point - point) <= 5) == ("x0", True)


def test_a_plan_closes_in_on_the_piece_that_holds_the_means(case):
    aims = {0: fmpq(5991, 10), 4: fmpq(100)}
    plan = [
        (cut.variable, cut.point, cut.upwards) for cut in plan_for(case, aims, THIRD, feasible=True)
    ]
    assert plan == [("x0", 599, True), ("x0", fmpq(103746, 173), False), ("x4", 599, False)]
    assert len(plan_for(case, aims, THIRD, feasible=False)) == 1


def test_edges_that_share_a_leg_with_the_last_split_score_higher():
    case, sizes = first_case(split(coupled(2)).parts[0]), [1] * 18
    assert scores(case, sizes, Settings(), None) == sizes
    first, second = (scores(case, sizes, Settings(same_legs_bonus=7), e) for e in (0, 9))
    assert (first[0], first[3], first[9], second[0], second[9]) == (7, 7, 1, 1, 7)
