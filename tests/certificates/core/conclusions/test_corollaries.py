import json
from dataclasses import replace
from functools import cache, partial

import pytest

from certificates import RejectedError, check
from certificates.core.checker import verify
from certificates.core.conclusions import corollaries
from certificates.core.conclusions.corollaries import Fit, corollary
from certificates.wording import SHIPPED
from tests.certificates.building import edited, flows, links, sample, step, whole
from tests.certificates.guards import idle_guards

FIT = {"kind": "fit", "players": ["p", "q"], "f": [0], "g": [2]}
H = sample("counterexample")


def taken_as_complete(data):
    parts = [{key: part[key] for key in ("copies", "equilibria")} for part in data["parts"]]
    proved = verify(data | {"claim": "partial", "count": None, "parts": parts})
    return replace(proved, parts=[replace(part, complete=True) for part in proved.parts])


@cache
def gadget(name="repaired-G"):
    return taken_as_complete(json.loads((SHIPPED / f"{name}.json").read_text()))


def changed(**fields):
    return replace(gadget(), parts=[replace(gadget().parts[0], **fields)])


def crossed():
    """p and q must both cross the one edge."""
    game = links("x", demands="11")
    game["players"][0]["id"], game["players"][1]["id"] = "pq"
    return verify(whole(game) | {"parts": []})


def with_zones():
    return replace(gadget(), game=replace(gadget().game, zones=frozenset(["s"])))


@cache
def merged_targets(barred):
    """Return repaired-G with one target for p and q and an idle edge; p may not use `barred`."""
    data = json.loads((SHIPPED / "repaired-G.json").read_text().replace('"tq"', '"tp"'))
    game = data["game"]
    game["edges"].append({"id": "idle", "from": "far", "to": "away", "cost": "x"})
    [p] = [player for player in game["players"] if player["id"] == "p"]
    p["edges"] = [edge["id"] for edge in game["edges"] if edge["id"] != barred]
    return taken_as_complete(data)


def on_the_line():
    """Two copies with f and g alone have a third point on the line."""
    return taken_as_complete(edited(H, "parts/0/equilibria", H["parts"][0]["equilibria"][::2]))


FORGERIES = {
    "the paper's gadget": ("above the line", partial(gadget, "paper-G"), {}),
    "a point on the line": ("above the line", on_the_line, {"f": [0, 0], "g": [1, 1]}),
    "another kind": ("the kind is not", gadget, {"kind": ["fit"]}),
    "a further field": ("unknown field", gadget, {"note": "more"}),
    "a player with a choice": ("exactly one path", gadget, {"players": ["p", "b"]}),
    "one player twice": ("can reach the other's", gadget, {"players": ["p", "p"]}),
    "crossed paths": ("can reach the other's", crossed, {}),
    "players swapped": ("do not trade", gadget, {"players": ["q", "p"]}),
    "f twice": ("do not trade", gadget, {"g": [0]}),
    "an irrational g": ("not shown to be rational", gadget, {"g": [1]}),
    "a negative index": ("index below 3", gadget, {"g": [-1]}),
    "zones": ("reduction does not cover 'zones'", with_zones, {}),
    "a list of all edges": ("can reach the other's", partial(merged_targets, None), {}),
    "a list of all usable edges": ("can reach the other's", partial(merged_targets, "idle"), {}),
    "no proof": ("not complete", partial(changed, complete=False), {}),
    "an assumption": ("assumes something", partial(changed, assumptions=[("lemma", None)]), {}),
    "many equilibria": ("over 100", lambda: changed(copies=gadget().parts[0].copies * 5), {}),
}


def attempt(name):
    _, proved, change = FORGERIES[name]
    corollary(proved(), FIT | change)


def test_the_repaired_gadget_is_fit():
    assert corollary(gadget(), FIT) == Fit(["p", "q"], (20300, 20080), (20320, 20060), False)


def test_a_list_that_bars_a_usable_edge_keeps_p_and_q_apart():
    assert corollary(merged_targets("e8"), FIT).restricted


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(name):
    with pytest.raises(RejectedError, match=f"corollary: .*{FORGERIES[name][0]}"):
        attempt(name)


def test_every_guard_rejects_some_forgery():
    assert idle_guards(corollaries, [partial(attempt, name) for name in FORGERIES]) == []


@pytest.mark.parametrize("data", [None, {}, "fit", FIT])
def test_no_corollary_goes_unchecked(data):
    game = links("x", "x")
    proof = whole(game, flows("1/2 1/2"), proof=[step("parallel", equilibrium=0)])
    with pytest.raises(RejectedError, match="corollary: "):
        check(proof | {"corollary": data})


def test_a_counterexample_of_version_1_is_a_decision():
    report = check(H, game=H["game"], listed=0)
    assert (report.answer, report.weights, report.solvable) == (True, (1, 2), False)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"weights": ["1", "3"]}, "in the ratio"),
        ({"target": "5/2"}, "not the one for this target"),
        ({"witness": [0, 2]}, "not shown to keep"),
        ({"witness": [0, 3]}, "index below 3"),
    ],
)
def test_a_wrong_field_of_the_counterexample(change, reason):
    with pytest.raises(RejectedError, match=reason):
        check(H | {"corollary": H["corollary"] | change})


def test_a_solvable_instance_is_no_counterexample():
    """These paddings leave p 10 less and q 10 more, as the target 2 does."""
    edges = [dict(edge) for edge in H["game"]["edges"]]
    edges[0]["cost"] += " + 1/10"
    edges[1]["cost"] += " - x/1000"
    solvable = edited(H, "game/edges", edges)
    with pytest.raises(RejectedError, match="the search leaves a choice"):
        check(solvable | {"corollary": H["corollary"] | {"target": "2", "witness": [2, 0]}})
