"""The claim "approximate". Its certificates are written out here, and owe nothing to the solver."""

import ast
import copy
import random
import re
import traceback
from fractions import Fraction
from pathlib import Path

import pytest

import certificates
from certificates import RejectedError
from certificates.core.approximate import proved_regrets, verify_approximate
from certificates.core.checker import certified_game
from certificates.core.proofs import regret, routes


def certificate(edges, players, flows, gap="1", **game):
    listed = [
        {"id": f"e{e}", "from": ends[0], "to": ends[1], "cost": cost, **(more[0] if more else {})}
        for e, (ends, cost, *more) in enumerate(edges)
    ]
    return {
        "format": "asrg-certificate",
        "version": 3,
        "claim": "approximate",
        "relative_gap": gap,
        "game": {"edges": listed, "players": players, **game},
        "flows": {name: {"grid": "6000", **entry} for name, entry in flows.items()},
    }


def player(name, demand="1", ends="st", **more):
    return {"id": name, "from": ends[0], "to": ends[1], "demand": demand, **more}


def split(share, **more):
    return {"origins": {"s": [[0, share], 1]}, **more}


def exactly(data):
    return proved_regrets(certified_game(data), data["flows"], bits=None)


PIGOU = [("st", "x"), ("st", "1")]
KINKED = [{"upto": "1", "cost": "x"}, {"cost": "3x - 2"}]
TRIPS = [{"from": "s", "to": "t", "demand": "1"}, {"from": "z", "to": "t", "demand": "1"}]
# The short cut through the zone z is open to the trip that starts there, and to no other.
VALID = certificate(
    [("st", KINKED), ("st", "3"), ("sz", "0"), ("zt", "1"), ("ts", "0"), ("st", "0")],
    [
        {"id": "fleet", "trips": TRIPS, "edges": ["e0", "e1", "e2", "e3", "e4"]},
        player("cars", nonatomic=True),
    ],
    {
        "fleet": {"origins": {"s": [0], "z": [3]}, "kinks": [[0, "1", "1/2"]]},
        "cars": {"origins": {"s": [5]}},
    },
    gap="0",
    zones=["z"],
)


@pytest.mark.parametrize(
    ("edges", "one", "share", "bound"),
    [
        (PIGOU, player("a"), "1/2", 0),
        (PIGOU, player("a"), "1", 1),
        (PIGOU, player("a", nonatomic=True), "1", 0),
        (PIGOU, player("a", nonatomic=True), "1/2", Fraction(1, 4)),
        ([("st", "x", {"toll": "1/2"}), ("st", "1")], player("a", nonatomic=True), "1/2", 0),
        ([("st", "x", {"costs": {"a": "2"}}), ("st", "1")], player("a"), "1/2", Fraction(1, 2)),
        ([("st", "x"), ("st", "9", {"costs": {"a": "0"}})], player("a"), "1", 2),
    ],
)
def test_the_regret_is_the_one_worked_out_on_paper(edges, one, share, bound):
    (account,) = exactly(certificate(edges, [one], {"a": split(share)})).accounts
    assert account.regret == bound


def test_players_without_an_entry_copy_the_one_before():
    found = exactly(certificate(PIGOU, [player("a", "1/2", count=2)], {"a_1": split("2/3")}))
    assert found.totals == {"e0": Fraction(2, 3), "e1": Fraction(1, 3)}
    assert (found.relative_gap, found.total_cost) == (0, (Fraction(7, 9),) * 2)


def test_the_report_states_the_bounds_and_lists_no_equilibrium():
    report = certificates.check(VALID, game=VALID["game"])
    assert (report.status, report.count, report.equilibria) == ("approximate", None, ())
    assert report.to_dict()["regret"] == {"fleet": "0", "cars": "0"}
    assert report.flow["flows"] == {"fleet": {"e0": "1", "e3": "1"}, "cars": {"e5": "1"}}
    assert "relative gap of at most 0, at which no player can gain more than 0" in str(report)
    with pytest.raises(RejectedError, match="another game"):
        certificates.check(VALID, game=VALID["game"] | {"zones": []})


def test_no_tangent_and_no_rounding_hides_a_gain():
    draw, steps = random.Random(0), [Fraction(k, 30) for k in range(31)]

    def paid(f, other):  # For a demand of 3, beside the cost 4
        return f * max(f + other, 3 * (f + other) - 2, 9 * (f + other) - 14) + (3 - f) * 4

    cost = [KINKED[0], {"upto": "2", "cost": "3x - 2"}, {"cost": "9x - 14"}]
    for _ in range(150):
        ours, theirs, weight = (draw.choice(steps) for _ in range(3))
        kinks = [[0, draw.choice("12"), str(weight)]]
        flows = {"a": split(str(ours), kinks=kinks), "b": split(str(theirs))}
        data = certificate([("st", cost), ("st", "4")], [player("a", "3"), player("b")], flows)
        gain = paid(3 * ours, theirs) - min(paid(3 * share, theirs) for share in steps)
        rounded = proved_regrets(certified_game(data), data["flows"], bits=2).accounts[0]
        assert gain <= exactly(data).accounts[0].regret <= rounded.regret


