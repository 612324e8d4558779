"""A certificate chooses what t means, so the statement must say it."""

from certificates import check
from certificates.core.families.counts import Counted, family_of
from certificates.counting import statement
from tests.certificates.building import edited, links, pieces
from tests.certificates.family_building import FERRY, between


def varying(first, last):
    family = family_of(between(first, last, high="2"))
    words = statement(Counted(family, (), family.low, family.first), compared=False)
    return words.partition("affine in t: ")[2].partition(". It has")[0]


def test_the_statement_says_where_the_given_game_lies():
    assert "given game" not in check(FERRY).statement
    words = check(FERRY | {"value": "7"}, game=links("x", "7")).statement
    assert "the cost of 'e1', whose rise per unit of t is 1." in words
    assert "The given game is the one at t = 7." in words


def test_each_cost_is_named_with_its_rate():
    kinked = links(pieces("1/2", "x", "5x - 2"))
    assert varying(links("x"), kinked) == (
        "the cost of 'e0', whose rise per unit of t is 0, then -1 + 2*x from x = 0.5"
    )
    assert varying(
        links("x"), edited(links("x"), "edges/0/costs", {"p0": "x + 2/(x + 1) + 2x"})
    ) == ("the cost of 'e0' to 'p0', whose rise per unit of t is (1 + x + x^2)/(1 + x)")


def test_a_demand_that_moves_between_trips_is_named():
    def fleet(*demands):
        trips = [
            {"from": "s", "to": end, "demand": d} for end, d in zip("st", demands, strict=True)
        ]
        return edited(links("x"), "players/0", {"id": "f", "trips": trips})

    assert varying(fleet("0", "1"), fleet("1", "0")) == (
        "the demand of 'f' for 's' to 's', from 0 to 1; "
        "the demand of 'f' for 's' to 't', from 1 to 0"
    )
