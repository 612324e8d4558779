"""The rule for the least total cost: honest proofs by hand, and forgeries of them."""

import random
from fractions import Fraction
from functools import partial

import pytest

from certificates import RejectedError, check
from certificates.core.conclusions import optimum
from tests.certificates.building import edited, flows, links, network, pieces, whole
from tests.certificates.guards import idle_guards


def leaf(prices, tangents):
    return {"prices": prices.split(), "tangents": tangents.split()}


def claim(game, legs, *proof, **extra):
    """Return a certificate with no equilibrium, and a flow like "1/2 1/2" for each leg."""
    flow = {name: amount for name, (amount,) in flows(*legs)["flows"].items()}
    bare = whole(game) | extra
    del bare["parts"][0]["equilibria"]
    return bare | {"optimum": [[{"flow": flow, "proof": list(proof)}]]}


def bounds(certificate):
    least = check(certificate).optimum.social_optimum
    return least.low, least.high


def with_own(game, **costs):
    edges = [
        e | {"costs": {"p1": costs[e["id"]]}} if e["id"] in costs else e for e in game["edges"]
    ]
    return game | {"edges": edges}


PIGOU, TIGHT = links("x", "1"), leaf("1 1", "1/2 1/2")
HONEST = claim(PIGOU, ["1/2 1/2"], TIGHT)
HALVED = {"split": 0, "at": "1/2"}
KINKED = links(pieces("1", "x", "3x - 2"), "3", demands="2")
QUEUES = {
    "game": links("1/(2 - x)", "1/(2 - x)", demands="3"),
    "capacities": {"e0": "2", "e1": "2"},
}
LOOP = network([("sa", "x"), ("ab", "0"), ("ba", "0"), ("at", "0"), ("st", "1")], [("st", "1")])
LOOP["edges"].append({"id": "e5", "from": "b", "to": "t", "cost": "0"})


def queues(flow, step):
    return claim(QUEUES["game"], [flow], step, capacities=QUEUES["capacities"])


FORGERIES = {
    "the flow to compare with is not conserved": claim(PIGOU, ["1/2 1/4"], TIGHT),
    "the flow to compare with is negative": claim(PIGOU, ["2 -1"], TIGHT),
    "the flow circles": claim(LOOP, ["1 5 5 1 0 0"], leaf("0 0 0 0 0 0", "0 0 0 0 0 0")),
    "a flow may reach an edge's capacity": queues("1/2 5/2", leaf("8 8", "3/2 3/2")),
    "may reach an edge's capacity": queues("3/2 3/2", leaf("8 8", "3/2 2")),
    "a price is negative": claim(PIGOU, ["1/2 1/2"], leaf("1 -1", "1/2 1/2")),
    "a tangent lies outside its range": claim(PIGOU, ["1/2 1/2"], leaf("1 1", "1/2 2")),
    "tangent lies outside": claim(PIGOU, ["1/2 1/2"], HALVED, TIGHT, leaf("1 1", "1/4 1/2")),
    "a box has no bound": claim(PIGOU, ["1/2 1/2"], HALVED, TIGHT),
    "box has no bound": claim(PIGOU, ["1/2 1/2"]),
    "goes on after its last box": claim(PIGOU, ["1/2 1/2"], TIGHT, TIGHT),
    "a split lies outside": claim(PIGOU, ["1/2 1/2"], HALVED | {"at": "2"}, TIGHT, TIGHT),
    "an index below 2": claim(PIGOU, ["1/2 1/2"], HALVED | {"split": -1}, TIGHT, TIGHT),
    "a list of 2 items": claim(PIGOU, ["1/2 1/2"], leaf("1", "1/2 1/2")),
    "a list of 1 items": HONEST | {"optimum": []},
    "list of 1 items": HONEST | {"optimum": [[]]},
    "expected a list": HONEST | {"optimum": None},
    "unknown field 'value'": edited(HONEST, "optimum/0/0/value", "1"),
}


@pytest.mark.parametrize("reason", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(reason):
    with pytest.raises(RejectedError, match=reason):
        check(FORGERIES[reason])


def test_every_guard_rejects_some_forgery():
    assert idle_guards(optimum, [partial(check, each) for each in FORGERIES.values()]) == []


def test_honest_bounds_meet():
    assert bounds(HONEST) == (Fraction(3, 4),) * 2
    assert bounds(claim(PIGOU, ["1/2 1/2"], HALVED, TIGHT, TIGHT)) == (Fraction(3, 4),) * 2
    assert bounds(queues("3/2 3/2", leaf("8 8", "3/2 3/2"))) == (6, 6)


def test_at_a_kink_a_price_between_the_two_slopes_loses_nothing():
    assert bounds(claim(KINKED, ["1 1"], leaf("3 3", "1 1"))) == (4, 4)


def test_the_weakest_box_counts_wherever_it_stands():
    weak = leaf("0 0", "1/2 0")
    for proof in ([weak, TIGHT], [TIGHT, weak]):
        assert bounds(claim(PIGOU, ["1/2 1/2"], HALVED, *proof))[0] <= Fraction(1, 4)


def test_a_player_with_a_cheap_cost_of_its_own_lowers_the_bound():
    game = with_own(links("1", "1", demands="11"), e0="0")
    assert bounds(claim(game, ["1 0", "1 0"], leaf("1 1 1", "0 0 0"))) == (0, 1)
    assert bounds(claim(game, ["1 0", "1 0"], leaf("1 1 0", "0 0 0"))) == (1, 1)


def test_a_player_without_a_choice_pays_its_own_cost_for_the_others_flow():
    game = with_own(links("x", "4", demands="11"), e0="10x")
    game["players"][1]["edges"] = ["e0"]
    certificate = claim(game, ["0 1"], leaf("4 4", "0 1"))
    certificate["parts"][0]["copies"][0]["legs"].pop()
    assert bounds(certificate) == (14, 14)


def test_no_prices_or_tangents_give_a_bound_above_the_optimum():
    """With own costs, the least total cost on a grid of flows stands in for the optimum."""
    mixed = with_own(links("x", "3", demands="11"), e0="3x/2")
    least = min(
        Fraction(a + b, 8) * Fraction(2 * a + 3 * b, 16) + 3 * (2 - Fraction(a + b, 8))
        for a in range(9)
        for b in range(9)
    )
    draw = random.Random(0).randint
    for game, legs, size, most in ((KINKED, ["1 1"], 2, 4), (mixed, ["1 0", "0 1"], 3, least)):
        found = []
        for _ in range(150):
            prices = " ".join(f"{draw(4, 8)}/2" for _ in range(size))
            tangents = " ".join(f"{draw(1, 3)}/2" for _ in range(size))
            found.append(bounds(claim(game, legs, leaf(prices, tangents)))[0])
        assert most - Fraction(1, 2) <= max(found) <= most
