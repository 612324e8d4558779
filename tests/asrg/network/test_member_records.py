import pytest

from asrg import Edge, Game, InputError, Player


def test_tuples_stand_for_edges_and_players():
    assert Game([("a", "s", "t", "x"), ["s", "t", 1]], [("s", "t", 2)]) == Game(
        [Edge("a", "s", "t", "x"), Edge("e2", "s", "t", 1)], [Player("p1", "s", "t", 2)]
    )


@pytest.mark.parametrize(
    ("edges", "cause"),
    [([("s", "t")], r"edge 1 .*\(id, source, target, cost\), not 2 values"), ("x", "be a list")],
)
def test_refusals(edges, cause):
    with pytest.raises(InputError, match=cause):
        Game(edges, [("s", "t", 2)])
