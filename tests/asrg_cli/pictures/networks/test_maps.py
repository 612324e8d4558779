from dataclasses import replace
from decimal import Decimal

import pytest
from matplotlib.collections import LineCollection, PolyCollection

import asrg
from asrg_cli.pictures.networks.figure import draw_network
from tests.asrg_cli.pictures.looking import texts
from tests.asrg_cli.towns import eastward, node, roads

GRID = {node(x, y): (x, y) for x in range(6) for y in range(6)}


def test_a_band_lies_to_the_right_of_its_link_and_is_as_wide_as_its_load():
    flow = eastward()
    axes = draw_network(flow.game, [flow], "", GRID, False).axes[0]
    (bands,) = axes.findobj(PolyCollection)
    widths = []
    for path, load in zip(bands.get_paths(), bands.get_array(), strict=True):
        low, high = path.get_extents().intervaly
        row = round(high)
        assert high < row
        assert load == (row + 1 if row else 11)
        widths.append((high - low) / load)
    assert widths == pytest.approx([widths[0]] * 30)
    assert len(axes.findobj(LineCollection)[0].get_segments()) == 90


def test_a_map_without_positions_says_so_and_may_have_nodes_on_one_spot():
    flow = eastward()
    assert any(
        "not by geography" in t for t in texts(draw_network(flow.game, [flow], "", None, False))
    )
    figure = draw_network(flow.game, [flow] * 2, "", GRID | {"0,0": (1, 1)}, False)
    assert "Equilibrium 2" in texts(figure)
    assert not any("geography" in text for text in texts(figure))


def test_a_large_game_without_flows_shows_its_links_and_zones():
    game = asrg.Game(
        roads(12), [("p", "0,0", "9,9", 1), ("q", "9,9", "0,0", 1)], zones=["0,0", "9,9"]
    )
    axes = asrg.draw(game).axes[0]
    assert len(axes.findobj(LineCollection)[0].get_segments()) == 528
    assert len(axes.lines[0].get_xdata()) == 2


def test_a_solution_is_drawn_with_its_gap_and_a_title_hides_no_failure():
    solution = asrg.solve(eastward().game)
    figure = asrg.draw(solution, positions=GRID)
    assert (
        figure.get_suptitle() == f"A flow with a relative gap of at most {solution.relative_gap:g}"
    )
    busiest = figure.axes[0].findobj(PolyCollection)[0].get_array().max()
    assert busiest == float(max(solution.edge_flows.values()))
    failed = replace(solution, relative_gap=Decimal("0.01"))
    assert asrg.draw(failed, title="Mine").get_suptitle().startswith("Mine\nNot converged")
    open_ = asrg.Audit(failed.game, "undecided", None, None, "time", 1, None, approximate=failed)
    figure = asrg.draw(open_, title="Mine", positions=GRID)
    assert figure.get_suptitle().endswith("a flow with a relative gap of at most 0.01")
    assert figure.axes[0].findobj(PolyCollection)[0].get_array().max() == busiest
