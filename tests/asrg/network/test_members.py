import pickle

import pytest

from asrg import Edge, Game, InputError, Player, from_networkx, load_game, save_game, to_networkx
from asrg.costs.cost import as_cost
from asrg.network.legs import reach

LINKS = [
    Edge("a", "s", "t", "x", {"the crowd": "2x"}),
    Edge(
        "b", "s", "t", "max(x, 3x - 2)", {"the crowd_2": 1, "the crowd": "3x", "q": "1/(9 - x)^2"}
    ),
]
GAME = Game(LINKS, [Player("the crowd", "s", "t", 2, count=3), Player("q", "s", "t", 1, ["b"])])


def test_a_count_is_spread_over_players_and_own_costs():
    assert [p.id for p in GAME.players] == ["the crowd_1", "the crowd_2", "the crowd_3", "q"]
    paid = [[edge.cost_for(p.id) for p in GAME.players] for edge in GAME.edges]
    assert paid[0] == list(map(as_cost, ["2x", "2x", "2x", "x"]))
    assert paid[1] == list(map(as_cost, ["3x", 1, "3x", "1/(9 - x)^2"]))
    assert reach(GAME.edges, GAME.players) == [6, 7]


@pytest.mark.parametrize("name", ["game.json", "game.toml"])
def test_a_saved_game_keeps_its_counts_and_own_costs(name, tmp_path):
    save_game(GAME, tmp_path / name)
    again = load_game(tmp_path / name)
    assert again == GAME
    assert again.to_dict()["players"][0]["count"] == 3
    assert again.to_dict()["edges"][0]["costs"] == {"the crowd": "2*x"}


def test_a_game_survives_networkx_pickle_and_repr():
    assert from_networkx(to_networkx(GAME), GAME.declared_players) == GAME
    assert hash(pickle.loads(pickle.dumps(GAME))) == hash(GAME)
    assert repr(GAME.players[3]) == "Player('q', 's', 't', '1', edges=['b'])"


def test_shapes_are_checked_up_to_the_demand_of_the_whole_count():
    link = Edge("a", "s", "t", "x", {"p": "x + 9x^2 - x^3"})
    Game([link], [Player("p", "s", "t", 1, count=3)])
    with pytest.raises(InputError, match="edge 'a': cost for player 'p': the cost is not convex"):
        Game([link], [Player("p", "s", "t", 1, count=4)])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Player("p", "s", "t", 1, count=0), "count: 0 is not a whole number"),
        (lambda: Player("p", "s", "t", 1, count="2.5"), "not a whole number"),
        (lambda: Player("p", "s", "t", 1, count=True), "count: expected a rational"),
        (lambda: Player("p", "s", "t", 1, count=10**12), "size limit"),
        (lambda: Player("p", "s", "t", 1, edges="ab"), "edges: expected a list"),
        (lambda: Edge("a", "s", "t", 1, "x"), "'costs' must map"),
        (lambda: Edge("a", "s", "t", 1, {"p": "y"}), "cost for player 'p': .*'y' is unknown"),
        (lambda: Game(LINKS, [("the crwod", "s", "t", 1)]), "no player 'the crowd' .did you"),
        (
            lambda: Game(
                [("s", "t", 1)], [Player("p", "s", "t", 1, count=2), ("p_2", "s", "t", 1)]
            ),
            "'p_2': duplicate id, since the count of 'p'",
        ),
    ],
)
def test_refusals(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
