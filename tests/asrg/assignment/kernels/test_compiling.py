import numpy
import pytest

import asrg
from asrg.assignment import search
from asrg.assignment.kernels.arrays import Paths, floats, indices
from asrg.assignment.kernels.compiling import compiled
from tests.asrg.assignment.games import random_game


@pytest.mark.parametrize("kind", ["gentle", "kinks", "others"])
def test_compiled_loops_agree_with_plain_ones(kind, monkeypatch):
    game = random_game(1, kind)
    plain = asrg.solve(game, digits=7)
    monkeypatch.setattr(search, "_LARGEST_PLAIN", 0)
    fast = asrg.solve(game, digits=7)
    assert compiled().sweep.signatures
    assert fast.converged
    assert fast.costs == plain.costs


def test_loops_compile_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    paths, flows = (
        Paths(indices([0, 1]), floats([2]), indices([0, 1]), indices([1])),
        numpy.zeros(2),
    )
    (add_flows := compiled.__wrapped__().add_flows)(paths, 0, 1, flows)
    assert (flows.tolist(), add_flows.stats.cache_path) == ([0, 2], None)
