import pytest

from asrg import Edge, InputError

NODE = "node_id,zone_id\n1,1\n2,2"
ROAD = "link_id,from_node_id,to_node_id,length,lanes,free_speed,capacity"


def test_the_delay_comes_from_the_vdf_columns_and_not_from_the_cost(gmns):
    game, notes = gmns(
        f"name,{ROAD},cost,toll,VDF_fftt1,VDF_cap1,VDF_alpha1,VDF_beta1,VDF_cap2\n"
        "(null),a,1,2,10,3,60,900,7,50,6,2000,0.5,2,100",
        node=NODE,
        options={"toll_factor": 0.02, "distance_factor": 0.1},
    )
    assert game.edges == (Edge("a", "1", "2", "6*(1 + 0.5*(x/2000)^2) + 1", toll=1),)
    assert "the 'cost' of 'a' is passed over" in notes
    assert "not 'VDF_cap2'" in notes
    assert "default" not in notes


def test_each_default_is_said(gmns):
    game, notes = gmns(f"{ROAD}\na,1,2,10,3,30,900\nb,1,2,10,,60,900\nc,1,2,10,1,15,NaN", node=NODE)
    costs = ["20*(1 + 0.15*(x/2700)^4)", "10*(1 + 0.15*(x/900)^4)", 40]
    assert game.edges == tuple(Edge(*each) for each in zip("abc", "111", "222", costs, strict=True))
    for words in (
        "length / free_speed, in minutes; with no config.csv",
        "'a' is a lane's, times the lanes",
        "'b' is that of one lane",
        "no capacity for 'c'",
        "'a', 'b' takes the default VDF_alpha = 0.15 and VDF_beta = 4",
    ):
        assert words in notes


def test_the_units_come_from_the_config(gmns):
    config = "dataset_name,short_length,long_length,speed\ntown,meter,meter,kph"
    game, notes = gmns(f"{ROAD}\na,1,2,1500,1,30,", node=NODE, config=config)
    assert game.edges[0] == Edge("a", "1", "2", 3)
    assert "no config.csv" not in notes


def test_directions_and_uses(gmns):
    game, notes = gmns(
        f"{ROAD},directed,allowed_uses\na,2,1,1,1,60,,false,hov2\nb,1,2,1,1,5,,true,walk; bike\n"
        'c,1,2,1,0,60,,true,\nd,1,2,1,1,60,,TRUE,"bike,auto"',
        node=NODE,
    )
    assert [(e.id, e.source) for e in game.edges] == [("a", "2"), ("a back", "1"), ("d", "1")]
    assert "passed over 'b', 'c', with no lane for cars" in notes
    assert "each direction of 'a'" in notes
    assert "the allowed_uses of 'a' are passed over" in notes


@pytest.mark.parametrize(
    ("link", "demand", "cause"),
    [
        ("link_id,from_node_id,to_node_id,cost\na,1,2,x", "1,2,1", "line 2, link 'a': .*needs a"),
        (f"{ROAD}\na,1,,1,1,60,", "1,2,1", "line 2: the to_node_id is missing"),
        (f"{ROAD}\na,1,2,#N/A,1,60,", "1,2,1", "line 2: the length is '#N/A'"),
        (f"{ROAD}\na,1,2,1,1,60,", "1,2,1\n1,2,5", "line 3: the demand from 1 to 2 is given twice"),
        (f"{ROAD}\na,1,2,1,1,60,", "1,2,1,200", "line 2: '200' stands in a column with no header"),
    ],
)
def test_refusals(gmns, link, demand, cause):
    with pytest.raises(InputError, match=cause):
        gmns(link, demand, node=NODE)
