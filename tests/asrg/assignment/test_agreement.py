"""The solver for networks lands on an equilibrium that the audit lists, or says that it did not."""

import pytest

from asrg import audit, solve
from tests.gadget.random_games import AFFINE, CURVED, STEEP, random_game
from tests.gadget.search.test_road_features import with_road_features


@pytest.mark.parametrize("seed", range(4))
def test_the_flow_is_near_a_listed_equilibrium(seed):
    game = with_road_features(random_game(seed, costs=(*AFFINE, *CURVED, *STEEP)), seed)
    found, listed = solve(game), audit(game, time_limit=60)
    distances = (
        max(abs(float(x) - float(each.edge_flows[e])) for e, x in found.edge_flows.items())
        for each in listed.equilibria
    )
    assert not getattr(found, "converged", True) or min(distances) < 1e-3
