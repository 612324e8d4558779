"""The samples are frozen: every release must accept them, with these statements."""

import gzip
import json

import pytest

from certificates import RejectedError, check
from certificates.core.proofs.leaves import LEAVES
from certificates.core.proofs.rules import RULES
from tests.certificates.building import (
    NAMES,
    SAMPLES,
    divided,
    edited,
    flows,
    links,
    move,
    network,
    pieces,
    pinned,
    places,
    sample,
    split,
    step,
    whole,
)
from tests.certificates.wider_forgeries import HONEST

PROVED = {
    "algebra": ("complete", 1, [False]),
    "assumed": ("complete", 4, [True] * 4),
    "box": ("complete", 1, [False]),
    "counterexample": (
        "partial",
        None,
        [True, False, True, False, False, False, True, False, True],
    ),
    "enclosed": ("complete", 1, [None]),
    "enclosed-box": ("complete", 1, [None]),
    "monotone": ("complete", 1, [True]),
    "parallel": ("complete", 1, [True]),
    "partial": ("partial", None, [True, False, True]),
    "segment": ("infinite", None, [False]),
    "stages": ("complete", 1, [False]),
}
PROVED_IN_VERSION_2 = {
    "capacities": ("complete", 1, [True]),
    "confined": ("complete", 1, [None]),
    "identical": ("complete", 1, [None]),
    "kinks": ("complete", 3, [True] * 3),
    "line": ("infinite", None, [True]),
    "optimum": ("complete", 1, [True]),
    "own-costs": ("complete", 1, [True]),
    "paper-T": ("complete", 3, [True, False, True]),
}
PROVED_IN_VERSION_3 = {
    "curve": ("infinite", 2),
    "pinned": ("complete", 1),
    "afford": ("complete", 1),
}


def in_version_2(name):
    return json.loads(gzip.decompress((SAMPLES / f"version-2/{name}.json.gz").read_bytes()))


def in_version_3(name):
    return json.loads(gzip.decompress((SAMPLES / f"version-3/{name}.json.gz").read_bytes()))


@pytest.mark.parametrize("name", PROVED_IN_VERSION_3)
def test_a_version_3_sample_of_kinks_or_full_queues_is_accepted(name):
    report = check(in_version_3(name))
    assert (report.status, len(report.equilibria)) == PROVED_IN_VERSION_3[name]


@pytest.mark.parametrize("name", sorted({*NAMES, *PROVED}))
def test_a_version_1_sample_is_accepted(name):
    report = check(SAMPLES / f"{name}.json", game=sample(name)["game"])
    kinds = [equilibrium["rational"] for equilibrium in report.equilibria]
    assert (report.status, report.count, kinds) == PROVED[name]
    assert len(report.assumptions) == (2 if name == "assumed" else 0)


@pytest.mark.parametrize("name", PROVED_IN_VERSION_2)
def test_a_version_2_sample_is_accepted(name):
    report = check(in_version_2(name))
    kinds = [equilibrium["rational"] for equilibrium in report.equilibria]
    assert (report.status, report.count, kinds) == PROVED_IN_VERSION_2[name]


@pytest.mark.parametrize(
    ("name", "status", "total_cost"),
    [
        ("gentle-one", "complete", "7.364"),
        ("gentle-paths", "infinite", "7.364"),
        ("gentle-twin", "infinite", "0.7500"),
        ("gentle-beside-parts", "infinite", "0.7778"),
    ],
)
def test_a_version_3_sample_of_gentle_costs_is_accepted(name, status, total_cost):
    report = check(SAMPLES / f"version-3/{name}.json", digits=4)
    assert (report.status, report.total_cost) == (status, total_cost)
    assert report.optimum.price_of_anarchy.decimal()


def test_the_sample_of_an_optimum_keeps_its_price_of_anarchy():
    bounds = check(in_version_2("optimum")).optimum.to_dict()["optimum_bounds"]
    assert bounds["price_of_anarchy"]["exact"] == "1096/1079"


@pytest.mark.parametrize("name", HONEST)
def test_a_proof_written_by_hand_is_accepted(name):
    assert check(HONEST[name]).count == (None if name == "line on a kink" else 1)


def test_the_samples_use_every_rule():
    samples = [*map(sample, NAMES), *map(in_version_2, PROVED_IN_VERSION_2)]
    samples += map(in_version_3, PROVED_IN_VERSION_3)
    used = {rule for data in samples for path, rule in places(data) if path[-1] == "rule"}
    assert used == {*RULES, *LEAVES}


def test_costs_are_those_of_each_copy_and_of_the_forced_edge():
    costs = check(sample("assumed")).equilibria[-1]["exact"]["costs"]
    assert costs == {"p0": "7", "p1": "6"}


def test_many_digits_do_not_make_a_valid_certificate_invalid():
    flow = check(sample("algebra"), digits=4100).equilibria[0]["flows"]["p0"]["e0"]
    assert len(flow) == 4102
    assert abs(3 * int(flow[2:]) ** 2 - 10**8200) < 2 * 10**4100


