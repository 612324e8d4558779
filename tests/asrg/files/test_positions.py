import pytest

from asrg import InputError
from asrg.files.positions import load_positions, positions_beside


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a_node.tntp", "Node \tX \tY \t;\n1 \t0.5 \t \t-2 \t \t; \n2\t3\t4\t;"),
        ("a_node.tntp", "node y x\n1 -2 0.5\n2 4 3"),
        ("node.csv", "name,node_id,zone_id,x_coord,y_coord,geometry\n,1,,0.5,-2,\n,2,7,3,4,"),
        ("places.csv", "Town;Latitude;Longitude\n1;-2;0,5\n2;4;3"),
        ("places.txt", "1 0.5 -2\n2 3 4"),
        ("places.json", '{"1": [0.5, -2], "2": [3, 4]}'),
    ],
)
def test_positions_in_each_format(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    found = load_positions(tmp_path / name)
    assert {node: tuple(point) for node, point in found.items()} == {
        "1": ("0.5", "-2"),
        "2": ("3", "4"),
    }


def test_a_node_has_one_position(tmp_path):
    (tmp_path / "a.csv").write_text("x,0,1\ny,1,1\nx,2,2")
    with pytest.raises(InputError, match="line 3: node 'x' is given twice"):
        load_positions(tmp_path / "a.csv")


def test_the_published_nodes_are_found(tmp_path):
    for name in "Town_node.tntp", "node.csv", "game.csv":
        (tmp_path / name).touch()
    assert positions_beside(tmp_path / "Town_net.tntp") == tmp_path / "Town_node.tntp"
    assert positions_beside(tmp_path / "link.csv") == tmp_path / "node.csv"
    assert positions_beside(tmp_path / "City_net.tntp") is None
    assert positions_beside(tmp_path / "game.csv") is None
