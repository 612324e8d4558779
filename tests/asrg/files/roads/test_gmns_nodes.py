import pytest

from asrg import InputError

LINK = "link_id,from_node_id,to_node_id,VDF_fftt1\na,10,30,1\nb,30,20,1\nc,10,40,1\nd,40,20,1"


def test_trips_run_between_the_nodes_of_their_zones(gmns):
    node = "node_id,zone_id,node_type\n10,1.0,\n20,2.0,\n30,3.0,centroid\n40,,"
    game, notes = gmns(LINK, "1,2,10\n1,3,5\n2,1,0", node=node)
    assert [player.trips for player in game.players] == [(("10", "20", 10),), (("10", "30", 5),)]
    assert game.zones == ("30",)
    assert "pass through" not in notes


def test_a_zone_without_a_centroid_can_be_crossed(gmns):
    game, notes = gmns(LINK, "1,2,10\n1,3,5", node="node_id,zone_id\n10,1\n20,2\n30,3\n40,0")
    assert game.zones == ()
    assert "paths may pass through '30'" in notes


def test_a_zone_of_several_nodes_gets_a_node_of_its_own(gmns):
    game, notes = gmns(LINK, node="node_id,zone_id\n10,1\n30,2\n40,2\n20,")
    assert (game.players[0].target, game.zones) == ("zone 2", ("zone 2",))
    assert {e.source for e in game.edges if e.target == "zone 2"} == {"30", "40"}
    assert "free links to the new 'zone 2'" in notes


def test_without_nodes_a_zone_is_a_node(gmns):
    game, notes = gmns(LINK.replace("a,10", "a,10.0"), "10,20.0,1")
    assert game.players[0].id == "10_to_20"
    assert "zones are taken as nodes" in notes


def test_an_unknown_zone_is_refused(gmns):
    with pytest.raises(InputError, match="has the zone_id '2'"):
        gmns(LINK, node="node_id,zone_id\n10,1\n2,")
