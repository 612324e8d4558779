from fractions import Fraction

import pytest

from certificates import check
from certificates.core.checker import verify
from certificates.core.conclusions.payments import Payments
from tests.certificates.building import NAMES, edited, flows, links, sample, whole


@pytest.mark.parametrize("name", NAMES)
def test_the_copies_add_up_to_what_the_listing_finds_edge_by_edge(name):
    proved = verify(edited(sample(name), "corollary", None))
    paid = Payments(proved, 128).total([0 for part in proved.parts for _ in part.copies])
    for player, cost in check(sample(name), listed=1).equilibria[0]["costs"].items():
        low, high = paid[player]
        assert low <= high
        assert float(low) == pytest.approx(float(cost), rel=1e-6) == float(high)


def test_identical_players_pay_their_share_and_a_scale_changes_nothing():
    game = edited(links("2x", "2x + 2", demands="3"), "players/0/count", 2)
    data = whole(game, flows("10/3 8/3")) | {"cuts": {f"p0_{k}": ["s", "t"] for k in (1, 2)}}
    data = edited(data, "parts/0/copies/0/legs", [[["p0_1", "p0_2"], "s"]])
    for scale in "1", "2/7":
        paid = Payments(verify(edited(data, "parts/0/scale", scale)), 64)
        assert paid.total([0])["p0_2"] == (Fraction(188, 9),) * 2


def test_the_least_bill_counts_the_flow_that_has_no_choice():
    game = edited(links("x + 1", "5", demands="23"), "players/1/edges", ["e0"])
    data = edited(whole(game, flows("0 2")), "parts/0/copies/0/legs", [["p0", "s"]])
    data["parts"][0].pop("equilibria")
    assert Payments(verify(data), 64).least(0) == [[{"p0": (8, 8), "p1": (12, 12)}]]
