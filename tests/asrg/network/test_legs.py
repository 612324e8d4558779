import random

import networkx
import pytest

from asrg import Edge, Player
from asrg.network.legs import find_legs, reach, stranded


def edges_of(arcs):
    return [Edge(k, tail, head, "x") for k, (tail, head) in enumerate(arcs)]


def test_legs_meet_at_the_nodes_of_every_path():
    edges = edges_of(["sm", "sm", "mn", "nt", "nt", "ns", "tt", "nz"])
    (legs,) = find_legs(edges, [Player("p", "s", "t", 1)])
    assert [(leg.source, leg.target, leg.edges) for leg in legs] == [
        ("s", "m", (0, 1)),
        ("m", "n", (2,)),
        ("n", "t", (3, 4)),
    ]


def test_reach_counts_only_those_who_can_use_an_edge():
    players = [Player("p", "s", "t", 1), Player("q", "m", "t", 2), Player("r", "m", "m", 4)]
    assert reach(edges_of(["sm", "mt", "ts"]), players) == [1, 3, 0]


def test_legs_against_all_simple_paths():
    draw = random.Random(0)
    for round_number in range(150):
        acyclic = round_number % 2
        arcs = [draw.sample(range(6), 2) for _ in range(draw.randint(3, 11))]
        edges = edges_of(sorted(arc) if acyclic else arc for arc in arcs)
        graph = networkx.MultiDiGraph([(e.source, e.target, int(e.id)) for e in edges])
        players = [Player(f"{a}{b}", a, b, 1) for a in graph for b in graph if a != b]
        for player, legs in zip(players, find_legs(edges, players), strict=True):
            paths = list(networkx.all_simple_edge_paths(graph, player.source, player.target))
            assert (legs is None) == (not paths)
            if paths:
                used = {key for path in paths for *_, key in path}
                listed = {e for leg in legs for e in leg.edges}
                assert used == listed if acyclic else used <= listed
                common = set.intersection(*({head for _, head, _ in path} for path in paths))
                assert {leg.target for leg in legs} == common


@pytest.mark.parametrize(("zones", "lost"), [((), []), (("9",), []), (("5",), [(0, "0", "6")])])
def test_a_fleet_is_stranded_only_behind_a_zone(zones, lost):
    edges = edges_of([pair for k in range(9) for pair in ((k, k + 1), (k + 1, k))])
    trips = [(0, 6, 1), *((a, b, 1) for a in range(3) for b in range(3, 6))]
    assert stranded(edges, [Player("p", trips=trips)], zones) == lost
