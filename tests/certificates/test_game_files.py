"""`--game` reads the plain spellings of a game file as asrg does."""

import json
import random
from pathlib import Path

import pytest

from asrg import InputError, load_game, save_game
from certificates import UnreadableError, check
from certificates.game_files import game_in_data, game_in_file
from tests.certificates.building import sample

ROOT = Path(__file__).parents[2]
INPUTS = ROOT / "tests" / "fixtures" / "inputs"
EXAMPLES = [
    path for path in (ROOT / "examples").iterdir() if path.suffix in (".json", ".toml", ".csv")
]


@pytest.mark.parametrize(
    "path", sorted([*INPUTS.glob("accept-*"), *EXAMPLES]), ids=lambda p: p.name
)
def test_a_file_gives_the_game_that_asrg_saves(path, tmp_path):
    save_game(load_game(path), tmp_path / "saved.json")
    assert game_in_file(path) == game_in_file(tmp_path / "saved.json")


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


@pytest.mark.parametrize(
    "rows", ["# 1,1\n# 2,1", "#old link,1", "a;b,x\n# id;demand", "a\u200b,x", 'a,"1,5x"', ' "a",x']
)
def test_what_is_unclear_is_refused_with_the_way_round(rows, tmp_path):
    (tmp_path / "game.csv").write_text(f"id,cost\nA,x\n{rows}\n\nplayer,demand\np,2\n", "utf-8")
    with pytest.raises(UnreadableError, match="asrg show GAME --out"):
        game_in_file(tmp_path / "game.csv")


SIGNS = [*"xxx1230()++-**/^^²eX· ,", "10", "1.5", ".5", "1.250", "2e1", "**"]
NAMES = [
    *["a", "b", "p", "#1", "#a", "-0", "01", "1.0", "delay", "cost", "demand", "id", "to", "links"],
    *["Summe", "é", "a;b", "a|b", "# a", "# 1", "#a b", " a", "a ", "a\t", "a\u00a0", "a\u2003"],
    *['"a"', ' "a"', '"a,b"', ""],
]
LINES = [
    *[
        "",
        "",
        ",",
        "# note",
        "#note",
        "# a,1",
        "# 1,1",
        "# cost",
        "# id,demand",
        "Links",
        "a title",
    ],
    *["id,cost", "id,demand", "cost,id", "id;cost", "edge,link", '# a, "b', 'c",1', "\x0c", "a;2"],
]


def random_cost(draw):
    def line():
        return f"{draw.choice(['', 'x^2 + '])}{draw.randint(0, 4)}x + {draw.randint(0, 6)}"

    soup = "".join(draw.choices(SIGNS, k=draw.randint(1, 6)))
    maximum = f"max({draw.choice([',', ', ']).join(line() for _ in range(draw.randint(1, 4)))})"
    return draw.choice([line(), line(), soup, maximum])


def random_table(draw):
    def name(usual):
        return draw.choice(NAMES) if draw.random() < 0.15 else usual

    costs = (random_cost(draw) for _ in range(2))
    lines = ["link,latency"]
    lines += [f'{name(f"e{k}")},"{cost}"' for k, cost in enumerate(costs)]
    lines += ["player,demand", f"{name('p')},{draw.choice(['1', '1.250', '1/2', '2e1', ' 3 '])}"]
    for _ in range(draw.randint(0, 2)):
        lines.insert(draw.randint(0, len(lines)), draw.choice(LINES))
    return draw.choice(["\n", "\r\n", "\r"]).join(lines)


def random_document(draw, sign):
    def record(**fields):
        return "{" + ", ".join(f'"{key}"{sign} {value}' for key, value in fields.items()) + "}"

    def name():
        return draw.choice(['"a"', '"b"', '"p_1"', '" a"', "0", "-0", "1.0", "1_0.5", "1e1", "7"])

    edge, player = name(), name()
    own = {draw.choice([player.strip('"'), "a_1", "a_2"]): json.dumps(random_cost(draw))}
    more = draw.choice([{}, {"costs": record(**own)}, {"name": name()}])
    edges = [record(id=edge, cost=json.dumps(random_cost(draw)), **more), record(id='"z"', cost=1)]
    more = draw.choice(
        [{}, {"count": draw.choice(["1", "2", '"2"', "2.0"])}, {"edges": f"[{edge}]"}]
    )
    edges, players = f"[{', '.join(edges)}]", f"[{record(id=player, demand='0.1', **more)}]"
    if sign == "=":
        return f"edges = {edges}\nplayers = {players}"
    return record(edges=edges, players=players)


@pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
@pytest.mark.parametrize("suffix", ["csv", "json", "toml"])
def test_the_two_readers_never_give_different_games(suffix, tmp_path):
    draw, path, agreed = random.Random(suffix), tmp_path / f"game.{suffix}", 0
    for _ in range(500):
        sign = {"json": ":", "toml": "="}.get(suffix)
        text = random_document(draw, sign) if sign else random_table(draw)
        path.write_bytes(text.encode())
        try:
            theirs, ours = game_in_file(path), load_game(path)
        except (UnreadableError, InputError):
            continue
        assert theirs == game_in_data(ours.to_dict()), text
        agreed += 1
    assert agreed > 50


@pytest.mark.parametrize("cost", ["1/2/2026", "2026-01-02", "01/02", "3-4-26", "max(0,5x, 2)"])
def test_what_asrg_takes_for_a_date_or_a_decimal_comma_is_refused_here_too(cost, tmp_path):
    game = {"edges": [{"id": "1-2-26", "cost": "1/2/3"}], "players": [{"id": "p", "demand": 1}]}
    (path := tmp_path / "game.json").write_text(json.dumps(game))
    assert game_in_file(path) == game_in_data(load_game(path).to_dict())
    path.write_text(json.dumps(game).replace("1/2/3", cost))
    with pytest.raises(InputError):
        load_game(path)
    with pytest.raises(UnreadableError, match="may be a d"):
        game_in_file(path)


def test_tolls_in_a_table_are_read_and_other_new_columns_are_refused(tmp_path):
    path, links = tmp_path / "game.csv", "id,cost,toll\na,x,1/4\nb,1,0\n\n"
    path.write_text(f"{links}id,demand\np,1\n")
    assert game_in_file(path) == game_in_data(load_game(path).to_dict())
    assert game_in_file(path).edges["a"].toll == 0.25
    for rest in ("id,demand,nonatomic\np,1,true", "fleet,demand\np,1", "id,demand\np,1\nzones\ns"):
        path.write_text(links + rest)
        with pytest.raises(UnreadableError, match="fits no header"):
            game_in_file(path)
