import json

import pytest

from asrg import load_game

NETWORK = "<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 10 1 1 0.15 4 ;\n2 3 10 1 2 0.15 4 ;\n"
TRIPS = "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n2 : 5; 3 : 9;\nOrigin 2\n3 : 7;\n"


def test_the_costs_of_t_are_exact(asrg):
    text = " ".join(asrg("show paper-T").stdout.split())
    assert "e1 s u up to 599: 0.1694*x + 293.1103" in text
    assert "beyond that: 0.55*x + 65" in text
    assert "r s t 55552/23" in text


def test_the_wider_model(asrg, folder):
    edges = [{"id": "a", "cost": "max(x, 3x - 2)", "costs": {"p": "2x"}}, {"cost": "1/(9 - x)"}]
    players = [{"id": "p", "demand": 1, "count": 1000}, {"demand": 1, "edges": ["a"]}]
    (folder / "wide.json").write_text(json.dumps({"edges": edges, "players": players, "bound": 5}))
    text = " ".join(asrg("show wide.json").stdout.split())
    wanted = ["1,001 players", "jumps at 1)", "for p_1 to p_1000, each: 2x", "capacity is 9)"]
    assert all(words in text for words in [*wanted, "p s t 1 1000 all", "p2 s t 1 1 a", "is 5."])


@pytest.mark.parametrize("name", ["servers.csv", "commute.toml", "own-costs.json", "paper-G"])
def test_what_is_saved_or_printed_is_the_same_game(asrg, folder, name):
    (folder / "printed.json").write_text(asrg(f"show {name} --out saved.toml --json").stdout)
    assert load_game("saved.toml") == load_game("printed.json") == load_game(name)


def test_the_largest_trips(data, folder):
    (folder / "net.tntp").write_text(NETWORK)
    (folder / "trips.tntp").write_text(TRIPS)
    game = data("show net.tntp --players trips.tntp --largest 2")
    assert sorted(player["demand"] for player in game["players"]) == ["7", "9"]
    assert data("audit net.tntp --players trips.tntp --largest 2")["count"] == 1


def test_a_picture_at_given_positions(asrg, folder):
    (folder / "xy.csv").write_text("s,0,0\nu,1,1\nv,1,-1\n")
    line = "show bridge.json --positions xy.csv --title Bridge --plot a.svg"
    assert "no position for the node 't'" in asrg(line, 2).stderr
    (folder / "xy.csv").write_text("s,0,0\nu,1,1\nv,1,-1\nt,2,0\n")
    asrg(line)
    assert "<!-- Bridge -->" in (folder / "a.svg").read_text()
    assert "--title does nothing without --plot" in asrg("show bridge.json --title Bridge").stderr


def test_fleets_selfish_drivers_tolls_and_zones(asrg, folder):
    nodes = range(40)
    edges = [{"from": a, "to": "hub", "cost": "4*(x/20)^40", "toll": 0.5} for a in nodes]
    edges += [{"from": "hub", "to": b, "cost": 1} for b in nodes]
    trips = [{"from": a, "to": b, "demand": a * b} for a in nodes for b in nodes if a != b]
    players = [
        {"id": "vans", "trips": trips},
        {"id": "cars", "trips": trips[-2:], "nonatomic": True},
    ]
    game = {"edges": edges, "players": players, "zones": [*nodes]}
    (folder / "star.json").write_text(json.dumps(game))
    page = asrg("show star.json").stdout
    text = " ".join(page.split())
    assert len(page.splitlines()) < 125
    assert "e1 0 hub 0.5 4*(x/20)^40" in text
    assert "vans (40 nodes) (40 nodes) 587860 1560 no cars 39 (2 nodes) 2925 2 yes" in text
    assert "vans 38 39 1482 vans 39 38 1482" in text
    assert "1,550 more rows" in text
    assert "40 zones: 0, 1," in text


def test_the_file_of_nodes_beside_a_network_places_them(asrg, folder):
    (folder / "town_net.tntp").write_text(NETWORK)
    (folder / "trips.tntp").write_text(TRIPS)
    line = "show town_net.tntp --players trips.tntp --plot"
    asrg(f"{line} bare.svg")
    (folder / "town_node.tntp").write_text("Node X Y ;\n1 0 0 ;\n2 0 1 ;\n3 1 1 ;\n")
    asrg(f"{line} beside.svg")
    asrg(f"{line} given.svg --positions town_node.tntp")
    (folder / "town_node.tntp").write_text("Node X Y ;\n1 0 0 ;\n")
    assert "are not used: there is no position" in asrg(f"{line} unfit.svg").stderr
    drawn = {path.stem: path.read_text() for path in folder.glob("*.svg")}
    assert drawn["beside"] == drawn["given"] != drawn["bare"] == drawn["unfit"]


def test_parameters_are_shown_set_and_kept(asrg, data):
    text = " ".join(asrg("show toll-road.toml --set K=1/3 --set d=2 --out a.json").stdout.split())
    assert all(part in text for part in ["K 1/3 d 2", "road s t K x", "drivers s t d yes"])
    assert data("show a.json")["parameters"] == {"K": "1/3", "d": "2"}
    assert data("show a.json --plain")["edges"][0]["toll"] == "1/3"
    assert "no parameter 'K', nor any other" in asrg("show paper-T --set K=1", 2).stderr
    for wrong in "K", "K=1,d=2", "K=1 --set K=2":
        assert "write NAME=VALUE" in asrg(f"show a.json --set {wrong}", 2).stderr


def test_a_sample_of_many_edges_comes_from_all_over(asrg, folder):
    game = {"edges": [{"cost": k} for k in range(1000)], "players": [{"demand": 1}]}
    (folder / "many.json").write_text(json.dumps(game))
    text = " ".join(asrg("show many.json").stdout.split())
    assert "e901 s t 900 e951 s t 950 ... and 980 more rows" in text
