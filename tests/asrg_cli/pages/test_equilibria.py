from fractions import Fraction

from flint import arb

from asrg import Equilibrium, Game, Player, Real
from asrg.numbers.reals import enclosed
from asrg_cli.blocks import Table
from asrg_cli.pages.equilibria import equilibria_page


def about(value):
    return enclosed(lambda _: arb(value, "1e-30"))


def tables(equilibria, **options):
    return [
        each for each in equilibria_page(equilibria, None, **options) if isinstance(each, Table)
    ]


def test_equilibria_that_are_very_close_look_different():
    flows = [Real(Fraction(1000, 7) + k * Fraction(1, 10**20)) for k in (1, 2)]
    table, _ = tables([Equilibrium({"a": {"e": f}}, {"a": f}) for f in flows])
    assert table.rows[0][2] != table.rows[0][3]


def test_a_huge_table_keeps_the_rows_that_differ():
    common = {f"e{k}": Real(Fraction(1)) for k in range(500)}
    found = [Equilibrium({"a": common | {"z": Real(Fraction(k))}}, {"a": Real()}) for k in (1, 2)]
    *_, remark, table = equilibria_page(found, None)
    assert "other 500 flows are alike" in remark
    assert table.rows == [["a", "z", "1", "2"]]


def test_a_large_network_opens_with_the_totals():
    flows = {f"p{i}": {f"e{(i + k) % 76}": about(1) for k in range(4)} for i in range(532)}
    totals, costs = tables([Equilibrium(flows, dict.fromkeys(flows, about(2)))])
    assert (totals.headings, len(totals.rows)) == (["edge", "total flow"], 76)
    assert totals.rows[0] == ["e0", "≈28.00000000"]
    assert (costs.rows[-1], costs.left_out) == (["all together", "≈1064.000000"], 512)


def test_identical_players_share_a_line_and_a_ball_round_zero_has_none():
    game = Game([("a", "s", "t", "x"), ("b", "s", "t", 9)], [Player("p", "s", "t", 1, count=1000)])
    flows = {player.id: {"a": about(1), "b": about(0)} for player in game.players}
    found = [Equilibrium(flows, dict.fromkeys(flows, about(0)), game)]
    assert tables(found)[0].rows == [["p_1 to p_1000, each", "a", "≈1.000000000"]]
    assert tables(found, paths=True)[0].rows == [["p_1 to p_1000, each", "≈1.000000000", "a"]]
    assert tables(found)[2].rows[0] == ["p_1 to p_1000, each", "≈0"]


def test_many_edges_put_the_totals_first_and_keep_a_short_table_of_flows():
    game = Game([("s", "t", "x")] * 76, [("s", "t", 1)] * 2)
    flows = {"p1": {"e1": about(1)}, "p2": {"e2": about(1)}}
    totals, _, own = tables([Equilibrium(flows, dict.fromkeys(flows, about(1)), game)])
    assert ([row[0] for row in totals.rows], len(own.rows)) == (["e1", "e2"], 2)
