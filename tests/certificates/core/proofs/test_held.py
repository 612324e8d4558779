from fractions import Fraction
from itertools import product

import pytest

from certificates import RejectedError, check
from tests.certificates.building import edited, links, step, whole
from tests.certificates.held_forgeries import (
    HONEST,
    ON_KINK,
    ONE_KINK,
    afford,
    follow,
    pinned,
    trade,
)
from tests.certificates.wider_forgeries import KINK


def accepts(certificate):
    try:
        check(certificate, listed=0)
    except RejectedError:
        return False
    return True


@pytest.mark.parametrize("name", HONEST)
def test_a_curve_written_by_hand_is_accepted_and_called_no_segment(name):
    report = check(HONEST[name])
    assert (report.status, report.count) == ("infinite", None)
    assert report.statement.endswith("infinitely many equilibria: a whole curve of them.")


def test_a_trade_is_accepted_exactly_if_all_its_flows_are_equilibria():
    twelfths = [Fraction(n, 12) for n in range(13)]
    for a, b, c, d in product(twelfths[3:10], twelfths[4:9], twelfths[:4], twelfths[:4]):
        ends = [(a + t * c, b - t * d) for t in (-1, 1)]
        true = bool(c) and all(f + g == 1 and 1 <= 3 * f <= 2 for f, g in ends)
        assert accepts(trade(f"{a} {b}", f"{c} {-d}")) == true


def test_the_listed_equilibrium_is_the_middle_of_the_curve():
    (listed,) = check(follow(), digits=3).equilibria
    assert listed["flows"]["p0"] == {"e0": "0.500", "e1": "0.500"}
    assert listed["rational"] is None


def test_an_edge_of_the_tree_may_take_any_slope_of_its_kink():
    # At the left slopes the second link is dearer by 1/2.
    game = links(KINK, [{"upto": "1", "cost": "x + 1/2"}, {"cost": "3x - 3/2"}], demands="11")
    assert accepts(trade(drift="1/100 -1/100", game=game))
    assert accepts(trade(drift="1/100 -1/100", game=edited(game, "edges", game["edges"][::-1])))


def test_a_point_of_a_curve_closes_no_case_by_its_support():
    certificate = follow()
    closing = step("box", equilibrium=0, support=[[1, 0], [1, 0]], inverse=[], radii=[])
    entry = certificate["parts"][0]["equilibria"][0]
    assert not accepts(whole(certificate["game"], entry, proof=[closing]) | {"version": 3})


def test_a_point_without_drift_is_one_equilibrium():
    report = check(whole(ONE_KINK, ON_KINK) | {"version": 3}, digits=1)
    assert (report.status, report.equilibria[0]["edge_flows"]["e0"]) == ("partial", "1")


def test_a_case_on_a_kink_is_closed_if_one_player_makes_up_the_total():
    assert check(pinned()).count == 1


def test_a_flow_is_bounded_by_what_the_way_round_costs():
    assert check(afford([0, "6"])).count == 1
