import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Game, InputError, Player, audit, check, load_game, sweep
from gadget.search.varying import Variation
from tests.gadget.fleets.fleet_games import grid_with_fleets
from tests.gadget.random_games import AFFINE, STEEP, random_game

EXAMPLES = Path(__file__).parents[4] / "examples"


def counts(result):
    return [(own.low, own.high, own.count) for own in result.ranges]


def links(*costs, demand=1):
    """A last edge keeps the rule for parallel links from closing the game at once."""
    players = [("p", "s", "u", demand), ("q", "s", "u", "1/2")]
    edges = [*(("s", "t", cost) for cost in costs), ("t", "u", 0)]
    return Game(edges, players, parameters={"K": 1})


@pytest.mark.parametrize("name", ["pigou", "braess-3"])
def test_gentle_costs_give_one_range(name):
    game = load_game(EXAMPLES / f"{name}.json")
    result = sweep(game, game.players[0].id, "0.01", 100, prove=True, samples=2)
    assert (counts(result), result.gaps) == ([(Fraction(1, 100), 100, 1)], ())
    assert check(result.certificate, game=game).ranges == (
        {"low": "1/100", "high": "100", "count": 1},
    )


def test_fleets_are_covered_if_their_costs_are_gentle():
    result = sweep(grid_with_fleets(1, side=2), "p0", 1, 50, prove=True, samples=2)
    assert counts(result) == [(1, 50, 1)]
    steep = sweep(grid_with_fleets(6, side=2), "p0", 1, 50, prove=True, samples=2)
    assert (steep.ranges, steep.certificate, steep.status) == ((), None, "undecided")
    assert "several trips" in steep.gaps[0].reason


@pytest.mark.parametrize("game", [links("x^9", "K"), links("K*x^9", "x + 1", demand="K")])
def test_a_path_that_enters_use_leaves_no_gap(game):
    result = sweep(game, None, "1/10", 2, parameter="K", prove=True, samples=2)
    assert (counts(result), result.status) == ([(Fraction(1, 10), 2, 1)], "complete")


def test_steep_parallel_links_need_no_search():
    edges = [("s", "t", cost) for cost in ("x^8", "x^9 + 1", "x^9 + 1", 2)]
    game = Game(edges, [(name, "s", "t", 1) for name in "pqr"])
    result = sweep(game, "p", 0, 9, prove=True, samples=2)
    assert counts(result) == [(0, 9, 1)]
    assert json.loads(result.certificate)["proof"] == [{"rule": "parallel"}]


def test_one_player_on_a_kink_leaves_no_gap():
    game = Game([("s", "t", "max(x, 3*x - 2)"), ("s", "t", "x + 1")], [("p", "s", "t", 1)])
    assert counts(sweep(game, "p", 1, 5, prove=True, samples=2)) == [(1, 5, 1)]


def test_a_single_tie_is_found_to_the_resolution():
    result = sweep(links("K", "4/3"), None, 0, 2, parameter="K", prove=True, resolution="1e-4")
    (gap,) = result.gaps
    assert gap.low < Fraction(4, 3) < gap.high <= gap.low + Fraction(1, 10**4)
    assert ([own.count for own in result.ranges], gap.reason, result.status) == (
        [1, 1],
        None,
        "complete",
    )


def test_a_stretch_of_continua_is_a_wide_gap_and_the_rest_stands():
    game = Game([("s", "t", cost) for cost in ("x", 1, 1)], [Player("p", "s", "t", 1)])
    result = sweep(game, "p", "1/10", "0.7", prove=True, resolution="1/10", samples=2)
    (own,), (gap,) = result.ranges, result.gaps
    assert 0.39 < own.high == gap.low < 0.5
    assert (own.count, gap.high, result.status) == (1, Fraction("0.7"), "undecided")
    assert "continuum" in gap.reason


@pytest.mark.parametrize(
    ("cost", "cause"),
    [("K*K*x", "multiplied by itself"), ("1/(K + 4 - x)", "divisor"), ("K*x^1.5", "fractional")],
)
def test_any_other_use_of_the_parameter_is_refused(cost, cause):
    with pytest.raises(InputError, match=cause):
        sweep(links(cost, "x"), None, 1, 2, parameter="K", prove=True)


@pytest.mark.parametrize("seed", range(3))
def test_audits_agree_within_each_range_and_at_its_ends(seed):
    game, draw = random_game(seed, costs=(*AFFINE, *STEEP), players=2), random.Random(seed)
    result = sweep(game, "p0", "1/2", 2, prove=True, resolution="1/10", samples=2)
    assert result.ranges
    for own in result.ranges:
        for share in (0, Fraction(draw.randint(1, 99), 100), 1):
            value = own.low + share * (own.high - own.low)
            assert audit(Variation(game, "p0", None)(value)).count == own.count
