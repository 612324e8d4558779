import pytest

from asrg import Edge, Game, InputError, Player
from asrg.files.documents import game_from_dict, game_to_dict

PLAYERS = [{"demand": 1}]


def test_other_names_remarks_and_missing_ids():
    data = {
        "Description": "two links",
        "links": [{"Name": "a", "Latency": "x"}, {"cost": 1, "comment": ["any", "thing"]}],
        "players": [{"id": 7, "name": "Seven", "DEMAND": 2}],
    }
    edges = [Edge("a", "s", "t", "x"), Edge("e2", "s", "t", 1)]
    assert game_from_dict(data) == Game(edges, [Player("7", "s", "t", 2)])


def test_every_number_is_written_as_exact_text():
    assert game_to_dict(Game([Edge("e", "s", "t", 0.5)], [Player("p", "s", "t", 3)], 0)) == {
        "edges": [{"id": "e", "from": "s", "to": "t", "cost": "1/2"}],
        "players": [{"id": "p", "from": "s", "to": "t", "demand": "3"}],
        "bound": "0",
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([], "expected the keys edges, players, bound, parameters, zones, not a list"),
        ({"edges": [], "player": []}, "unknown key 'player' .did you mean 'players'"),
        ({"format": "asrg-certificate", "game": {}}, "a certificate, not a game; `asrg check`"),
        ({"edges": {}, "players": PLAYERS}, "'edges' must be a list"),
        ({"edges": [{"id": "a", "cots": 1}], "players": PLAYERS}, "edge 'a': .* mean 'cost'"),
        ({"edges": [{"cost": 1}, {}], "players": PLAYERS}, "edge 2: 'cost' is missing"),
        ({"edges": [{"cost": 1, "latency": 2}], "players": PLAYERS}, "'cost' is given twice"),
        ({"edges": [{"cost": 1, "from": "s", "to": "t"}], "players": PLAYERS}, "'p1': 'from' is"),
        ({"edges": [{"cost": 1}], "players": PLAYERS, "bound": "big"}, "bound: 'big' is not a"),
    ],
)
def test_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        game_from_dict(data)
