"""`--game` reads the plain spellings of a game file as asrg does."""

from pathlib import Path

import pytest

from asrg import load_game, save_game
from certificates import UnreadableError, check
from certificates.core.games import read_game
from certificates.files import load
from tests.certificates.building import sample

ROOT = Path(__file__).parents[3]
INPUTS = ROOT / "tests" / "fixtures" / "inputs"
EXAMPLES = [
    path
    for path in (ROOT / "examples").iterdir()
    if path.suffix in (".json", ".toml", ".csv")
    if not any(word in path.name for word in ("kink", "own-costs", "allowed-edges"))
]


@pytest.mark.parametrize(
    "path", sorted([*INPUTS.glob("accept-*"), *EXAMPLES]), ids=lambda p: p.name
)
def test_a_file_gives_the_game_that_asrg_saves(path, tmp_path):
    save_game(load_game(path), tmp_path / "saved.json")
    assert read_game(load(path)) == read_game(load(tmp_path / "saved.json"))


def test_order_and_spelling_do_not_matter(tmp_path):
    path = tmp_path / "game.csv"
    path.write_text(
        'Player,Demand\np0, 3.0\n\n# links\nlink,latency\ne1,"1 + x"\n# e2,0\ne0,2x/2\n'
    )
    assert check(sample("enclosed-box"), game=path).count == 1


def test_a_table_under_an_unknown_header_is_not_passed_over(tmp_path):
    path = tmp_path / "game.csv"
    path.write_text("arc,delay\ne2,0\n\nid,cost\ne0,x\ne1,x + 1\n\nid,demand\np0,3\n")
    with pytest.raises(UnreadableError, match="row 1 fits no header"):
        check(sample("enclosed-box"), game=path)
