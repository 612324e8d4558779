from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import asrg
from asrg_cli.blocks import Table
from asrg_cli.listing.flows import add_paths, flow_rows, pathless_remark
from asrg_cli.pages.equilibria import equilibria_page
from asrg_cli.pages.network_flow import network_flow_page
from asrg_cli.pages.verification import verification_page
from tests.asrg_cli.towns import eastward


def tables(page):
    return [block for block in page if isinstance(block, Table)]


def test_the_page_opens_with_the_players_and_the_busiest_links():
    flow = eastward()
    page = list(equilibria_page([flow], None, game=flow.game))
    players, links = tables(page)
    assert page[0] == players
    assert players.rows == [
        ["fleet", "6", "21", "610", "610/21"],
        ["cars", "1", "10", "600", "60"],
        ["all together", "7", "31", "1210", "≈39.0323"],
    ]
    assert "There is flow on 30 of 120 links. The 10 busiest:" in page
    assert links.headings == ["link", "total flow", "fleet", "cars"]
    assert [row[1:] for row in links.rows] == [["11", "1", "10"]] * 5 + [["6", "6", "0"]] * 5


def test_the_total_leaves_out_tolls_and_says_so_and_a_bound_is_not_rounded():
    flow = eastward(toll=1)
    regret = {"fleet": Decimal("1.2345678901234e-9"), "cars": Decimal(0)}
    rows = tables(network_flow_page(flow.game, flow, 5, regret=regret))[0].rows
    assert [(row[0], row[3], row[5]) for row in rows] == [
        ("fleet", "715", "1.2345678901234e-9"),
        ("cars", "650", "0"),
        ("all, without tolls", "1210", ""),
    ]


def test_paths_are_given_for_the_players_who_have_them():
    flow = eastward()
    paths = tables(equilibria_page([flow], None, game=flow.game, paths=True))[-1]
    assert [row[:2] for row in paths.rows] == [["cars", "10"]]
    assert [row[1] for row in flow_rows([flow], paths=True)] == ["cars"]
    add_paths(data := {"equilibria": [{}]}, [flow], 5)
    assert data["equilibria"][0]["paths"]["fleet"] is None
    assert "'fleet'" in pathless_remark([flow])


def test_verify_sums_up_the_flow_that_it_was_given():
    flow = eastward()
    verdict = asrg.verify(flow.game, flow)
    players, links = tables(verification_page(verdict, flow.game, None))
    assert verdict.equilibrium is False
    assert [Decimal(row[3].lstrip("≈")) for row in players.rows] == [610, 600, 1210]
    assert players.rows[1][-1] == f"{verdict.regret['cars']:g}"
    assert Decimal(links.rows[0][1].lstrip("≈")) == 11


def test_of_many_players_the_largest_are_listed_and_the_one_who_could_gain_most():
    game = asrg.Game([("s", "t", 1)], [("s", "t", k) for k in range(1, 31)])
    costs = {player.id: player.demand for player in game.players}
    flow = SimpleNamespace(
        flows=None, edge_flows={"e1": Fraction(465)}, costs=costs, total_cost=Fraction(465)
    )
    regret = dict.fromkeys(costs, Decimal(0)) | {"p2": Decimal(1)}
    players = tables(network_flow_page(game, flow, None, regret=regret))[0]
    assert [row[0] for row in players.rows[-3:]] == ["p21", "p2", "all together"]
    assert players.left_out == 19
