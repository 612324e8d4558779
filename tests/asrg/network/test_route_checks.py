import random

import networkx
import pytest

from asrg import Edge, Game, InputError, Player
from asrg.errors import InputWarning
from asrg.network import legs

ROAD, DRIVER = ("road", "depot", "market", "x"), ("p", "depot", "market", 1)


@pytest.mark.parametrize(
    ("edges", "note"),
    [
        ([("ferry", "depot", "Market", 1)], "edge 'ferry' .*'Market' .did you mean 'market'"),
        ([("ferry", "dpeot", "market", 1)], "edge 'ferry' .*'dpeot' .did you mean 'depot'"),
        ([("in", "depot", "m", 0), ("out", "market", "m", 0)], "2 edges: 'in' .*, 'out' "),
        ([("back", "market", "depot", 0)], "edge 'back' .from 'market' to 'depot'.; check the"),
        (
            [("depot", "m", 0), ("m", "market", 0), ("m", "spur", 0), ("spur", "m", 0)],
            "2 edges: 'e4' .*, 'e5' ",
        ),
        (
            [("depot", "hub", 0), ("hub", "market", 0), ("depot", "Hub", 0), ("Hub", "market", 0)],
            "nearly the same name: 'hub' and 'Hub'",
        ),
    ],
)
def test_a_slip_is_pointed_out_at_the_callers_line(edges, note):
    with pytest.warns(InputWarning, match=note) as caught:
        Game([ROAD, *edges], [DRIVER])
    assert [warning.filename for warning in caught] == [__file__]


def test_an_edge_allowed_to_nobody_is_unusable():
    with pytest.warns(InputWarning, match="edge 'ferry'"):
        Game([ROAD, ("ferry", "depot", "market", 1)], [Player(*DRIVER, ["road"])])


@pytest.mark.parametrize(
    ("allowed", "cause"),
    [(["raod"], "no edge 'raod' .did you mean 'road'"), ([], "along its allowed edges")],
)
def test_allowed_edges_must_exist_and_lead_to_the_target(allowed, cause):
    with pytest.raises(InputError, match=cause):
        Game([ROAD], [Player(*DRIVER, allowed)])


@pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
@pytest.mark.parametrize("budget", [0, 10**6])
def test_no_edge_of_a_simple_path_is_called_unusable(budget, monkeypatch):
    monkeypatch.setattr(legs, "_CLOSE_LOOK", budget)
    draw, found = random.Random(5), 0
    for _ in range(100):
        arcs = sorted({(0, 1), (1, 2), *(tuple(draw.choices(range(7), k=2)) for _ in range(9))})
        game = Game([(*arc, 1) for arc in arcs], [(0, 2, 1), (1, 2, 1)])
        paths = (networkx.all_simple_edge_paths(networkx.DiGraph(arcs), s, 2) for s in (0, 1))
        used = {arcs.index(arc) for own in paths for path in own for arc in path}
        idle = legs.unusable(game.edges, game.players)
        assert not used.intersection(idle)
        found += len(idle)
    assert found > 300


def test_an_own_cost_on_a_forbidden_edge_is_pointed_out():
    edges = [ROAD, Edge("ferry", "depot", "market", 1, {"p": 2})]
    with pytest.warns(InputWarning, match="never paid.*'p' on 'ferry'"):
        Game(edges, [Player(*DRIVER, ["road"]), ("depot", "market", 1)])
