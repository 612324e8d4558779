import pytest

from asrg import Edge, Game, Player, load_game
from asrg_cli.listing.games import game_table, table_losses


def test_the_tables_read_back_as_the_game(folder):
    pieces = [{"upto": 1, "cost": "2x"}, {"cost": "x^2 + 1"}]
    edges = [
        Edge("a, b", "s", "t", "max(x, 3x - 2)", {"vans": "1/3"}, toll="1/3"),
        Edge("c", "s", "Köln", pieces),
        Edge("d", "s", "t", "-(-x)"),
    ]
    players = [
        Player("vans", trips=[("s", "t", 1), ("s", "Köln", "2/7")], count=2),
        Player("cars", "s", "t", 2, ["c", "d"], nonatomic=True),
    ]
    game = Game(edges, players, zones=["Köln"])
    (folder / "game.csv").write_text(text := game_table(game), encoding="utf-8")
    assert load_game("game.csv") == game
    assert list(table_losses(game, text)) == []
    assert "0 + -(-x)" in text


@pytest.mark.parametrize("name", ["paper-T", "commute.toml", "own-costs.json", "servers.csv"])
def test_show_prints_them(asrg, folder, name):
    result = asrg(f"show {name} --csv")
    (folder / "game.csv").write_text(result.stdout)
    assert (load_game("game.csv"), result.stderr) == (load_game(name), "")


def test_a_name_stays_text_and_every_loss_is_said():
    game = Game([("=cmd()", "s", "t", "K")], [("s", "t", 1)], bound=1, parameters={"K": 2})
    text = game_table(game)
    assert "'=cmd(),s,t,2" in text
    bound, parameters, names = table_losses(game, text)
    assert ("bound" in bound, "parameters" in parameters, "names" in names) == (True,) * 3
