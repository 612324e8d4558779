import pytest

from asrg import Edge, Game, InputError, Player

GAME = Game([("a", "s", "t", "x"), ("b", "s", "t", "x + 1")], [("p", "s", "t", 3)])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "id,from,to,cost,length,road_name\na,s,t,x,3,High Street\nb,s,t,x + 1,5,Ring Road\n"
            "id,from,to,demand,colour,kind,year,dist,X,Y\np,s,t,3,red,car,2020,1,0,0",
            "line 1: passed over the columns 'length', 'road_name'",
        ),
        (",cost\na,x\nb,x + 1\n\n,demand\np,3", ""),
        (",id,cost\nr1,a,x\nr2,b,x + 1\n\nid,demand\np,3", "passed over the column"),
    ],
)
def test_other_columns_are_passed_over(read, text, note):
    game, notes = read(text)
    assert game == GAME
    assert note in notes
    assert bool(notes) == bool(note)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("form,to,cost", "did you mean 'from'"),
        ("id,up too,cost", "did you mean 'upto'"),
        ("u,v,cost", "nodes go under 'from' and 'to'"),
        ("from_station,to_station,cost", "may be meant as 'from'"),
        ("id,q's cost,cost", "'cost for PLAYER'"),
        ("id,link capacity,cost", "hard capacities"),
        ("id,player,cost", "unknown key 'player'"),
    ],
)
def test_a_column_that_may_be_meant_is_refused(read, header, cause):
    with pytest.raises(InputError, match=f"line 1: .*{cause}"):
        read(f"{header}\n1,2,x")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *((each, "2x") for each in ("cost for q", "costs.q", "Cost: q", "cost_q", "cost (q)")),
        ("costs", "q: 2x"),
        ("costs", "\"{'q_1': '2x', 'q_2': 'max(x, 2x)'}\""),
    ],
)
def test_own_costs_allowed_edges_and_counts(read, heading, cell):
    game, notes = read(
        f"id,cost,{heading}\na,x,{cell}\nring road,1\nc,1\n\n"
        "id,demand,count,edges\np,1,,ring road\nq,1,2,a c\nr,1,,a; ring road"
    )
    assert not notes
    assert game == Game(
        [Edge("a", "s", "t", "x", {"q": "2x"}), ("ring road", "s", "t", 1), ("c", "s", "t", 1)],
        [
            Player("p", "s", "t", 1, ["ring road"]),
            Player("q", "s", "t", 1, ["a", "c"], 2),
            Player("r", "s", "t", 1, ["a", "ring road"]),
        ],
    )


@pytest.mark.parametrize(
    "players",
    ["player,demand,#\np,3,30", "#,player,demand\n30,p,3", "player,#,demand\np,1,3"],
)
def test_numbers_under_a_hash_are_reported(read, players):
    game, notes = read(f"id,cost\na,x\nb,x + 1\n{players}")
    assert game == GAME
    assert "passed over the column '#'" in notes


def test_a_toll_column_of_words_is_passed_over(read):
    game, notes = read("id,cost,toll\na,x,yes\nb,x + 1,no\nid,demand\np,3")
    assert game == GAME
    assert "passed over the column 'toll'" in notes
