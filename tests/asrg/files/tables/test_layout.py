import pytest

from asrg import InputError

PLAYERS = "player,demand\np,3"


@pytest.mark.parametrize(
    ("between", "cause"),
    [
        ("\ntram,\n\n", "line 4: the cost is missing from the row 'tram'"),
        ("\nnight tram,\n", "line 4: the cost is missing"),
        (",\ntram,\n,\n", "line 4: the cost is missing"),
        ("\ntram;x+1\n\n", "line 4: .*';' is not this file's delimiter"),
        ("\ntram\t2\n", "line 4: the cost is missing"),
        ("\nx + 1\n\n", "line 4: the cost is missing"),
        ("\ndemand,x\n7,1\n", "line 4: unknown key 'x'"),
    ],
)
def test_a_broken_row_is_no_title(read, between, cause):
    with pytest.raises(InputError, match=cause):
        read(f"link,cost\nbus,x\n{between}{PLAYERS}")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("link,cost\n# 1 bus,x\n# 2 bus,2x\nbus,x\n", ["line 2 ('# 1 bus,x')", "line 3"]),
        ("link,cost\nbus,x\n#old link,1\n", ["line 3 ('#old link,1')"]),
        ("tram,2x\nlink,cost\nbus,x\n", ["above the first header: line 1"]),
        ("link,cost\nbus,x\n\ntram\n\n", ["title of the next table: line 4 ('tram')"]),
        ("link,cost\nbus,x\nfast links,\n", ["line 3 ('fast links')"]),
        ("link,cost\nbus,x\n,\nSpieler,\n", ["line 4 ('Spieler')"]),
        ("link,cost\nbus,x\n,\nSpieler,\n,\n", ["line 4 ('Spieler')"]),
        ("link,price\ntram,2\nlink,cost\nbus,x\n", ["'link,price' looks like a header", "line 2"]),
        ("sep=,\nlink,cost\nbus,x\n\nsep=,\n", []),
        ("Our town\nlink,cost\n# shut, on Sundays\nbus,x\n\nThe players:\n", []),
    ],
)
def test_a_skipped_line_is_reported_if_it_could_be_a_row(read, text, said):
    game, notes = read(text + PLAYERS)
    assert [edge.id for edge in game.edges] == ["bus"]
    assert all(each in notes for each in said)
    assert bool(notes) == bool(said)


@pytest.mark.parametrize(
    "text",
    [
        "link,cost\nbus,x\n\nplayer,weight\np,3",
        "link,cost\nbus,x\nplayer,from,to,weight\np,s,t,3",
        "link,cost\nbus,x\n\nuser,weight\np,3",
        "from,to,weight\ns,t,3",
    ],
)
def test_a_header_without_its_column_is_no_edge(read, text):
    with pytest.raises(InputError, match=r"looks like a header.*'demand'.*if 'weight' is"):
        read(text)


@pytest.mark.parametrize("name", ["#tram", "// tram", "% tram"])
def test_a_row_that_may_be_meant_as_a_comment_is_kept_and_reported(read, name):
    game, notes = read(f"link,cost\nbus,x\n{name},x\n{PLAYERS}")
    assert game.edges[1].id == name
    assert "read as a row, not as a comment" in notes