def test_a_rational_root_of_a_reducible_polynomial_is_not_called_irrational():
    # (2t - 1)(t^2 + t + 1) has no root modulo 2, which divides its leading coefficient.
    certificate = whole(links("1", "1"), divided("-1 1 1 2", "0 1"))
    assert check(certificate).equilibria[0]["rational"] is None


def test_a_repeated_root_is_listed_once():
    cube = "-1 0 6 0 -12 0 8"  # (2t^2 - 1)^3
    certificate = pinned(cube, [divided(cube, "0 1")], [("-1 0", None), ("0 1", 0)])
    assert check(certificate, digits=10).equilibria[0]["flows"]["p0"]["e0"] == "0.7071067812"


def test_a_player_who_stays_and_a_loop_carry_no_flow():
    game = network([("st", "x"), ("ss", "0"), ("tt", "0")], [("st", "2"), ("ss", "1"), ("ts", "0")])
    certificate = whole(game) | {"claim": "complete", "count": "1", "parts": []}
    report = check(certificate | {"cuts": {"p0": ["s", "t"], "p1": ["s"]}})
    assert report.equilibria[0]["exact"]["flows"] == {"p0": {"e0": "2"}, "p1": {}, "p2": {}}


def test_a_piece_out_of_reach_does_not_count():
    game = links(pieces("1", "x", "-5"), "9")
    report = check(whole(game, flows("1 0"), proof=[step("parallel", equilibrium=0)]))
    assert report.equilibria[0]["exact"]["costs"] == {"p0": "1"}


def test_forced_flow_shifts_a_cost():
    game = network([("sa", "0"), ("at", "x"), ("st", "x")], [("st", "2"), ("at", "2")])
    certificate = whole(game, flows("1/2 1/2 3/2"), proof=[step("monotone", equilibrium=0)])
    assert check(edited(certificate, "parts/0/copies/0/legs", [["p0", "s"]])).count == 1


@pytest.mark.parametrize(
    ("game", "equilibrium"),
    [
        (links("x^7", "x^7", demands="22"), flows("1 1", "1 1")),
        (links("x^2", "0"), flows("0 1")),
        (links(pieces("1/4", "0", "(x - 1/4)^2"), "5/16"), flows("1/2 1/2")),
    ],
    ids=["degree 7 for two players", "no slope at 0 only", "flat below the equilibrium only"],
)
def test_monotone_reaches_its_stated_limits(game, equilibrium):
    assert check(whole(game, equilibrium, proof=[step("monotone", equilibrium=0)])).count == 1


def test_a_positive_flow_has_no_slack():
    closed = [step("parallel", equilibrium=0), step("contradiction", terms=[["-1", "slack0.1"]])]
    cheap = step("tighten", bounds=[["p0.1<", "1", [["1", "slack0.0"]]]])
    certificate = whole(links("1", "2"), flows("1 0"), proof=[cheap, split("f0.1"), *closed])
    assert check(certificate).count == 1


def test_players_can_trade_flow_at_the_end_of_a_flat_piece():
    game = links(*[pieces("1", "0", "(x - 1)^2")] * 2, demands="11")
    swap = [[move("-1", 0), move("1", 1)], [move("1", 0), move("-1", 1)]]
    assert check(whole(game, flows("1 0", "0 1"), segment=swap)).status == "infinite"


def test_a_loop_on_the_way_is_in_no_leg():
    game = network([("sa", "x"), ("at", "0"), ("st", "x"), ("aa", "0")], [("st", "2")])
    certificate = whole(game, flows("1 1 1"), proof=[step("monotone", equilibrium=0)])
    assert check(edited(certificate, "parts/0/copies/0/edges", ["e0", "e1", "e2"])).count == 1


def test_an_edge_on_no_simple_path_is_idle():
    game = network([(ends, "0") for ends in ("sa", "ab", "ba", "at")], [("st", "1")])
    idle = [step("idle", leg=0, edge=edge) for edge in (2, 1)]
    proof = [*idle, step("monotone", equilibrium=0)]
    assert check(whole(game, flows("1 0 0 1"), proof=proof)).count == 1


def test_a_support_may_grow_against_an_edge():
    game = network([("sa", "0"), ("at", "0"), ("st", "0")], [("st", "1")])
    tree = {"support": [[2, 1]], "centre": [], "inverse": [], "radii": []}
    assert check(whole(game, tree), digits=2).equilibria[0]["flows"] == {"p0": {"e2": "1.0"}}


@pytest.mark.parametrize(("shortcut", "length"), [("st", 7), ("at", 6), ("sc", 2), ("ac", 1)])
def test_a_shortcut_is_held_against_the_whole_way_through_the_tree(shortcut, length):
    def claim(cost):
        edges = [("sa", "1"), ("ab", "2"), ("bt", "4"), ("ct", "5"), ("sc", "9"), (shortcut, cost)]
        tree = {"support": [[0, 1, 2, 3]], "centre": [], "inverse": [], "radii": []}
        return whole(network(edges, [("st", "1")]), tree)

    assert check(claim(str(length))).status == "partial"
    with pytest.raises(RejectedError, match="cheaper path"):
        check(claim(f"{length} - 1/1000"))
