from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError, Player
from asrg.costs.cost import as_cost
from asrg.files.documents import game_from_dict
from asrg.files.tables.games import read_tables

pytestmark = pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")

GAME = Game(
    [Edge("a", "s", "t", "x/2"), Edge("b", "s", "t", "x + 9/8")], [Player("p", "s", "t", "2469/2")]
)


@pytest.mark.parametrize(
    "text",
    [
        "id,cost\na,0.5x\nb,x + 1.125\nid,demand\np,1234.5",
        "sep=;\nLink;Latency\na;0,5x\nb;x + 1,125\n;\nPlayer;Demand (veh/h)\np;1.234,5\n",
        'name,cost l(x)\n"a" , "0,5x" \nb,"x + 1,125"\nplayers\nname,demand\np,"1234,5"\n',
        "Player\tDemand\np\t1 234.5\n\nThe roads\n\nID\tCOST\tNotes\na\tx/2\tnew\nb\tx+9/8\n",
        "Cost, by link\n,,\n,id,cost,,\n,a,x/2,,\n# shut,Sundays\n,b,x+9/8\n,id,demand\n,p,1234.5",
        ",id,cost\n0,a,x/2\n1,b,x+9/8\n,id,demand\n0,p,1234.5\n",
        "# id|source|target|delay\na|s|t|x/2\nb|s|t|x+9/8\nid|origin|dest|demand\np|s|t|1234.5",
        "id,cost\na,x/2\nid,cost\nb,x+9/8\nid,demand\np,1234.5",
    ],
)
def test_one_game_in_many_layouts(text):
    assert game_from_dict(read_tables(text)) == GAME


def test_tables_of_one_column():
    assert read_tables("cost\nx\n\n0,5x\ndemand\n2,5") == {
        "edges": [{"cost": as_cost("x")}, {"cost": as_cost("x/2")}],
        "players": [{"demand": Fraction(5, 2)}],
    }


def test_rows_with_unlucky_names_are_kept():
    edges = read_tables("id,cost\n#1,x\n# 2,x\ndelay,x\n\nlatency,2x\nlinks,x\nid,demand\np,1")[
        "edges"
    ]
    assert [edge["id"] for edge in edges] == ["#1", "# 2", "delay", "latency", "links"]


def test_titles_and_nodes_may_resemble_a_misspelt_header():
    for title in "Links,Costs", "Title,Delays\nMay,2020":
        edges = read_tables(f"{title}\nfrom,to,cost\nstart,relay,x\nstart,end,x")["edges"]
        assert [edge["to"] for edge in edges] == ["relay", "end"]


