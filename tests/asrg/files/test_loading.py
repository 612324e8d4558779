import io
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Edge, Game, InputError, Player, load_flow, load_game, save_game

ROOT = Path(__file__).parents[3]
INPUTS = ROOT / "tests" / "fixtures" / "inputs"
GAME = Game([Edge("l1", "s", "t", "x"), Edge("l2", "s", "t", "x + 1")], [Player("p1", "s", "t", 3)])


@pytest.mark.parametrize("name", ["bare-numbers", "halves", "implicit-product", "unicode"])
def test_accepted_inputs(name):
    assert load_game(INPUTS / f"accept-{name}.json") == GAME


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ambiguous", "edge 'l1': .*two ways"),
        ("concave", "edge 'l1': the cost is not convex at x = "),
        ("duplicate-id", "edge 'e': duplicate id"),
        ("jump", "edge 'l1': the pieces miss each other by 1/10000 at x = 1"),
        ("negative-demand", "player 'p1': demand: -1 is negative"),
        ("tower", "edge 'l1': .*past the size limit"),
        ("unknown-name", "edge 'l1': .*'y' is unknown; the variable is x"),
        ("unreachable", "player 'p': its target 't' cannot be reached"),
    ],
)
def test_refused_inputs(name, cause):
    with pytest.raises(InputError, match=f"refuse-{name}.json: {cause}"):
        load_game(INPUTS / f"refuse-{name}.json")


@pytest.mark.parametrize("name", ["game.json", "game.TOML"])
def test_a_saved_game_loads_unchanged_under_any_name(tmp_path, name):
    gadget = load_game("repaired-G")
    edges = [Edge(e.id, e.source, e.target, e.cost.scaled(7**6000)) for e in gadget.edges]
    game = Game([*edges, Edge('"\\é😀', "s", "t", "x^1.5/(9 - x)")], gadget.players, bound=10**5000)
    save_game(game, tmp_path / name)
    assert load_game(tmp_path / name) == game
    assert load_game((tmp_path / name).rename(tmp_path / "game.txt")) == game


def test_a_game_is_not_saved_under_a_name_that_would_not_load(tmp_path):
    with pytest.raises(InputError, match="not as a table"):
        save_game(GAME, tmp_path / "game.csv")


def test_players_in_a_second_file(tmp_path):
    links, players = tmp_path / "links.csv", tmp_path / "players.txt"
    links.write_text("id;cost\nl1;x\nl2;x + 1,0\n")
    players.write_text("id\tdemand\np1\t3\n", encoding="utf-16")
    assert load_game(links, players=players) == GAME
    with pytest.raises(InputError, match=r"links\.csv: there are edges but no 'players'"):
        load_game(links)
    with pytest.raises(InputError, match=r"links\.csv: expected players"):
        load_game(players, players=links)
    with pytest.raises(InputError, match="players but no 'edges'"):
        load_game(players)
    with pytest.raises(InputError, match="expected edges alone"):
        load_game(INPUTS / "accept-halves.json", players=players)


def test_a_flow_is_not_rounded(tmp_path):
    (tmp_path / "flow.json").write_text('{"flows": {"p": {"e": 1.75000000000000000001}}}')
    assert load_flow(tmp_path / "flow.json") == {"p": {"e": Fraction(7, 4) + Fraction(1, 10**20)}}


def test_loading_parallel_links_imports_no_heavy_library():
    script = "import sys, asrg; asrg.load_game(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, ROOT / "examples" / "servers.csv"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"sympy", "networkx", "numpy"}.intersection(modules)


@pytest.mark.parametrize("name", ["servers.csv", "commute.toml", "pigou.json"])
@pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    original, generator = (ROOT / "examples" / name).read_bytes(), random.Random(name)
    parts = [*(bytes([byte]) for byte in b'\0\x1b\xff\n",;[]{}=#-/^.09x'), b"", b"null", b"1e999"]
    messages = []
    for _ in range(250):
        data = bytearray(original)
        for _ in range(generator.randint(1, 2)):
            start = generator.randrange(len(data))
            data[start : start + generator.randrange(4)] = generator.choice(parts)
        (tmp_path / name).write_bytes(data)
        try:
            load_game(tmp_path / name)
        except InputError as error:
            messages.append(str(error))
    assert 50 < len(messages) < 250
    assert all(message.isprintable() and name in message for message in messages)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("language", "players"), [("json", 22), ("text", 32)])
def test_the_files_in_the_manual_are_read_from_standard_input(language, players, monkeypatch):
    page = (ROOT / "docs" / "file-formats.md").read_text("utf-8")
    monkeypatch.setattr("sys.stdin", io.StringIO(page.split(f"```{language}\n")[1].split("```")[0]))
    assert len(load_game("-").players) == players


def test_a_huge_demand_does_not_stall_the_reading(tmp_path):
    (tmp_path / "a.csv").write_text("cost\nx^1000\nx + 1\ndemand\n1e99999\n1")
    assert load_game(tmp_path / "a.csv").players[0].demand == 10**99999