def test_a_steep_tangent_does_not_shrink_the_relative_gap():
    # The flow stops just short of a wall, and could save 100 of the 102 that it pays.
    kink = "1.000000000001"
    wall = [{"upto": kink, "cost": "x"}, {"cost": f"x + 10^15 (x - {kink})"}]
    data = certificate(
        [("su", wall), ("ut", "100"), ("ut", "0")],
        [player("a"), player("b", ends="ss")],
        {"a": {"origins": {"s": [1, 0]}, "kinks": [[0, kink, "1"]]}, "b": {"origins": {}}},
    )
    assert Fraction(100, 102) <= verify_approximate(data).relative_gap <= 1


@pytest.mark.parametrize(
    ("edges", "total"),
    [
        ([("st", "x/3", {"toll": "1e40"})], "0.3333333333"),
        ([("st", "x/3"), ("st", "1e400")], "0.3333333333"),
        ([("st", "(x/10)^400"), ("st", "1")], "1e-400"),
        ([("st", "0")], "0"),
    ],
)
def test_the_total_cost_keeps_its_digits_beside_far_greater_prices(edges, total):
    data = certificate(edges, [player("a")], {"a": {"origins": {"s": [0]}}})
    report = certificates.check(data, digits=10)
    assert f"Its total cost is about {total}. " in report.statement
    assert report.flow["total_cost"] == total


FLEET, STEPS = ("flows", "fleet"), ("flows", "fleet", "origins", "s")
FORGERIES = [
    (("claim",), "partial", "the claim is not approximate"),
    ((*FLEET, "kinks"), [[0, "1", "2/3"]], "above the one stated"),
    (STEPS, [1], "above the one stated"),
    (("game", "zones"), [], "above the one stated"),
    (("game", "players", 0, "edges"), ["e0", "e3", "e5"], "above the one stated"),
    (("game", "edges", 1, "cost"), "3 + 9x - x^2", "not convex"),
    (("game", "edges", 1, "costs"), {"cars": "-1"}, "negative at 0"),
    (("game", "edges", 1, "cost"), "1/(2 - x)", "first pole"),
    ((*FLEET, "kinks"), [[0, "3", "0"]], "out of reach"),
    ((*FLEET, "kinks"), [[0, "-1", "0"]], "out of reach"),
    ((*FLEET, "kinks"), [[0, "1", "1/2"], [3, "1", "0"]], "no kink there"),
    ((*FLEET, "kinks"), [[0, "1", "2"]], "weight of a slope"),
    ((*FLEET, "kinks"), [[0, "1", "-1"]], "weight of a slope"),
    (("flows", "vans"), {}, "unknown player"),
    (("flows",), {"fleet": VALID["flows"]["fleet"]}, "differs from the one before"),
    (("flows",), {}, "differs from the one before"),
    ((*FLEET, "grid"), "0", "the grid"),
    ((*FLEET, "grid"), "1/2", "the grid"),
    (("game", "players", 1, "demand"), "1/(10^1000)^310", "a million bits"),
    ((*FLEET, "origins", "t"), [], "not one of its origins"),
    ((*FLEET, "origins"), {"s": [0]}, "from 'z' are not all routed"),
    (STEPS, [[0, "0.999"]], "not all routed"),
    (STEPS, [[0, "2"], 1], "a share"),
    (STEPS, [[1, "-1"], 0], "a share"),
    (STEPS, [-6], "an index"),
    (STEPS, [5], "forbidden"),
    (STEPS, [3, 2], "leaves a zone"),
    (STEPS, [0, 4, 0], "has been entered"),
]


def forged(path, value):
    data = place = copy.deepcopy(VALID)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return data


def rejection(path, value, reason):
    with pytest.raises(RejectedError, match=re.escape(reason)) as caught:
        verify_approximate(forged(path, value))
    return {(f.filename, f.lineno) for f in traceback.extract_tb(caught.tb)}


def test_each_forgery_is_rejected_for_its_reason_and_every_guard_rejects_one():
    fired = set().union(*(rejection(*forgery) for forgery in FORGERIES))
    guards = {
        (name, node.lineno)
        for name in (verify_approximate.__code__.co_filename, routes.__file__, regret.__file__)
        for node in ast.walk(ast.parse(Path(name).read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require"
    }
    assert len(guards) > 10
    assert sorted(guards - fired) == []


def test_a_player_with_another_own_cost_does_not_copy():
    edges = [("st", "x", {"costs": {"a_2": "9"}}), ("st", "1")]
    with pytest.raises(RejectedError, match="differs from the one before"):
        verify_approximate(certificate(edges, [player("a", count=2)], {"a_1": split("1/3")}))


def test_a_flow_that_fills_a_queue_is_rejected():
    data = certificate([("st", "1/(1 - x)"), ("st", "1")], [player("a")], {"a": split("1")})
    with pytest.raises(RejectedError, match="capacity"):
        verify_approximate(data | {"capacities": {"e0": "1"}})


def test_the_sample_of_version_3_is_accepted():
    report = certificates.check(Path(__file__).parents[1] / "samples/version-3/approximate.json")
    assert (report.status, len(report.regret)) == ("approximate", 3)
    assert 0 < Fraction(report.relative_gap) < 1e-15
