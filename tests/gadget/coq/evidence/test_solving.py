from flint import fmpq

from gadget.coq.evidence.solving import solve
from gadget.coq.layout import lay_out
from gadget.coq.tables import table_of
from tests.gadget.coq.games import example, steep


def only_table(game):
    layout = lay_out(game)
    solved = [solve(region, "part") for region in layout.regions]
    assert [len(own.solutions) for own in solved] == [1] * len(solved)
    return table_of(layout, [own.solutions[0] for own in solved]), solved[0]


def test_gentle_prices_need_no_cases():
    table, solved = only_table(example("braess-3"))
    assert [row.sends[3] for row in table] == [(fmpq(2, 13), fmpq(2, 13))] * 3
    assert solved.tree == "(Close part)"


def test_an_irrational_flow_gets_narrow_bounds():
    table, _ = only_table(example("quadratic-bridge"))
    low, high = table[0].sends[0]
    assert low < fmpq(1495833197101748, 10**15) < high < low + fmpq(1, 10**11)


def test_steep_prices_are_proved_by_cases():
    table, solved = only_table(steep())
    assert "Split" in solved.definitions[-1]
    assert table[1].pays == (1, 1)
