from itertools import permutations

import pytest

import gadget
from asrg import Edge, Game, Player


def diamond(middle="0", demand=2):
    ends = {"su": "x", "sv": "x", "ut": "x", "vt": "x", "uv": middle, "vu": middle, "ts": "0"}
    edges = [Edge(name, *name, cost) for name, cost in ends.items()]
    return Game([*edges, Edge("uu", "u", "u", 0)], [Player("a", "s", "t", demand)])


EVEN = dict.fromkeys(("su", "sv", "ut", "vt"), 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"uv": -1}, "negative flow -1 on edge 'uv'"),
        ({"su": 2}, "sends 1 more than its demand of 2 from 's'"),
        ({"ut": "0.99999999999999"}, "at node 'u': 1e-14 more enters than leaves"),
        ({"uu": 1}, "edge 'uu', which lies on no simple path"),
        ({"ts": 1, "su": 2, "ut": 2}, "edge 'ts', which lies on no simple path"),
        ({"uv": "1.5", "vu": "1.5"}, "round the circle"),
    ],
)
def test_a_flow_that_is_no_strategy_is_false_with_its_place(change, words):
    result = gadget.verify(diamond(), {"a": EVEN | change})
    assert (result.equilibrium, result.player, result.move) == (False, "a", None)
    assert words in result.reason


def test_a_free_circle_is_fine_if_simple_paths_make_it():
    assert gadget.verify(diamond(), {"a": EVEN | {"uv": 1, "vu": 1}})


def test_a_dear_circle_of_simple_paths_gets_a_move():
    move = gadget.verify(diamond("1"), {"a": EVEN | {"uv": 1, "vu": 1}}).move
    assert (len(move.path), len(move.better_path)) == (3, 2)


@pytest.mark.parametrize(("amount", "verdict"), [("1.005", True), ("1.1", False)])
def test_circles_within_a_tolerance(amount, verdict):
    flows = {"a": EVEN | {"uv": amount, "vu": amount}}
    assert gadget.verify(diamond(), flows, tolerance="0.01").equilibrium is verdict


def test_a_player_without_demand_cannot_circle():
    assert not gadget.verify(diamond(demand=0), {"a": {"uv": 1, "vu": 1}})


def test_a_large_free_tangle_is_undecided():
    inner = [Edge(f"{u}-{v}", u, v, 0) for u, v in permutations(range(15), 2)]
    game = Game(inner, [Player("a", 0, 14, 1)])
    flow = {f"{u}-{v}": "0.001" for u, v in permutations(range(1, 14), 2)}
    result = gadget.verify(game, {"a": flow | {"0-1": 1, "1-14": 1}})
    assert result.equilibrium is None
    assert "too many paths" in result.reason
