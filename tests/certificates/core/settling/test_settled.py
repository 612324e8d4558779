"""The field "gentle": forgeries for each guard, and bounds from flows that are far off."""

import json
import random
import re
from fractions import Fraction
from functools import cache, partial

import pytest

from asrg import Edge, Game, Player, audit
from certificates import RejectedError, check
from certificates.core.checker import certified_game
from certificates.core.settling import gentle, planner, settled, ties
from tests.certificates.guards import idle_guards
from tests.gadget.fleets.fleet_games import QUARTIC, findings, fleet_game

LINKS = [Edge("a", "s", "t", "x^2"), Edge("b", "s", "t", 2)]
FREE = [Edge("c", "z", "s", 0), Edge("d", "z", "s", 0), Edge("e", "z", "s", 1)]
FLEET = Player("f", trips=[("s", "t", 3), ("z", "s", 1)])
CARS = Player("cars", "s", "t", 1, nonatomic=True)
GAMES = {
    "one": lambda: Game([*LINKS, FREE[0]], [FLEET, CARS]),
    "paths": lambda: Game(LINKS + FREE, [FLEET, CARS]),
    "twin": lambda: Game([Edge("a", "s", "t", "x"), LINKS[1], *FREE], [FLEET]),
}


@cache
def text_of(name):
    return findings(GAMES[name](), optimum=True).certificate


def forged(name, *changes):
    data = json.loads(text_of(name))
    for *path, last, value in changes:
        place = data
        for key in path:
            place = place[key]
        place[last] = value(data) if callable(value) else value
        if value is ...:
            del place[last]
    return data


def cost(edge, text):
    return "game", "edges", edge, "cost", text


def paths(*edges):
    return "gentle", "paths", "edges", list(edges)


def detour(data):
    """Return the first flow with the trip from z on the dear connector."""
    own = data["gentle"]["flow"]["f"]
    return {"f": own | {"origins": own["origins"] | {"z": [4]}}}


BARE = {"edges": [{"id": "a", "cost": "x"}], "players": [{"id": "p", "demand": "1"}]}
FORGERIES = [
    (
        "not the one proved",
        "paths",
        ("gentle", "paths", ...),
        ("claim", "complete"),
        ("count", "1"),
    ),
    ("not the one proved", "one", ("claim", "infinite"), ("count", None)),
    ("not the one proved", "one", ("count", "2")),
    ("needs format version 3", "one", ("game", BARE), ("version", 2)),
    ("not convex", "one", cost(0, "9*x - x^2")),
    ("out of range", "one", ("gentle", "weight", "3")),
    ("out of range", "one", ("gentle", "weight", "1/2")),
    ("too many", "one", ("gentle", "steepness", "4")),
    ("too many", "one", ("game", "players", 0, "count", 6)),
    ("too steep", "one", cost(0, "x^5")),
    ("share a kink", "one", cost(0, [{"upto": "1", "cost": "x"}, {"cost": "2*x - 1"}])),
    (
        "starts out constant",
        "one",
        cost(1, [{"upto": "4", "cost": "2"}, {"cost": "2 + (x - 4)^2"}]),
    ),
    ("own costs are not constant", "one", ("game", "edges", 1, "costs", {"cars": "2 + x"})),
    ("players have own costs", "one", ("game", "edges", 2, "costs", {"cars": "1"})),
    ("no slopes at kinks", "one", ("gentle", "flow", "f", "kinks", [[0, "1", "1/2"]])),
    (
        "at the capacity",
        "twin",
        cost(0, "1/(1 - x)"),
        ("capacities", {"a": "1"}),
        ("gentle", "flow", "f", "origins", "s", [[0, "333/1000"], 1]),
    ),
    ("some regret", "twin", ("gentle", "twin", detour)),
    ("the same flow", "twin", ("gentle", "twin", lambda data: data["gentle"]["flow"])),
    ("is unknown", "paths", ("gentle", "paths", "player", "nobody")),
    ("serve no trip", "paths", ("gentle", "paths", "player", "cars")),
    ("no two paths", "paths", paths([2], [2])),
    ("not the cheapest", "paths", paths([2], [4])),
    ("at a constant cost", "paths", paths([0], [1])),
    ("at a constant cost", "paths", paths([2], [3, 1])),
    ("at a constant cost", "paths", paths([2], [3, 3])),
]


@pytest.mark.parametrize(
    ("name", "claim"), [("one", "complete"), ("paths", "infinite"), ("twin", "infinite")]
)
def test_the_originals_are_accepted(name, claim):
    assert check(text_of(name), game=GAMES[name]()).status == claim


@pytest.mark.parametrize("forgery", FORGERIES, ids=lambda forgery: forgery[0])
def test_a_forgery_is_rejected_for_its_reason(forgery):
    with pytest.raises(RejectedError, match=re.escape(forgery[0])):
        check(forged(*forgery[1:]))


@pytest.mark.parametrize("module", [gentle, planner, settled, ties])
def test_every_guard_rejects_some_forgery(module):
    attempts = [partial(check, forged(*forgery[1:])) for forgery in FORGERIES]
    idle = idle_guards(module, attempts)
    assert len(idle) == (module is settled)  # No field of today's games is uncovered.


def shaken(flow, draw):
    """Return the evidence with each share changed by up to a tenth."""
    flow = json.loads(json.dumps(flow))
    for own in flow.values():
        own["grid"] = "1e9"
        for steps in own["origins"].values():
            for step in (step for step in steps if isinstance(step, list)):
                step[1] = str(Fraction(step[1]) * (1 - Fraction(1, 10 ** draw.randint(1, 6))))
    return flow


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_from_a_poor_flow_hold_every_equilibrium(seed):
    game = fleet_game(seed, QUARTIC, most_trips=1, acyclic=False)
    data = json.loads(findings(game).certificate)
    proof = {key: data["gentle"][key] for key in ("weight", "steepness")}
    proof |= {"bits": 60, "flow": shaken(data["gentle"]["flow"], random.Random(seed))}
    found, searched = settled.settle(certified_game(data), proof), audit(game)
    assert found.claim != "complete" or searched.count == 1

    def holds(bounds, number):
        return bounds[0] <= number.enclosure(200)[1] and number.enclosure(200)[0] <= bounds[1]

    for each in searched.equilibria:
        assert all(holds(found.costs[p], paid) for p, paid in each.costs.items())
        assert holds(found.total_cost, each.total_cost)
        for flows in found.equilibria:
            pairs = ((p, e.id) for p in flows for e in game.edges)
            assert all(holds(flows[p].get(e, (0, 0)), each.flow(p, e)) for p, e in pairs)
