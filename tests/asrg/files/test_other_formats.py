import json
import pickle

import networkx
import pytest

from asrg import InputError, load_game

GRAPH = networkx.DiGraph([("s", "t", {"cost": "x"})])


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.graphml", "\n".join(networkx.generate_graphml(GRAPH)), "GraphML.*read_graphml"),
        ("a.xml", "\n".join(networkx.generate_graphml(GRAPH)), "GraphML.*from_networkx"),
        ("a", "\n".join(networkx.generate_gml(GRAPH)), "GML.*read_gml"),
        ("a.net", "\n".join(networkx.generate_pajek(GRAPH)), "Pajek"),
        ("a.json", json.dumps(networkx.node_link_data(GRAPH, edges="edges")), "node-link"),
        ("a.txt", 'digraph G {\n s -> t [cost="x"]\n}', "Graphviz"),
        ("a.txt", "edges:\n  - cost: x\nplayers:\n  - demand: 1", "YAML.*JSON or TOML"),
        ("a.xml", '<?xml version="1.0"?><network/>', "XML.*CSV"),
        ("a_flow.tntp", "From To Volume Cost\n1 2 3 4", "other than a network"),
        ("a.pkl", pickle.dumps(GRAPH), "pickle, which is never loaded"),
    ],
)
def test_a_format_is_named_with_the_way_in(name, text, cause, tmp_path):
    (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
    with pytest.raises(InputError, match=cause):
        load_game(tmp_path / name)


def test_a_game_is_read_under_any_suffix(tmp_path):
    (tmp_path / "a.yaml").write_text('{"edges": [{"cost": "x"}], "players": [{"demand": 1}]}')
    assert load_game(tmp_path / "a.yaml").is_parallel_links
