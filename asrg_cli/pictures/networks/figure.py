"""A network, bare or once for each equilibrium with its flows on the edges."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError
from asrg.game import Game
from asrg_cli.numerals import is_visible, telling_digits
from asrg_cli.pages.equilibria import flow_columns
from asrg_cli.pictures.canvas import GREY, INK, coordinate, name
from asrg_cli.pictures.networks import labels
from asrg_cli.pictures.networks.chain import chain_of
from asrg_cli.pictures.networks.layout import Layout, layout
from asrg_cli.pictures.networks.panel import Arrow, Panel, draw_panel, marks, panel_size
from asrg_cli.pictures.networks.positions import checked_positions, placed, spring_positions
from asrg_cli.pictures.networks.sheet import columns_on_a_page, sheet

MOST_PANELS = 9

_MOST_EDGES = 400
_MOST_IN_COLUMNS = 80
_MOST_NAMED = 40
_MOST_LABELLED = 120

Positions = Mapping[Any, Any] | None


def check_drawable(game: Game, positions: Positions = None) -> None:
    """Refuse a network that is too large for a readable picture, or positions that do not fit."""
    if positions is not None:
        checked_positions(game.edges, positions)
    if len(game.edges) > _MOST_EDGES and (positions is not None or not chain_of(game)):
        raise InputError(
            f"a picture holds up to {_MOST_EDGES} edges, and this game has {len(game.edges):,}"
        )


def draw_network(
    game: Game, shown: Sequence[Equilibrium], title: str, positions: Positions, costs: bool
) -> Figure:
    """Return a panel for each equilibrium, or one without flows; an edge is as wide as its load."""
    check_drawable(game, positions)
    plan, colours = _plan(game, positions), labels.player_colours(game)
    crowded = len(game.edges) > _MOST_NAMED
    inline, notes = labels.cost_labels(game.edges) if costs else ({}, [])
    named = not crowded or bool(notes) or not (shown or costs)
    heads = {e: [(name(e), GREY)] * named + inline.get(e, []) for e in plan.routes}
    panels = _with_flows(heads, shown, {} if crowded else colours)
    panels = panels or [{edge: Arrow(lines) for edge, lines in heads.items()}]
    if len(game.edges) > _MOST_LABELLED and not costs:
        panels = [{edge: Arrow((), own[edge].share) for edge in own} for own in panels]
    if shown and len(game.players) > 1 and (crowded or not colours):
        notes.insert(0, ("The number on an edge and its width give its total flow.", INK))
    size = panel_size(plan, panels)
    cells = [(f"Equilibrium {k + 1}" * (len(panels) > 1), size) for k in range(len(panels))]
    across = columns_on_a_page(len(cells), size)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    figure, drawings = sheet(
        title, rows, marks(panels), labels.journey_lines(game, colours) + notes
    )
    sources, targets = ({p.source for p in game.players}, {p.target for p in game.players})
    for axes, panel in zip(drawings, panels, strict=True):
        draw_panel(axes, plan, panel, sources, targets)
    return figure


def _plan(game: Game, positions: Positions) -> Layout:
    if positions is not None:
        return placed(game.edges, checked_positions(game.edges, positions))
    ends = {(edge.source, edge.target) for edge in game.edges}
    two_way = sum((target, source) in ends for source, target in ends)
    if not game.is_parallel_links and (
        len(game.edges) > _MOST_IN_COLUMNS or two_way > max(len(ends) / 2, 4)
    ):
        return placed(game.edges, spring_positions(game.edges))
    return layout(game.edges, [player.source for player in game.declared_players])


def _with_flows(
    heads: Mapping[str, list[labels.Line]], shown: Sequence[Equilibrium], colours: Mapping[str, str]
) -> list[Panel]:
    if not shown:
        return []
    digits = telling_digits(flow_columns(shown)[1], labels.DIGITS)
    loads = [
        {edge: coordinate(load) for edge, load in each.edge_flows.items() if is_visible(load)}
        for each in shown
    ]
    heaviest = max((load for own in loads for load in own.values()), default=0) or 1
    return [
        {
            edge: Arrow(
                head + labels.flow_lines(each, edge, colours, digits),
                own[edge] / heaviest if edge in own else None,
            )
            for edge, head in heads.items()
        }
        for each, own in zip(shown, loads, strict=True)
    ]
