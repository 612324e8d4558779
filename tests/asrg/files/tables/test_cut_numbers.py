import pytest

EDGES, PLAYERS = "id,cost\na,x\nb,2x\n", "player,demand\np,2\nq,1\n"


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (f"id,cost,cost for p\na,0,5x\nb,2x,\n{PLAYERS}", "line 2 ('0,5x')"),
        (f"id,cost,toll\na,x + 1,5\nb,2x\n{PLAYERS}", "line 2 ('x + 1,5')"),
        (f"{EDGES}player,demand,count\np,1,200\nq,2,", "line 5 ('1,200')"),
        (f"{EDGES}player,demand,count\np,1,5\nq,2,5\nr,1", "line 5 ('1,5'), line 6 ('2,5')"),
    ],
)
def test_a_comma_that_may_have_filled_the_next_column_is_reported(read, text, place):
    assert f"{place}: read as the" in read(text)[1]


@pytest.mark.parametrize(
    "rows", ["p,1, 200\nq,2,", "p,1,200\nq,2,1", "p,0.5,200\nq,2,", "p,1,200\nq,1/2 ,3\nr,1,"]
)
def test_a_clear_count_is_not(read, rows):
    game, notes = read(f"{EDGES}player,demand,count\n{rows}")
    assert (game.declared_players[0].count, notes) == (200, "")
