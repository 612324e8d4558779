from fractions import Fraction

import pytest

from asrg import InputError, load_flow, load_game, save_game, with_fleets
from asrg.costs.cost import as_cost
from asrg.errors import InputWarning
from asrg.network.legs import find_legs

pytestmark = pytest.mark.filterwarnings("error::asrg.errors.InputWarning")

NET = """<NUMBER OF ZONES> 3\t\t
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 5
<ORIGINAL HEADER>~ Tail Head Capacity (veh/h) Length Free Flow Time B Power ;
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t1\t2\t20\t9\t4\t0.15\t4\t0\t0\t1\t;
  2 3 0 9 0 0.15 4 0 0 1;
1 4 10 9 2 1.5E+00 0 0 0 1 ;
4 3 10 9 1 1 2.5
4 3 0 9 7 0 4 0 0 1 ; ~ a second lane
"""
TRIPS = """<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 12.10003
<END OF METADATA>

Origin \t1
    1 :   0.0;   2 :  3.5;
3:5.1;
Origin 2  3 : 3.5
"""


@pytest.fixture
def load(tmp_path):
    def load(net=NET, trips=TRIPS, **options):
        (tmp_path / "a_net.tntp").write_text(net)
        (tmp_path / "trips.txt").write_text(trips)
        return load_game(tmp_path / "a_net.tntp", players=tmp_path / "trips.txt", **options)

    return load


def test_links_and_pairs(load):
    game = load()
    assert {edge.id: edge.cost for edge in game.edges} == {
        "1->2": as_cost("4*(1 + 0.15*(x/20)^4)"),
        "2->3": as_cost(0),
        "1->4": as_cost(5),
        "4->3": as_cost("1 + (x/10)^2.5"),
        "4->3#2": as_cost(7),
    }
    assert [(p.id, p.source, p.target, p.demand) for p in game.players] == [
        ("1_to_2", "1", "2", Fraction("3.5")),
        ("1_to_3", "1", "3", Fraction("5.1")),
        ("2_to_3", "2", "3", Fraction("3.5")),
    ]


def test_no_path_passes_through_a_zone_even_after_saving(load, tmp_path):
    save_game(load(), tmp_path / "saved.json")
    game = load_game(tmp_path / "saved.json")
    assert game == load()
    assert [leg.edges for leg in find_legs(game.edges, game.players, game.zones)[1]] == [
        (2,),
        (3, 4),
    ]


def test_without_zones_all_edges_are_allowed(load):
    assert load(NET.replace("NODE> 4", "NODE> 1")).zones == ()


@pytest.mark.filterwarnings("error")  # Link 2->3 serves only the pair that is left out.
def test_the_largest_pairs_keep_their_order_and_ties_go_to_the_first(load):
    assert [player.id for player in load(largest=2).players] == ["1_to_2", "1_to_3"]
    assert len(load(largest=99).players) == 3
    with pytest.raises(InputError, match="at least 1"):
        load(largest=0)


