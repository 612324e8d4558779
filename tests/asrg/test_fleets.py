from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError, Player, load_game, with_fleets

EDGES = [Edge("a", "s", "m", "x", toll=1), Edge("b", "m", "t", "x"), Edge("c", "s", "t", 3)]
PLAYERS = [Player("p", "s", "t", 2, count=3), Player("q", trips=[("s", "t", 4), ("s", "m", 20)])]
GAME = Game(EDGES, PLAYERS, bound=7, zones=["s"])


@pytest.mark.parametrize("shares", ["0.3,0.2", "30%, 20 %", "3/10;1/5", [0.3, Fraction(1, 5)]])
def test_each_trip_is_shared_and_the_rest_is_selfish(shares):
    players = [
        Player("fleet_1", trips=[("s", "t", 3), ("s", "m", 6)]),
        Player("fleet_2", trips=[("s", "t", 2), ("s", "m", 4)]),
        Player("selfish", trips=[("s", "t", 5), ("s", "m", 10)], nonatomic=True),
    ]
    assert with_fleets(GAME, shares) == Game(EDGES, players, bound=7, zones=["s"])


@pytest.mark.parametrize(
    ("shares", "names"),
    [(0, ["selfish"]), ("0", ["selfish"]), (1, ["fleet_1"]), ("0,0.5,0.5", ["fleet_2", "fleet_3"])],
)
def test_a_player_without_a_share_is_left_out(shares, names):
    assert [player.id for player in load_game("paper-T", fleets=shares).players] == names


@pytest.mark.parametrize(
    ("shares", "cause"),
    [
        ("0.6,0.5", "add up to 1.1"),
        ("0,1", "as one share or as two"),
        ("-0.1", "-0.1 is negative"),
        ("0.1,", "not a number"),
        (None, "expected a rational number"),
    ],
)
def test_bad_shares_are_refused(shares, cause):
    with pytest.raises(InputError, match=f"fleets: .*{cause}"):
        with_fleets(GAME, shares)


def test_players_that_differ_in_more_than_their_trips_are_refused():
    links = [("a", "s", "t", "x"), ("b", "s", "t", 1)]
    free, bound = Player("p", "s", "t", 1), Player("q", "s", "t", 1, ["a"])
    with pytest.raises(InputError, match="'p' and 'q', whose allowed edges differ"):
        with_fleets(Game(links, [free, bound]), 1)
    with pytest.raises(InputError, match="edge 'a': fleets cannot share players' own costs"):
        with_fleets(Game([Edge("a", "s", "t", "x", {"p": 1})], [free]), 1)
