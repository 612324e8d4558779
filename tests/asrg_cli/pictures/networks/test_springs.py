from itertools import combinations
from math import dist

import pytest

from asrg import Edge
from asrg_cli.pictures.networks.springs import spring_positions
from tests.asrg_cli.towns import roads


@pytest.mark.parametrize("size", [5, 20])
def test_a_grid_comes_out_as_a_grid(size):
    edges = roads(size)
    points = spring_positions(edges)
    lengths = [dist(points[edge.source], points[edge.target]) for edge in edges]
    assert max(lengths) < 1.6 * min(lengths)
    assert min(dist(*pair) for pair in combinations(points.values(), 2)) == min(lengths)
    assert points == spring_positions(edges)


@pytest.mark.parametrize("pairs", ["aa", "ab", "ab cd ee", "ab ac ad ae"])
def test_loops_pieces_and_twins_get_places_of_their_own(pairs):
    points = spring_positions([Edge(pair, *pair, 1) for pair in pairs.split()])
    assert set(points) == set(pairs) - {" "}
    assert all(dist(*pair) > 0.5 for pair in combinations(points.values(), 2))