def test_pieces_take_a_row_each():
    assert read_tables("id,up to,cost\na,1,2x\na,,x^2+1\nb,,3")["edges"] == [
        {"id": "a", "cost": as_cost([{"upto": 1, "cost": "2x"}, {"cost": "x^2+1"}])},
        {"id": "b", "cost": as_cost(3)},
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,cots\na,x", "'cots' .did you mean 'cost'"),
        ("cots\nx", "'cots' .did you mean 'cost'"),
        ("id,cots\na,x\n\nid,cost\nb,x", "line 1: .*'cots' .did you mean 'cost'"),
        ("Name,Latancy\na,x\nid,demand\np,3", "line 1: .*did you mean 'latency'"),
        ("id,cost\na,x\nid,demnd\np,3", "line 3: .*did you mean 'demand'"),
        ("id,cost\n", "line 1: the header has no rows"),
        ("id,cost,capacity\na,x,3", "line 1: 'capacity' cannot be given: hard capacities"),
        ("id,demand\np,1\n\ndelay,2", "line 4: unknown key '2'"),
        ("id,cost,cost\na,x,x", "'cost' is given twice"),
        ("id,demand\np,2,5", "line 2: '5' stands in a column with no header"),
        ("id,cost\na,x\nb,\nid,demand\np,1", "line 3: the cost is missing"),
        ("id,cost\n\na,y", "line 3, edge 'a': .*'y' is unknown"),
        ("id,upto,cost\na,1,x\nb,,x", "line 2, edge 'a': the last piece"),
        ('id,cost,note\na,x,"open\nb,x,', "line 2: a cell is badly quoted"),
        ("id;demand\np;1.200", "line 2: '1.200' can be read two ways"),
        ("demand\n1,200", "line 2: '1,200' can be read two ways"),
        ("id,demand\np,1\nTotal,1", "line 3, .* row of totals"),
        ("id,demand\np,1\n,1", "line 3: the id is missing"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tables(text)


def test_a_point_is_decimal_unless_semicolons_suggest_otherwise():
    for text in "id,demand\np,1.125", "demand\n1.125":
        assert read_tables(text)["players"][0]["demand"] == Fraction(9, 8)


@pytest.mark.parametrize(
    "text",
    [
        "link,cost,note\nbus,1,5x\ntram,x+1",
        "player,demand,note\np,1,200",
        "player,demand,note\np,1,200\nq,3,",
        "link,cost,length\nbus,x + 1,5\ntram,x",
        "link,cost,colour\nbus,0,5x + 1\ntram,x,red",
    ],
)
def test_a_comma_that_may_have_cut_a_number_is_refused(text):
    with pytest.raises(InputError, match=r"line 2: .* is ambiguous"):
        read_tables(text)


@pytest.mark.parametrize("rows", ['p,1,"200"', "p,1, 200", "p,1,200 cars", "p,1,200\nq,1/2 ,7"])
def test_a_note_may_begin_with_a_digit_where_that_is_clear(rows):
    assert read_tables(f"player,demand,note\n{rows}")["players"][0]["demand"] == 1


def test_own_costs_go_through_all_the_pieces():
    edge = read_tables("id,upto,cost,cost for q\na,1,x,2x\na,,2x-1,3x-1")["edges"][0]
    assert edge["costs"] == {"q": as_cost("max(2x, 3x - 1)")}
    with pytest.raises(InputError, match="cost for q must be given in every piece"):
        read_tables("id,upto,cost,cost for q\na,1,x,2x\na,,2x-1")


@pytest.mark.parametrize(
    ("players", "cause"),
    [
        ("demand,edges,note\n1,a,b", "'b' may be one more allowed edge"),
        ("demand,edges\n1,a b", "as one edge or as several"),
        ("demand,count\n1,1.000", "two ways"),
    ],
)
def test_unclear_lists_and_counts_are_refused(read, players, cause):
    with pytest.raises(InputError, match=cause):
        read(f"id,cost\na,x\nb,x\na b,x\n{players}")


ROADS = "id,from,to,cost,toll\na,s,m,x,\nb,m,t,x,1/2\nc,s,t,3,0\n"


def test_fleets_selfish_drivers_tolls_and_zones(read):
    game, notes = read(
        f"{ROADS}\nZones\nzone\ns\nt\n\nid,fleet,from,to,demand,nonatomic\n"
        "monday,vans,s,t,1,\ncars,,s,t,2,TRUE\n,vans,m,t,3,false\n,vans,s,t,4,"
    )
    assert not notes
    assert game == Game(
        [("a", "s", "m", "x"), Edge("b", "m", "t", "x", toll="1/2"), ("c", "s", "t", 3)],
        [
            Player("vans", trips=[("s", "t", 5), ("m", "t", 3)]),
            Player("cars", "s", "t", 2, nonatomic=True),
        ],
        zones=["s", "t"],
    )


def test_on_parallel_links_a_fleet_has_the_sum_of_its_rows(read):
    assert read("cost\nx\nfleet,demand\nf,1\nf,2")[0].players == (Player("f", "s", "t", 3),)


@pytest.mark.parametrize(
    ("players", "cause"),
    [
        ("id,from,to,demand\np,s,t,1\np,m,t,1", "duplicate id.*a column 'fleet'"),
        ("id,fleet,from,to,demand\np,f,s,t,1\np,f,m,t,1", "line 7: duplicate id 'p'"),
        ("id,fleet,from,to,demand\nf,,s,t,1\np,f,m,t,1", "player 'f': duplicate id"),
        ("fleet,from,to,demand,nonatomic\nf,s,t,1,yes\nf,m,t,1,", "line 7, fleet 'f': 'nonatomic'"),
        ("fleet,from,to,demand\nf,s,t,1\nf,m,,1", "trip 2: 'to' is missing"),
        ("fleet,from,to,demand\nNA,s,t,1\nNA,m,t,1", "or stand for none"),
        ("fleet,from,to,demand\nvans,s,t,1\nVans.,m,t,1", "nearly the same name"),
        ("from,to,demand,nonatomic\ns,t,1,perhaps", "must be true or false"),
        ("from,to,demand,selfish\ns,t,1,yes", "may be meant as 'nonatomic'"),
        ("from,to,trips\ns,t,20", "if 'trips' is one of these, rename it"),
    ],
)
def test_unclear_fleets_are_refused(read, players, cause):
    with pytest.raises(InputError, match=cause):
        read(ROADS + players)


def test_a_column_of_trips_beside_the_demand_is_passed_over(read):
    assert read(ROADS + "from,to,demand,trips\ns,t,1,20")[0].players[0].demand == 1


def test_an_accent_may_be_stored_in_two_ways(read):
    assert len(read("cost\nx\nfleet,demand\ncaf\u00e9,1\ncafe\u0301,2")[0].players) == 1
