import pytest

from asrg import InputError


@pytest.mark.parametrize(
    ("cost", "rest"),
    [
        ("cost", "demand,edges (forbidden)"),
        ("cost", "demand,links [not allowed]"),
        ("cost", "demand (total),count"),
        ("cost (marginal)", "demand,count"),
    ],
)
def test_a_bracket_that_may_change_the_meaning_is_refused(read, cost, rest):
    with pytest.raises(InputError, match="is no unit"):
        read(f"id,{cost}\n1,x\nplayer,{rest}\np,2, 1")


@pytest.mark.parametrize(
    ("unit", "is_said"),
    [("veh/h", False), ("€ per tonne", False), ("x1000", True), ("total", True)],
)
def test_any_other_bracket_is_reported_unless_it_is_a_unit(read, unit, is_said):
    game, notes = read(f"id,cost (min)\na,x\nplayer,demand ({unit}),edges (optional)\np,2,a")
    assert game.players[0].demand == 2
    assert ("its bracket is passed over" in notes) == is_said == bool(notes)
