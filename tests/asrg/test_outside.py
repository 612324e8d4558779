import networkx
import pytest

from asrg import Game, InputError, from_networkx, load_game
from asrg.errors import InputWarning
from asrg.files.documents import game_from_dict
from asrg.game import require_quotient_costs

EDGE, PLAYER = {"from": "s", "to": "t", "cost": "x"}, {"from": "s", "to": "t", "demand": 1}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": [EDGE | {"Capacity": 3}]}, "hard capacities"),
        (
            {"edges": [EDGE | {"cost": [{"upto": 1, "cost": 1}, {"cost": "inf"}]}]},
            "hard capacities",
        ),
        ({"edges": [EDGE | {"two-way": True}]}, "undirected edges"),
        ({"directed": False}, "undirected edges"),
    ],
)
def test_the_message_gives_the_way_round_and_no_spelling(change, cause):
    with pytest.raises(InputError, match=f"{cause}.* outside the model.*way round") as caught:
        game_from_dict({"edges": [EDGE], "players": [PLAYER]} | change)
    assert "did you mean" not in str(caught.value)


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ({"nonatomic": True}, "give their player 'nonatomic': true"),
        ({"players": [PLAYER | {"count": "infinity"}]}, "give their player 'nonatomic': true"),
        ({"players": [PLAYER | {"to": ["t", "u"]}]}, "give it 'trips'"),
        ({"players": [{"sinks": []}]}, "give it 'trips'"),
        ({"players": [PLAYER | {"id": "p"}, PLAYER | {"id": "p", "to": "u"}]}, "give it 'trips'"),
    ],
)
def test_the_message_names_the_key_that_was_meant(change, advice):
    with pytest.raises(InputError, match=advice):
        game_from_dict({"edges": [EDGE], "players": [PLAYER]} | change)


def test_a_graphs_capacities_are_not_dropped_in_silence():
    graph = networkx.DiGraph([("s", "t", {"cost": "x", "capacity": 1})])
    with pytest.warns(InputWarning, match="'capacity' is passed over"):
        from_networkx(graph, [("s", "t", 2)])


def test_solve_is_advised_for_other_costs():
    require_quotient_costs(load_game("paper-T"), "the audit")
    with pytest.raises(InputError, match=r"edge 'e1': the audit .*`asrg solve`"):
        require_quotient_costs(Game([("s", "t", "x^1.5")], [("s", "t", 1)]), "the audit")
    with pytest.raises(InputError, match=r"edge 'e2': .*tangents to the cost; `asrg solve`"):
        require_quotient_costs(Game([(0, 1, "1/(2-x)"), (1, 2, "e^x")], [(0, 2, 1)]), "the audit")