def test_players_from_a_table_keep_to_the_zones(load):
    with pytest.warns(InputWarning, match="'1->2'"):
        game = load(trips="from,to,demand,count\n1,3,2,4")
    assert len(game.players) == 4
    assert game.zones == ("1", "2", "3")


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("LINKS> 5", "LINKS> 6", "states '6' links, but lists 5"),
        ("4 0 0 1;", "4 0 25 1;", "toll is passed over on '2->3'"),
        (
            "<END OF",
            "<FIRST THRU NODES> 9\n<END OF",
            "unknown tag .*did you mean 'FIRST THRU NODE'",
        ),
        ("12.10003", "20", "trips sum to 12.1"),
        ("1 :   0.0", "1 : 0.001", "from a zone to itself"),
    ],
)
def test_what_is_passed_over_is_said(load, old, new, note):
    with pytest.warns(InputWarning, match=note):
        assert load(NET.replace(old, new), TRIPS.replace(old, new)) == load()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\t20\t", "\t0\t", "line 8, link '1->2': its capacity is 0"),
        ("1 1 2.5", "1 1", "line 11: expected one link"),
        ("1 1 2.5", "1 1 0.5", "edge '4->3': "),
        ("<NUMBER OF LINKS> 5", "<FIRST THRU NODE> 2", "line 3: <FIRST THRU NODE> is given twice"),
        ("3:5.1", "2:5.1", "line 7: the demand from 1 to 2 is given twice"),
        ("3:5.1", "3:5,1", "line 7: expected trips"),
        ("3:5.1", "3:-5.1", "is negative"),
        ("Origin \t1", "", "line 6: expected 'Origin 1'"),
    ],
)
def test_refusals(load, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load(NET.replace(old, new), TRIPS.replace(old, new))


def test_the_two_files_are_told_apart(load, tmp_path):
    load()
    with pytest.raises(InputError, match="name its file of trips"):
        load_game(tmp_path / "a_net.tntp")
    with pytest.raises(InputError, match="give the network first"):
        load(TRIPS, NET)
    with pytest.raises(InputError, match="picks among TNTP trips"):
        load_game("paper-T", largest=1)


@pytest.mark.parametrize("tag", ["FIRST_THRU_NODE", "first thru node", "FirstThroughNode"])
def test_a_tag_is_known_in_any_spelling(load, tag):
    assert load(NET.replace("FIRST THRU NODE", tag)).zones == ("1", "2", "3")


@pytest.mark.parametrize("time", ["inf", "Infinity"])
def test_a_link_of_infinite_time_is_closed(load, time):
    with pytest.warns(InputWarning, match="closes '4->3'$"):
        game = load(NET.replace("4 3 10 9 1 ", f"4 3 10 9 {time} "))
    assert [edge.id for edge in game.edges] == ["1->2", "2->3", "1->4", "4->3#2"]


FACTORS = "<TOLL FACTOR> 0.02\n<DISTANCE FACTOR> 0.5\n"
TOLLED = NET.replace("4 0 0 1;", "4 0 25 1;")


@pytest.mark.parametrize(
    ("net", "trips", "options"),
    [
        (FACTORS, "", {}),
        ("", FACTORS, {}),
        (FACTORS, FACTORS, {}),
        ("", "", {"toll_factor": 0.02, "distance_factor": "1/2"}),
        (FACTORS.replace("0.5", "7"), FACTORS.replace("0.5", "8"), {"distance_factor": 0.5}),
    ],
)
def test_factors_make_tolls_and_add_to_costs(load, net, trips, options):
    edges = load(net + TOLLED, trips + TRIPS, **options).edges
    assert [edge.toll for edge in edges] == [0, Fraction(1, 2), 0, 0, 0]
    assert [edge.cost for edge in edges] == [edge.cost + "4.5" for edge in load().edges]


def test_a_factor_of_zero_overrides_the_file_without_a_warning(load):
    assert load(FACTORS + TOLLED, toll_factor=0, distance_factor=0) == load()


def test_factors_that_cannot_apply_are_refused(load):
    with pytest.raises(InputError, match="5 in the network's file, but 7 in that of the trips"):
        load(FACTORS + NET, FACTORS.replace("0.5", "7") + TRIPS)
    with pytest.raises(InputError, match="the toll factor: -1 is negative"):
        load(toll_factor=-1)
    with pytest.raises(InputError, match="a distance factor is for a road network"):
        load_game("paper-T", distance_factor=1)


def test_fleets_share_the_trips_as_in_any_game(load):
    game = load(fleets="0.3,0.2")
    assert game == with_fleets(load(), [0.3, 0.2])
    assert game.players[0].trips[1] == ("1", "3", Fraction("1.53"))
    assert [len(player.trips) for player in load(fleets=0.5, largest=2).players] == [2, 2]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a_flow.tntp", "From \tTo \tVolume \tCost \n1 \t2 \t7.5 \t9 \n1 \t2 \t0 \t9 \n"),
        ("flow.txt", "From To Volume Cost\n1 2 7.5 9\n1 2 0 9"),
        (
            "flow.txt",
            "<NUMBER OF LINKS> 2\n~ Tail Head : Cost Volume ;\n1 2 : 9 7.5 ;\n1 2 : 9 0 ;",
        ),
        ("a_flow.tntp", "1 2 7.5 9\n1 2 0 9"),
    ],
)
def test_published_flows(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert load_flow(tmp_path / name) == {"": {"1->2": Fraction("7.5"), "1->2#2": 0}}


def test_a_cost_is_shown_as_its_formula(load):
    costs = [edge.cost for edge in load(distance_factor="1/27").edges]
    assert costs[0].typed == "4*(1 + 0.15*(x/20)^4) + (1/3)"
    assert as_cost(costs[0].typed) == costs[0]
