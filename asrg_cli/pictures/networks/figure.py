"""A network, bare or once for each equilibrium with its flows on the edges."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError
from asrg.game import Game
from asrg_cli.listing.flows import Flow
from asrg_cli.numerals import is_visible, telling_digits
from asrg_cli.pages.equilibria import flow_columns
from asrg_cli.pictures.canvas import GREY, INK, coordinate, name
from asrg_cli.pictures.networks import labels
from asrg_cli.pictures.networks.chain import chain_of
from asrg_cli.pictures.networks.layout import Arrangement, layout
from asrg_cli.pictures.networks.maps import MOST_MAPS, draw_map
from asrg_cli.pictures.networks.panel import Arrow, Panel, draw_panel, marks, panel_size
from asrg_cli.pictures.networks.positions import checked_positions, placed, with_zones_placed
from asrg_cli.pictures.networks.sheet import columns_on_a_page, sheet
from asrg_cli.pictures.networks.springs import spring_positions

MOST_PANELS = 9

_MOST_WITH_COSTS = 400
_MOST_NAMED = 40
_MOST_LABELLED = 60  # A network with more edges is drawn as a map.
_SCHEMATIC = "The nodes are placed by their links, not by geography."

Positions = Mapping[Any, Any] | None


def _is_map(game: Game, *, costs: bool) -> bool:
    """Tell whether the network is too large for labels, unless its `costs` are asked for."""
    return not costs and len(game.edges) > _MOST_LABELLED


def most_panels(game: Game, *, costs: bool) -> int:
    """Return how many equilibria one picture shows."""
    return MOST_MAPS if _is_map(game, costs=costs) else MOST_PANELS


def check_drawable(game: Game, positions: Positions, *, costs: bool) -> None:
    """Refuse positions that do not fit, or more cost functions than a picture can hold."""
    if positions is not None:
        apart = not _is_map(game, costs=costs)
        checked_positions(game.edges, with_zones_placed(game, positions), apart=apart)
    if (
        costs
        and len(game.edges) > _MOST_WITH_COSTS
        and (positions is not None or not chain_of(game))
    ):
        raise InputError(
            f"a picture holds the cost functions of up to {_MOST_WITH_COSTS} edges, "
            f"and this game has {len(game.edges):,}"
        )


def draw_network(
    game: Game, shown: Sequence[Flow], title: str, positions: Positions, costs: bool
) -> Figure:
    """Return a panel for each flow, or one without flows; an edge is as wide as its load."""
    check_drawable(game, positions, costs=costs)
    positions = None if positions is None else with_zones_placed(game, positions)
    if _is_map(game, costs=costs):
        loads = list(map(_loads, shown))
        if positions is None:
            return draw_map(game, loads, title, spring_positions(game.edges), _SCHEMATIC)
        return draw_map(game, loads, title, checked_positions(game.edges, positions, apart=False))
    plan = _plan(game, positions)
    colours = labels.player_colours(game) if all(each.flows for each in shown) else {}
    crowded = len(game.edges) > _MOST_NAMED
    inline, notes = labels.cost_labels(game.edges) if costs else ({}, [])
    named = not crowded or bool(notes) or not (shown or costs)
    heads = {e: [(name(e), GREY)] * named + inline.get(e, []) for e in plan.routes}
    panels = _with_flows(heads, shown, {} if crowded else colours)
    panels = panels or [{edge: Arrow(lines) for edge, lines in heads.items()}]
    if shown and len(game.players) > 1 and (crowded or not colours):
        notes.insert(0, ("The number on an edge and its width give its total flow.", INK))
    size = panel_size(plan, panels)
    cells = [(f"Equilibrium {k + 1}" * (len(panels) > 1), size) for k in range(len(panels))]
    across = columns_on_a_page(len(cells), size)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    figure, drawings = sheet(
        title, rows, marks(panels), labels.journey_lines(game, colours) + notes
    )
    trips = [trip for player in game.declared_players for trip in player.trips]
    sources, targets = {trip.source for trip in trips}, {trip.target for trip in trips}
    for axes, panel in zip(drawings, panels, strict=True):
        draw_panel(axes, plan, panel, sources, targets)
    return figure


def _plan(game: Game, positions: Positions) -> Arrangement:
    if positions is not None:
        return placed(game.edges, checked_positions(game.edges, positions))
    ends = {(edge.source, edge.target) for edge in game.edges}
    two_way = sum((target, source) in ends for source, target in ends)
    if not game.is_parallel_links and (
        len(game.edges) > _MOST_LABELLED or two_way > max(len(ends) / 2, 4)
    ):
        return placed(game.edges, spring_positions(game.edges))
    return layout(
        game.edges, [trip.source for player in game.declared_players for trip in player.trips]
    )


def _with_flows(
    heads: Mapping[str, list[labels.Line]], shown: Sequence[Flow], colours: Mapping[str, str]
) -> list[Panel]:
    if not shown:
        return []
    equilibria = [each for each in shown if isinstance(each, Equilibrium)]
    digits = telling_digits(flow_columns(equilibria)[1] if equilibria else [], labels.DIGITS)
    loads = list(map(_loads, shown))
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


def _loads(flow: Flow) -> dict[str, float]:
    return {edge: coordinate(load) for edge, load in flow.edge_flows.items() if is_visible(load)}
