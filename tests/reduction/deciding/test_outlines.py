"""A slip in one copy is named, whatever the names and the order of the game."""

import random

import pytest

from asrg.files.documents import game_from_dict
from asrg.messages import quietly
from gadget.kkt.splitting import split
from reduction.deciding.recognition import difference_in_graph
from tests.reduction.instances import built


def slipped(weights, name, change, gadget="repaired-G"):
    """Return the first difference of H with an edge or a player changed, added or dropped."""
    data = built(weights, gadget=gadget).to_dict()
    if all(each["id"] != name for own in ("edges", "players") for each in data[own]):
        data["edges"].append({"id": name})
    for kind in ("edges", "players"):
        kept = [each for each in data[kind] if change or each["id"] != name]
        data[kind] = [each | change if each["id"] == name else each for each in kept]
        random.Random(name).shuffle(data[kind])
    with quietly():
        return difference_in_graph(split(game_from_dict(data)), None, "a cause")


@pytest.mark.parametrize(
    ("name", "change", "difference"),
    [
        ("e2_2", {"cost": "0.04x + 1340.02"}, "in copy 2, edge 'e2_2' costs 0.04x + 1340.02, not "),
        ("e7_1", {"cost": "x/201"}, "in copy 1, edge 'e7_1' costs x/201, not "),
        (
            "e5_3",
            {"cost": "x"},
            "in copy 3, edge 'e5_3' costs x, not 2541/5000*x + 8793309/10000 up",
        ),
        ("e7_2", {"costs": {"p": "x"}}, "in copy 2, edge 'e7_2' costs x for 'p', not "),
        ("r_3", {"demand": "2415.3"}, "'r_3' has the demand 24153/10, not 55552/23 as in copy 1"),
        ("e3_2", None, "copy 2 lacks the edge 'e3_1' of copy 1"),
        ("e1_2", None, "copy 2 lacks the edge 'e1_1' of copy 1"),
        (
            "e3_2",
            {"from": "c_2", "to": "u_2"},
            "'e3_2' goes from 'c_2' to 'u_2', not from 'u_2' to",
        ),
        ("e2_1", {"to": "t_1"}, "'e2_1' goes from 's_1' to 't_1', not from 's_1' to 'v_1'"),
        ("new", {"from": "s_2", "to": "t_2", "cost": "x"}, "copy 2 has the edge 'new', unlike"),
        ("new", {"from": "q.source", "to": "q.padded", "cost": "x"}, "'q' has more than one path"),
        ("new", {"from": "far", "to": "away", "cost": "x"}, "no player can use edge 'new'"),
        ("e2_2", {"toll": "1"}, "edge 'e2_2': the reduction does not take tolls"),
    ],
)
def test_the_slip_is_named(name, change, difference):
    assert difference in slipped([1, 2, 3], name, change)


@pytest.mark.parametrize("copy", [1, 2])
def test_of_two_copies_the_one_that_is_no_built_in_gadget_is_blamed(copy):
    found = slipped([1, 1], f"e4_{copy}", {"cost": "x"}, "paper-G")
    assert found.startswith(f"in copy {copy}, edge 'e4_{copy}' costs x, not ")


def test_a_slip_in_every_copy_shows_against_the_built_in_gadget():
    assert slipped([2], "e2_1", {"cost": "x"}).endswith(" as in repaired-G times 2")
    assert "'q' has the demand 99, not 100" in slipped([1, 2], "q", {"demand": "99"})
