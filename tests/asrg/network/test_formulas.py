import pickle
from dataclasses import replace

import pytest

import asrg
from asrg import Edge, Game, InputError, Player
from asrg.costs.parameters import using


def written(k, d):
    return {
        "edges": [
            Edge("a", "s", "t", f"max(x, 2x - {k})", {"p": f"{k}*x", "p_2": "x"}, toll=f"{k}"),
            Edge("b", "s", "u", [{"upto": f"{d}", "cost": 1}, {"cost": f"x + 1 - {d}"}]),
        ],
        "players": [
            Player("p", "s", "t", f"{d}", count=2),
            Player("q", trips=[("s", "t", 1), ("s", "u", f"{k}"), ("s", "u", f"{d}")]),
        ],
    }


@pytest.fixture
def game():
    with using({"K": 1, "d": 2}):
        return Game(**written("K", "d"))


def test_other_values_give_the_game_that_was_written_with_them(game):
    assert game == Game(**written(1, 2))
    moved = pickle.loads(pickle.dumps(game)).with_parameters({"K": 0}).with_parameters({"d": 0.5})
    assert moved == Game(**written(0, 0.5))
    assert moved.with_parameters({"K": 3}) == Game(**written(3, 0.5))
    assert replace(game, bound=1).parameters == game.parameters == {"K": 1, "d": 2}
    assert repr(moved).endswith("K = 0, d = 1/2>")


@pytest.mark.parametrize("name", ["game.json", "game.toml"])
def test_a_file_keeps_the_parameters_unless_it_is_plain(game, tmp_path, name):
    asrg.save_game(game.with_parameters({"K": 0}), tmp_path / name)
    assert asrg.load_game(tmp_path / name) == Game(**written(0, 2))
    assert asrg.load_game(tmp_path / name, parameters={"K": 5}) == Game(**written(5, 2))
    asrg.save_game(game, tmp_path / name, plain=True)
    assert asrg.load_game(tmp_path / name).to_dict(plain=False) == Game(**written(1, 2)).to_dict()


def test_fleets_and_graphs_keep_them(game):
    graph = asrg.to_networkx(game)
    assert asrg.from_networkx(graph, game.declared_players, parameters={"K": 4}).edges[0].toll == 4
    small = Game([("s", "t", "K*x")], [("s", "t", "d + 1")], parameters={"K": 1, "d": 1})
    shared = asrg.with_fleets(small, 0.25).with_parameters({"d": 7})
    assert [player.demand for player in shared.players] == [2, 6]


def test_members_bring_their_own_values_and_must_agree():
    edges = [Edge(k, "s", "t", "x + K", parameters={"K": k}) for k in (1, 2)]
    players = [Player("p", "s", "t", "2d", parameters={"d": 3})]
    with pytest.raises(InputError, match="'K' has two values"):
        Game(edges, players)
    game = Game(edges, players, parameters={"K": 5})
    assert ([edge.cost(0) for edge in game.edges], game.players[0].demand) == ([5, 5], 6)


def test_slips_are_named(game):
    with pytest.raises(InputError, match=r"no parameter 'k' \(did you mean 'K'"):
        game.with_parameters({"k": 1})
    with pytest.raises(InputError, match="edge 'a': toll: -1 is negative"):
        game.with_parameters({"K": -1})
    with pytest.warns(asrg.InputWarning, match="uses the parameter 'L'"):
        Game([("s", "t", "x")], [("s", "t", 1)], parameters={"L": 1})
