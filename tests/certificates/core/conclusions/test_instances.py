"""Games that are nearly instances of the reduction, and a forgery for each guard."""

from dataclasses import replace
from functools import cache

import pytest

from certificates import RejectedError, check
from certificates.core.checker import verify
from certificates.core.conclusions import instances
from certificates.core.conclusions.decisions import decision
from tests.certificates.building import edited, sample
from tests.certificates.core.conclusions.test_decisions import no, yes
from tests.certificates.guards import idle_guards

H = sample("counterexample")
LINE = {"method": "line", "sums": [{"p": "1"}, {"q": "1"}]}
TABLE = {"sums": [], "search": {"method": "table", "sums": [{"in": "1"}, {"out": "1"}]}}
INSTANCE = {"players": ["p", "q"], "weights": ["1", "2"], "target": "3/2", "f": [0], "g": [2]}


@cache
def instance():
    return verify(H)


def without_h(**game):
    """Return H as if f and g were proved to be the gadget's only equilibria."""
    [part] = instance().parts
    part = replace(part, equilibria=part.equilibria[::2], complete=True)
    return replace(instance(), parts=[part], game=replace(instance().game, **game))


def wrong(**change):
    return lambda: decision(instance(), yes(0, 1, instance=INSTANCE | change))


def with_a_dear_player():
    game = instance().game
    lane = {"lane": game.edges["p.link0"]}
    proved = without_h(players=game.players | {"z": game.players["p"]}, edges=game.edges | lane)
    proved = replace(proved, forced=proved.forced | {"lane": {"z": 10**6}})
    decision(proved, no("listed", instance=INSTANCE | {"g": [1]}))


def with_crossed_players():
    proved = replace(instance(), forced=instance().forced | {"e9_2": {"q": 50, "p": 50}})
    decision(replace(proved, game=replace(proved.game, bound=10**9)), yes(0, 1, instance=INSTANCE))


ATTEMPTS = {
    "a player with a choice": ("exactly one path", wrong(players=["p", "b_1"])),
    "an unknown player": ("is unknown", wrong(players=["p", "nobody"])),
    "negative weights": ("no positive weights", wrong(weights=["-1", "-2"], target="-3/2")),
    "a target above the total": ("not from 0 to the sum", wrong(target="4")),
    "other weights": ("in the ratio", wrong(weights=["1", "3"])),
    "a dropped weight": ("in the ratio", wrong(weights=["3"])),
    "another target": ("not the one for this target", wrong(target="5/2")),
    "f and g swapped": ("do not trade", wrong(f=[2], g=[0])),
    "an irrational g": ("not shown to be rational", wrong(g=[1])),
    "copies that are crossed differently": ("in proportion", with_crossed_players),
    "zones": (
        "reduction does not cover 'zones'",
        lambda: decision(
            without_h(zones=frozenset(["s_1"])), no("listed", search=LINE, instance=INSTANCE)
        ),
    ),
    "a wrong subset": ("does not sum", wrong(subset=[0])),
    "a wrong refutation": ("not positive", wrong(refutation={"sums": [{"in": "-1"}]})),
    "a no that is another player's fault": ("another player may exceed", with_a_dear_player),
}


@pytest.mark.parametrize("name", ATTEMPTS)
def test_a_forgery_is_rejected_for_its_reason(name):
    reason, attempt = ATTEMPTS[name]
    with pytest.raises(RejectedError, match=reason):
        attempt()


def test_every_guard_rejects_some_forgery():
    assert idle_guards(instances, [attempt for _, attempt in ATTEMPTS.values()]) == []


def test_a_stranger_who_pays_too_much_does_not_refute_the_reduction():
    """The copy of weight 2 is a subset, and the no is due to a player outside the gadgets."""
    padding, other, *edges = H["game"]["edges"]
    edges = [  # These paddings leave p 10 less and q 10 more, as the target 2 does.
        padding | {"cost": f"{padding['cost']} + 1/10"},
        other | {"cost": f"{other['cost']} - x/1000"},
        *edges,
        {"id": "lane", "from": "u", "to": "v", "cost": "1e30"},
    ]
    players = [*H["game"]["players"], {"id": "z", "from": "u", "to": "v", "demand": "1"}]
    forged = H | {
        "game": H["game"] | {"edges": edges, "players": players},
        "cuts": H["cuts"] | {"z": ["u", "v"]},
        "corollary": no("least", instance=INSTANCE | {"target": "2", "subset": [1]}),
    }
    with pytest.raises(RejectedError, match="another player may exceed"):
        check(forged)


def test_subset_sum_is_answered_only_as_far_as_it_is_proved():
    left_open, refuted = (
        decision(instance(), yes(0, 1, instance=INSTANCE | more)).instance
        for more in ({}, {"refutation": TABLE})
    )
    implied = decision(without_h(), no("listed", search=LINE, instance=INSTANCE | {"g": [1]}))
    assert (left_open.solvable, refuted.solvable, implied.instance.solvable) == (None, False, False)


def with_edge(data, name, **fields):
    position = [edge["id"] for edge in data["game"]["edges"]].index(name)
    return edited(data, ("game", "edges", position), data["game"]["edges"][position] | fields)


def with_rider(data, name, cost):
    """Add a player who must cross an edge, and leave the others' costs there as they were."""
    edge = next(edge for edge in data["game"]["edges"] if edge["id"] == name)
    ends = {"from": edge["from"], "to": edge["to"]}
    rider = {"id": f"on {name}", **ends, "demand": "1", "edges": [name]}
    data = edited(data, "game/players", [*data["game"]["players"], rider])
    data = edited(data, ("cuts", rider["id"]), [*ends.values()])
    return with_edge(
        data, name, cost=edge["cost"].replace("x", "(x - 1)"), costs={rider["id"]: cost}
    )


def test_all_who_must_cross_a_copy_pay_in_proportion():
    first = with_rider(H, "e2_1", "5")
    assert check(with_rider(first, "e2_2", "10"), listed=0).solvable is False
    for forged in (first, with_rider(first, "e2_2", "11")):
        with pytest.raises(RejectedError, match="'e1_2' is not the first in proportion"):
            check(forged)


def test_an_own_cost_must_be_in_proportion_even_where_no_listed_equilibrium_meets_it():
    steeper = [{"upto": "2000", "cost": "x/100"}, {"cost": "x - 1980"}]
    with pytest.raises(RejectedError, match="'e1_2' is not the first in proportion"):
        check(with_edge(H, "e7_2", costs={"p": steeper}))


def test_tolls_in_proportion_are_outside_the_theorem():
    tolled = with_edge(H, "e2_1", cost="x/50 + 669", toll="1")
    tolled = with_edge(tolled, "e2_2", cost="x/25 + 1338", toll="2")
    with pytest.raises(RejectedError, match="does not cover edge 'e2_1' with 'toll'"):
        check(tolled | {"version": 3})
