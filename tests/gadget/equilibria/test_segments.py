from fractions import Fraction

import pytest

from gadget import audit, verify
from tests.gadget.answers import links, named, network, report_of
from tests.gadget.random_games import pieces

HINGE = pieces(1, "0", "(x - 1)^2")


@pytest.mark.parametrize(
    "game",
    [
        named("continuum"),
        links([HINGE, HINGE], "3/2"),
        links([HINGE, HINGE], 1, 1),  # The totals are fixed, but the players can swap.
        links(["x^2", "1", "1"], 2),  # The flow on the first link is irrational.
        links(["x^7 + x", "x^5", "1", "1"], 2, 3, "1/4"),
        network("su sv uv vu ut vt", ["x", "x", "0", "0", "x", "x"], 2),  # Paths cross both ways.
        network("sa sb ac ad bc bd ct dt", ["x", "x", "1", "1", "1", "1", "x", "x"], 2),
    ],
)
def test_a_continuum_is_a_segment_of_equilibria(game):
    result = audit(game)
    assert (result.status, result.count, report_of(result).status) == ("infinite", None, "infinite")
    first, last = (e.to_dict(digits=40)["flows"] for e in result.equilibria)
    assert first != last
    middle = {
        player: {
            edge.id: (Fraction(own.get(edge.id, 0)) + Fraction(last[player].get(edge.id, 0))) / 2
            for edge in game.edges
        }
        for player, own in first.items()
    }
    for flows in (first, middle, last):
        assert verify(game, flows, tolerance="1e-35").equilibrium


def test_other_parts_get_an_equilibrium_too():
    result = audit(network("sm sm mt mt", ["x", "2*x", "1", "1"], 3))
    assert result.status == "infinite"
    assert [equilibrium.flow("p0", "e0") for equilibrium in result.equilibria] == [2, 2]
