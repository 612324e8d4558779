import math
from itertools import combinations

import pytest

from asrg import Edge, Game, InputError
from asrg_cli.pictures.networks.positions import checked_positions, placed, with_zones_placed

EDGES = [Edge(k, *ends, 1) for k, ends in enumerate(["su", "ut", "st", "ts", "vw"])]
CROSS = {"s": (0, 0), "u": (1, 0), "t": (2, 0), "v": (0.5, 1), "w": (0.5, -1)}


def test_a_zone_without_a_position_lies_among_its_neighbours():
    game = Game([("z", "a", 1), ("z", "b", 1), ("a", "b", 1)], [("z", "b", 1)], zones=["z"])
    found = checked_positions(game.edges, with_zones_placed(game, {"a": ("0", 1), "b": (3, 2)}))
    assert found["z"] == (1.5, 1.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"u": (0, 0)}, "'s' has it too"),
        ({"u": "12"}, "expected x and y"),
        ({"u": ("a", 1)}, "'u'"),
    ],
)
def test_bad_positions_name_the_node(change, message):
    with pytest.raises(InputError, match=message):
        checked_positions(EDGES, CROSS | change)
    with pytest.raises(InputError, match="no position for the nodes 'u', 't'"):
        checked_positions(EDGES, {"s": (0, 0)})


def test_edges_bend_round_nodes_and_labels_keep_apart():
    plan = placed(EDGES, CROSS)
    assert plan.nodes["v"][1] < plan.nodes["w"][1]
    assert all(math.dist(plan.routes[edge][1], plan.nodes["u"]) > 1 for edge in "23")
    assert all(math.dist(a, b) > 0.7 for a, b in combinations(plan.spots.values(), 2))


def test_a_label_does_not_cover_a_crossing():
    edges = [Edge("across", "a", "b", 1), Edge("down", "c", "d", 1)]
    plan = placed(edges, {"a": (-1, 0), "b": (1, 0), "c": (0, 0.5), "d": (0, -3)})
    assert abs(plan.spots["across"][0]) > 0.3
