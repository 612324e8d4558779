"""Game and flow files of each version. The samples are frozen, and every release must read them."""

from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Edge, Game, Player, load_flow, load_game, verify

SAMPLES = Path(__file__).with_name("samples")
ROAD = [{"upto": 1, "cost": "2*x"}, {"cost": "x^2 + 1"}]
GAMES = {
    "version-1": Game(
        [
            Edge("road", "home", "work", ROAD),
            Edge("pier", "home", "quay", "x/2"),
            Edge("ferry", "quay", "work", "3.25"),
        ],
        [Player("Zoë", "home", "work", "3/2"), Player("b", "home", "work", "1/4")],
    ),
    "version-2": Game(
        [
            Edge("kink", "s", "t", "max(x, 3*x - 8)"),
            Edge("queue", "s", "t", "1/(2 - x)"),
            Edge("toll", "s", "t", "x + 1", costs={"bus": "x/2"}),
        ],
        [Player("car", "s", "t", 1, count=2), Player("bus", "s", "t", 1, edges=["kink", "toll"])],
    ),
    "version-3": Game(
        [
            Edge("in", "home", "hub", "x", toll="1/2"),
            Edge("out", "hub", "work", "x^4"),
            Edge("on", "work", "shop", 1),
            Edge("round", "hub", "shop", 9),
        ],
        [
            Player("vans", trips=[("home", "work", 1), ("home", "shop", "1/3")]),
            Player("cars", "work", "shop", 2, nonatomic=True),
        ],
        zones=["home", "work"],
    ),
}


@pytest.mark.parametrize("name", ["game.json", "game.toml"])
@pytest.mark.parametrize("version", GAMES)
def test_a_saved_game_opens_whole(version, name):
    assert load_game(SAMPLES / version / name) == GAMES[version]


def test_a_flow_file_opens_whole():
    half = Fraction(1, 2)
    flows = {"Zoë": {"road": 1, "pier": half, "ferry": half}, "b": {"road": half / 2}}
    assert load_flow(SAMPLES / "version-1/flow.json") == flows


@pytest.mark.parametrize(
    "path", ["version-1/audit.json", "version-2/audit.json", "version-2/audit.csv"]
)
def test_a_printed_equilibrium_is_read_as_one(path):
    game, flows = GAMES[Path(path).parent.name], load_flow(SAMPLES / path)
    assert verify(game, flows, tolerance="1e-9").equilibrium
