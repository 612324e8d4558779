import pytest

from asrg import InputError

EDGES = "link;cost\nbus;x\ntram;x+1\n"


@pytest.mark.parametrize(
    "name", ["Summe", "Gesamtergebnis", "Total général", "ИТОГО:", "Összesen", "合计", "Σ", "All"]
)
def test_a_total_in_any_language_is_refused(read, name):
    with pytest.raises(InputError, match=r"line 7, .*row of totals"):
        read(f"{EDGES}player;demand\np;3\nq;2\n{name};5")


@pytest.mark.parametrize(
    "rest",
    [
        "Summe;0\nplayer;demand\np;1",
        "player;demand\np;1\nq;2\nSubtotal;3\nr;1",
        "player;demand\np;1,33\nq;1,33\nr;1,33\nSumme;4",
        "note;demand\n;1\n;2\nSumme;3",
    ],
)
def test_relatives_of_a_total_are_refused(read, rest):
    with pytest.raises(InputError, match="row of totals"):
        read(EDGES + rest)


@pytest.mark.parametrize(
    ("row", "is_said"), [("Summe;4", True), ("Mean;2,5", True), ("r;5", False)]
)
def test_a_name_or_a_sum_alone_makes_no_total(read, row, is_said):
    game, notes = read(f"{EDGES}player;demand\np;3\nq;2\n{row}")
    assert len(game.players) == 3
    assert ("named like a summary" in notes) == is_said


@pytest.mark.parametrize(
    ("rest", "line"),
    [
        ("player;demand;count\ncar;2;3\nbus;1;2\nSumme;8;5", 7),
        ("player;demand;count\nGesamt;8;\ncar;2;3\nbus;1;2", 5),
        ("player;demand\nInsgesamt;3\np;2\nq;1", 5),
        ("player;demand\nTotal demand;3\np;3", 5),
        ("player;demand\nr;9\nSubtotal;3\np;2\nq;1\ns;9", 6),
        ("player;demand\np;2\nInsgesamt;3\nq;1", 6),
        ("player;demand;count\ncar;2;3\nbus;1;2\nGesamt;1,6;5", 7),
        ("fleet;demand\nf;2\nf;1\nSumme;3", 7),
    ],
)
def test_a_total_may_come_first_and_may_heed_the_counts(read, rest, line):
    with pytest.raises(InputError, match=f"line {line}, .*row of totals"):
        read(EDGES + rest)
