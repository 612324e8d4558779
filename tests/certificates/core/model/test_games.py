from dataclasses import dataclass, fields
from fractions import Fraction

import pytest

from certificates import RejectedError, check
from certificates.core.model import product
from certificates.core.model.game_data import read_game
from certificates.core.model.games import Edge, Game, require_covered, require_same_game
from tests.certificates.building import edited, flows, links, network, step
from tests.certificates.road_forgeries import (
    CROWDS,
    HALVES,
    MONOTONE,
    PARALLEL,
    PIGOU,
    TOLLED,
    fleet,
    in_version_3,
    selfish,
    shortcut,
    trip,
)


@dataclass(frozen=True)
class WiderEdge(Edge):
    lanes: int = 1


def with_lanes(lanes):
    game = read_game(PIGOU)
    edges = {
        name: WiderEdge(*(getattr(edge, each.name) for each in fields(edge)), lanes)
        for name, edge in game.edges.items()
    }
    return Game(edges, game.players, None)


def test_a_new_field_tells_two_games_apart():
    require_same_game(with_lanes(2), with_lanes(2))
    with pytest.raises(RejectedError, match="edge 'e0' differs"):
        require_same_game(with_lanes(2), with_lanes(1))


def test_a_new_field_is_refused_until_an_argument_covers_it():
    require_covered(with_lanes(1), "this rule")
    require_covered(with_lanes(2), "this rule", "lanes")
    with pytest.raises(RejectedError, match="rule does not cover edge 'e0' with 'lanes'"):
        product.split(with_lanes(2), {"p0": ["s", "t"]}, [])


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("players/0/edges", ["e1", "e0", "e1"]),
        ("players/0/nonatomic", False),
        ("players/0", {"id": "p0", "trips": [trip("st", "1/3"), trip("st", "2/3")]}),
        ("edges/0/costs", {"p0": "2x/2"}),
        ("edges/0/toll", "0"),
        ("zones", []),
    ],
)
def test_a_spelling_of_the_default_changes_nothing(path, value):
    assert read_game(edited(PIGOU, path, value)) == read_game(PIGOU)


def test_a_fleet_of_one_trip_is_an_ordinary_player():
    assert check(fleet(trip("st", "1")), game=PIGOU).count == 1


def test_a_toll_is_paid_but_is_no_part_of_the_total_cost():
    game = edited(TOLLED, "edges/0/cost", "x + 1/4")
    game = network([("ab", "1")], [("ab", "2")]) | {"edges": game["edges"]}
    game["edges"].append({"id": "gate", "from": "a", "to": "b", "cost": "1", "toll": "3"})
    game["players"].insert(0, PIGOU["players"][0] | {"id": "driver"})
    certificate = in_version_3(game, flows("1/8 7/8"), proof=[PARALLEL])
    certificate["parts"][0]["copies"] = [{"edges": ["e0", "e1"], "legs": [["driver", "s"]]}]
    leaf = {"prices": ["1", "1"], "tangents": ["3/8", "5/8"]}
    certificate["optimum"] = [[{"flow": {"f0.0": "3/8", "f0.1": "5/8"}, "proof": [leaf]}]]
    report = check(certificate, digits=7)
    assert report.equilibria[0]["exact"]["costs"] == {"driver": "63/64", "p0": "8"}
    assert Fraction(report.equilibria[0]["total_cost"]) == 2 + Fraction(59, 64)
    assert report.optimum.social_optimum.exact == 2 + Fraction(55, 64)
    assert report.optimum.price_of_anarchy.exact == Fraction(187, 183)


def test_a_path_may_start_and_end_at_zones():
    assert check(shortcut(["s", "t"], "0 1 1")).status == "partial"
    only_road = shortcut(["s", "z"], "1") | {"claim": "complete", "count": "1", "parts": []}
    assert check(only_road).equilibria[0]["exact"]["flows"] == {"p0": {"e0": "1"}}


@pytest.mark.parametrize(
    ("game", "equilibrium", "rule"),
    [
        (selfish(PIGOU, 0), flows("1 0"), PARALLEL),
        (selfish(links("x^9", "x^9", demands="11"), 1), HALVES, PARALLEL),
        (selfish(links("x^9", "x^9"), 0), flows("1/2 1/2"), MONOTONE),
        (selfish(links("x^3", "x^3", demands="11"), 1), HALVES, MONOTONE),
    ],
)
def test_one_nonatomic_player_has_one_equilibrium(game, equilibrium, rule):
    assert check(in_version_3(game, equilibrium, proof=[rule])).count == 1


def test_a_nonatomic_slack_has_no_slope():
    terms = [["1", "slack0.0"], ["-1", "slack0.1"]]
    same = step(
        "factors",
        name="f",
        fact="both",
        factors=[[{"c0": "1", "c1": "-1", "s0.0": "-1", "s0.1": "1"}, 1]],
    )
    proof = [step("derive", name="both", terms=terms), same, PARALLEL]
    assert check(in_version_3(selfish(PIGOU, 0), flows("1 0"), proof=proof)).count == 1


def test_two_nonatomic_players_can_trade_flow():
    line = {"to": flows("1/4 3/4", "3/4 1/4")["flows"]}
    assert check(in_version_3(CROWDS, HALVES, segment=line)).status == "infinite"
