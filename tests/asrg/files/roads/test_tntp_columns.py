import pytest

from asrg import InputError, InputWarning
from asrg.files.roads.tntp import read_tntp

pytestmark = pytest.mark.filterwarnings("error::asrg.errors.InputWarning")

USUAL = "~ init_node term_node capacity length free_flow_time b power speed toll link_type ;"
ROW = "1 2 1000 5 6 0.15 4 50 3 1 ;"


def links(*lines):
    return read_tntp("\n".join(["<NUMBER OF ZONES> 2", *lines])).links


def formula(link):
    return link.source, link.target, link.time, link.capacity, link.b, link.power


@pytest.mark.parametrize(
    ("header", "row", "toll"),
    [
        (USUAL, ROW, "3"),
        ("", ROW, "3"),
        (USUAL[2:], ROW, "3"),
        (f"{USUAL}\n~ capacity and length are from the survey, time is in minutes", ROW, "3"),
        ("~ time = free flow time * (1 + b * (flow / capacity)^power)", ROW, "3"),
        ("~ a b c l t k p (that is: tail, head, capacity, length, time, b, power) ;", ROW, "3"),
        ("~ a b c t k p (that is: head, tail, capacity, time, b, power)", "2 1 1000 6 0.15 4", "0"),
        (USUAL.replace("init_node term_node", "term_node init_node"), "2 1" + ROW[3:], "3"),
        (USUAL.replace("length ", ""), ROW.replace(" 5 ", " "), "3"),
        ("~ link_id from to toll beta alpha fftt cap", "7 1 2 3 4 0.15 6 1000", "3"),
        (USUAL.replace("toll", "critical_speed"), ROW, "0"),
        (
            "~\tTail\tHead\tCapacity (veh/h)\tFree Flow Time (min)\tB\tPower\tRoad works\t;",
            "1\t2\t1000\t6\t0.15\t4\t9\t;",
            "0",
        ),
        ("<ORIGINAL HEADER>~ Head Tail Capacity Length FFT B Power", "2 1 1000 5 6 0.15 4", "0"),
    ],
)
def test_the_header_decides(header, row, toll):
    (link,) = links(header, row)
    assert (formula(link), link.toll) == (("1", "2", "6", "1000", "0.15", "4"), toll)


def test_an_unknown_name_in_the_usual_order_is_a_guess():
    with pytest.warns(InputWarning, match="took 'tt' for 'free flow time'"):
        assert links(USUAL.replace("free_flow_time", "tt"), ROW)[0].time == "6"


def test_lanes_are_reported():
    with pytest.warns(InputWarning, match="lanes are passed over on '1->2'"):
        links(USUAL.replace("toll", "lanes"), ROW)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([USUAL, ROW.replace(" 5 ", " "), ROW], "line 3: expected one link.* the 9 cells"),
        ([USUAL, ROW.replace(" 5 ", " ")], "line 3: .* the 9 cells"),
        ([ROW, ROW, ROW.replace(" 5 ", " ")], "line 4: .* the 9 cells"),
        ([USUAL, ROW, ROW.replace("1000", "1 000")], "line 4: .* the 11 cells"),
        ([USUAL, ROW.replace("1000", "1 000")], "line 3: .* the 11 cells"),
        ([USUAL.replace("length ", ""), ROW], "line 3: .* the 10 cells"),
        (["1\t2\t1000\t\t6\t0.15\t4\t0\t0\t1\t;"], "line 2: a cell between two tabs is empty"),
        ([USUAL.replace(" b ", " "), ROW.replace(" 0.15 ", " ")], "has no column 'b'"),
        ([USUAL.replace("length", "capacity"), ROW], "names the column 'capacity' twice"),
    ],
)
def test_cells_that_may_have_moved_are_refused(lines, cause):
    with pytest.raises(InputError, match=cause):
        links(*lines)
