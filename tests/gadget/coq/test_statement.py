import pytest
from flint import fmpq

from asrg import load_game
from gadget.coq.statement import line_theorem, result_text, witness_theorem
from gadget.coq.tables import PlayerRow
from tests.gadget.coq.games import layout_of, links, shipped


def tables(*costs):
    """Tables for a gadget, in which only the last two players' costs matter."""
    return [[PlayerRow((fmpq(c), fmpq(c)), []) for c in (0, 0, *own)] for own in costs]


def test_the_game_is_written_in_readable_numbers():
    pieces = [{"upto": 1, "cost": "1"}, {"cost": "x^2 - 2*x + 2"}]
    layout = layout_of(links(["0.25*x + 1/3", pieces, "0"], ["2/3"]))
    text = " ".join(
        result_text(
            layout, [witness_theorem(layout, [PlayerRow((fmpq(0), fmpq(0)), [])], fmpq(1))]
        ).split()
    )
    assert "(* 0: e0 *) Edge 0 1 (fun x => 0.25 * x + 1 / 3);" in text
    assert "(fun x => if Rle_dec x 1 then 1 else x ^ 2 - 2 * x + 2);" in text
    assert "(fun x => 0)] [(* 0: p0 *) Player 0 1 (2 / 3) []]." in text


@pytest.mark.parametrize(("middle", "claim"), [(6, "q f2 > line f1 f3"), (4, "q f2 < line f1 f3")])
def test_the_side_of_the_line_is_computed(middle, claim):
    layout = layout_of(load_game("repaired-G"), shipped("repaired-G"))
    assert claim in line_theorem(layout, tables((0, 10), (5, middle), (10, 0))).text


@pytest.mark.parametrize("costs", [[(0, 10), (5, 5), (10, 0)], [(0, 0), (5, 6), (10, 10)]])
def test_no_side_is_claimed_on_the_line_or_without_a_trade(costs):
    assert (
        line_theorem(layout_of(load_game("repaired-G"), shipped("repaired-G")), tables(*costs))
        is None
    )
