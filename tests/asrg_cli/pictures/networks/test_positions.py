import math
from itertools import combinations

import pytest

from asrg import Edge, InputError
from asrg_cli.pictures.networks.positions import checked_positions, placed, read_positions

EDGES = [Edge(k, *ends, 1) for k, ends in enumerate(["su", "ut", "st", "ts", "vw"])]
CROSS = {"s": (0, 0), "u": (1, 0), "t": (2, 0), "v": (0.5, 1), "w": (0.5, -1)}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", '{"New York": [0, 1.5], "7": [-2, 3]}'),
        ("a.toml", '"New York" = [0, 1.5]\n7 = [-2, 3]'),
        ("a.csv", "node,x,y\nNew York,0,1.5\n7,-2,3\n"),
        ("a.tntp", "Node\tX\tY\t;\nNew York\t0\t1.5\t;\n7\t-2\t3\t;\n"),
    ],
)
def test_each_format(folder, name, text):
    (folder / name).write_text(text)
    found = checked_positions([Edge("e", "New York", 7, 1)], read_positions(name))
    assert found == {"New York": (0, 1.5), "7": (-2, 3)}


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
