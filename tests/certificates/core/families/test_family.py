"""The games between two games."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from certificates.core.checker import certified_game
from certificates.core.families import family
from certificates.core.families.counts import family_of
from certificates.core.model.games import Game
from tests.certificates.building import edited, links, network, pieces
from tests.certificates.family_building import assert_each_guard_rejects, between

HALF, PIGOU = Fraction(1, 2), links("x", "1")
HUMP = "x^2 - x^3/4"  # It is convex up to 4/3.
TRIPS = [{"from": "s", "to": "t", "demand": "1"}, {"from": "t", "to": "t", "demand": "1"}]


@dataclass(frozen=True)
class Wider(Game):
    curfew: bool = False


def built(*games, **fields):
    return lambda: family_of(between(*games, **fields)).part(HALF, HALF)


def test_each_forgery_is_rejected_and_every_guard_rejects_one():
    wider = Wider(**vars(certified_game(between(PIGOU))), curfew=True)
    zoned = network([("sz", "x"), ("zt", "x")], [("st", "1")]) | {"zones": ["z"]}
    forgeries = [
        ("the range is empty", built(PIGOU, high="0")),
        ("does not cover 'curfew'", partial(family.Family, wider, wider, HALF, 2 * HALF)),
        ("more than numbers", built(PIGOU, edited(PIGOU, "players/0/nonatomic", True))),
        ("more than numbers", built(PIGOU, edited(PIGOU, "players/0/edges", ["e0"]))),
        ("more than numbers", built(PIGOU, PIGOU | {"zones": ["s"]})),
        ("at 0: edge 'e1': the cost is negative", built(links("x", "-1"), PIGOU)),
        ("at 1: edge 'e1': the cost is negative", built(PIGOU, links("x", "-1"))),
        ("not convex", built(links(HUMP, "1"), links("x", "1", demands="2"))),
        ("first pole", built(links("1/(1 - x)", "1"), PIGOU, capacities={"e0": "1"})),
        ("has no path", built(zoned)),
        ("has no path", built(edited(PIGOU, "players/0/edges", []))),
        ("several trips", built(edited(PIGOU, "players/0", {"id": "p0", "trips": TRIPS}))),
        ("nobody has anywhere to go", built(links("x", demands="0"))),
    ]
    assert_each_guard_rejects(family, forgeries)


def test_costs_own_costs_tolls_and_demands_are_interpolated():
    def game(cost, own, toll, demand):
        edge = {"id": "e0", "cost": cost, "costs": {"p0": own}, "toll": toll}
        return {"edges": [edge], "players": [{"id": "p0", "demand": demand}]}

    first, last = game("x", "x", "0", "1"), game(pieces("1", "x", "3x - 2"), "5x", "1", "3")
    middle = game(pieces("1", "x", "2x - 1"), "3x", "1/2", "2")
    assert family_of(between(first, last)).game(HALF) == certified_game(between(middle))


def test_players_have_their_own_slopes_if_either_end_has_a_kink():
    smooth, kinked = (links(cost, demands="11") for cost in ("x", pieces("1", "x", "3x - 2")))
    assert built(smooth)().carriers == (0,)
    assert built(smooth, kinked)().carriers == built(kinked, smooth)().carriers == (0, 0)
