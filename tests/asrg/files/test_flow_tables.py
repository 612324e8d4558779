import csv
import io
from fractions import Fraction

import pytest

from asrg import InputError, InputWarning, Real
from asrg.files.flow_tables import flow_table_text, read_flow_table

THIRD = Real(Fraction(1, 3))
NAMES = [
    "=cmd|x",
    "+1",
    "-a",
    "@b",
    "1-2",
    "007",
    "1e5",
    "3-Mar",
    "TRUE",
    "Mar1",
    " x",
    "'=y",
    "'t",
    'é,"a b',
]


@pytest.mark.parametrize("paths", [False, True])
def test_names_stay_text_and_come_back(paths):
    text = flow_table_text([(1, name, [name], THIRD) for name in NAMES], 30, paths=paths)
    _, *rows = csv.reader(io.StringIO(text))
    assert [row[1][0] for row in rows[:12]] == ["'"] * 12
    assert not any(row[2].startswith(tuple("=+-@")) for row in rows)
    read = read_flow_table(text.removeprefix("\ufeff"))
    assert read == [{name: {name: Fraction(1, 3)} for name in NAMES}]


def test_paths_add_up_on_their_edges():
    rows = [(1, "p", ["a", "new road"], THIRD), (1, "p", ["a"], THIRD), (2, "p", ["b"], THIRD)]
    first, second = read_flow_table(flow_table_text(rows, 30, paths=True))
    assert first == {"p": {"a": Fraction(2, 3), "new road": Fraction(1, 3)}}
    assert list(second["p"]) == ["b"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [("0,333333333333333", "1/3"), ("0,3", "0.3"), ("0,333333334999", "0.333333334999")],
)
def test_the_exact_value_survives_a_spreadsheet_but_not_an_edit(cell, value):
    text = f"Player;Link;Flow;exact;note\np;e;{cell};'1/3;mine\n"
    assert read_flow_table(text) == [{"p": {"e": Fraction(value)}}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("player,edge\np,e", "no column 'flow'"),
        ("player,flow\np,1", "needs the columns"),
        ("player,edge,flow,note\na,road,0,5\nb,road,0,5", "line 2: '0,5' is ambiguous"),
        ("player,edge,flow,exact\na,road,0,5", "line 2: '0,5' is ambiguous"),
        ("player;edge;flow\np;a;1.000\np;b;1.000", "line 2: '1.000' can be read two ways"),
        ("player,edge,flow\np,e,1/3/2026", "line 2: .* looks like a date"),
        ("player,edge,flow\np,e,1\n#REF!,f,1", "line 3: the player is '#REF!'"),
        ("player,edge,flow\np,e,1\n,f,1", "line 3: the player is missing"),
        ("edge,flow\ne,1\ne,2", "line 3: this flow is on line 2 too"),
        ("player,edge,flow\np,e,1\np,e,2", "line 3: this flow of 'p' is on line 2 too"),
        ("player,edge,flow\np,e,1,5", "line 2: '5' stands in a column with no header"),
        ("player,edge,flow\np,,1", "line 2: the edge is missing"),
        ("player,edge,flow\np,e,much", "line 2: .*'much'"),
        ('player,edge,flow\np,"e"x,1', "badly quoted"),
    ],
)
def test_a_bad_table_is_refused_by_line(text, message):
    with pytest.raises(InputError, match=message):
        read_flow_table(text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "My flows\n\nplayer,edge,flow\np,a,1000.5\np,b,1/3",
        "Flow\nof my game\n# by hand\nplayer,edge,flow\np,a,1000.5\n# the ferry\n\np,b,1/3",
        "sep=;\nPlayer;Link;Flow (veh/h)\np;a;1.000,5\np;b;1/3\n;;",
        ",player,edge,flow\n0,p,a,1000.5\n1,p,b,1/3",
        "flow | edge | fleet\n1 000,5 | a | p\n1/3 | b | p",
    ],
)
def test_flows_are_read_like_any_other_table(text):
    assert read_flow_table(text) == [{"p": {"a": Fraction("1000.5"), "b": Fraction(1, 3)}}]


def test_an_unknown_column_is_reported():
    with pytest.warns(InputWarning, match="passed over the column 'volume'"):
        assert read_flow_table("player,edge,volume,flow\np,a,7,1") == [{"p": {"a": 1}}]


@pytest.mark.parametrize(
    "text", ["link,volume\n1->2,5\n1->2#2,1e-3", "from_node_id,to_node_id,flow\n1,2,5\n1,2,1e-3"]
)
def test_totals_belong_to_everybody(text):
    assert read_flow_table(text) == [{"": {"1->2": 5, "1->2#2": Fraction(1, 1000)}}]
