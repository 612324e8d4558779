"""A large network as a map. A link is a band on its right-hand side, as wide as its load."""

from collections.abc import Mapping, Sequence

import numpy
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from asrg.game import Game
from asrg_cli.pictures.canvas import GREY, INK, LegendEntry, add_legend, name
from asrg_cli.pictures.fonts import lettering
from asrg_cli.pictures.networks.layout import Point
from asrg_cli.pictures.networks.sheet import PAGE

MOST_MAPS = 4

_MOST_NAMED_NODES = 60
_WIDEST_BAND = 0.014  # Of the map's longer side, and less where the links are short.
_WIDEST_OF_A_LINK = 0.3
_MEDIAN_STRIP = 0.12  # Of the widest band. It parts the two directions of a road.
_IDLE = "#b8b8b8"
_MARGINS = 1.0, 0.9  # Inches, for the scale of colours and for the title and the legend.
_FLATTEST = 0.35

Loads = Mapping[str, float]


def draw_map(
    game: Game, loads: Sequence[Loads], title: str, positions: Mapping[str, Point], remark: str = ""
) -> Figure:
    """Return a map for each of the loads, or one without any."""
    points = {node: complex(*point) for node, point in positions.items()}
    wide, high = numpy.ptp(list(positions.values()), axis=0)
    side = max(wide, high) or 1.0
    across = min(len(loads), 2) or 1
    down = -(-len(loads) // across) or 1
    shape = across * max(wide / side, _FLATTEST), down * max(high / side, _FLATTEST)
    unit = min((PAGE[0] - _MARGINS[0]) / shape[0], (PAGE[0] - _MARGINS[1]) / shape[1])
    size = max(unit * shape[0] + _MARGINS[0], 4.5), unit * shape[1] + _MARGINS[1]
    figure = Figure(size, layout="constrained")
    figure.suptitle(lettering(title), fontsize=10, fontweight="bold", wrap=True)
    scale = Normalize(0, max((load for own in loads for load in own.values()), default=0) or 1)
    for k, own in enumerate(loads or [{}]):
        axes = figure.add_subplot(down, across, k + 1, aspect="equal")
        axes.set_axis_off()
        axes.set_title(f"Equilibrium {k + 1}" * (len(loads) > 1), loc="center", fontsize=9)
        bands = _draw_links(axes, game, points, own, scale, side)
        _draw_nodes(axes, game, points)
    if loads:
        figure.colorbar(bands, ax=figure.axes, label="total flow", shrink=0.6, aspect=25)
    if (entries := _legend(game, loads)) or remark:
        look = {"ncols": 3, "fontsize": 8, "title": remark or None, "title_fontsize": 8}
        add_legend(
            figure,
            entries or [(Line2D([], [], lw=0.5, color=GREY), "link")],
            loc="outside lower center",
            **look,
        )
    return figure


def _draw_links(
    axes: Axes,
    game: Game,
    points: Mapping[str, complex],
    loads: Loads,
    scale: Normalize,
    side: float,
) -> PolyCollection:
    ends = {
        (edge.source, edge.target): (points[edge.source], points[edge.target])
        for edge in game.edges
    }
    used = {(edge.source, edge.target) for edge in game.edges if edge.id in loads}
    lines = [[(z.real, z.imag) for z in pair] for key, pair in ends.items() if key not in used]
    axes.add_collection(LineCollection(lines, colors=_IDLE if loads else GREY, linewidths=0.5))
    usual = float(numpy.median([abs(b - a) for a, b in ends.values()])) or side
    widest = min(_WIDEST_BAND * side, max(_WIDEST_OF_A_LINK * usual, _WIDEST_BAND * side / 2))
    taken = dict.fromkeys(ends, _MEDIAN_STRIP * widest)  # Parallel links lie side by side.
    shapes, values = [], []
    for edge in sorted((e for e in game.edges if e.id in loads), key=lambda e: loads[e.id]):
        start, end = ends[pair := (edge.source, edge.target)]
        right = -1j * (end - start) / (abs(end - start) or 1)
        near = right * taken[pair]
        taken[pair] += widest * float(scale(loads[edge.id]))
        far = right * taken[pair]
        shapes.append(
            [(z.real, z.imag) for z in (start + near, end + near, end + far, start + far)]
        )
        values.append(loads[edge.id])
    colours = ListedColormap(colormaps["inferno_r"](numpy.linspace(0.15, 0.9, 256)))
    bands = PolyCollection(shapes, array=values, cmap=colours, norm=scale, zorder=2.5)
    bands.set(edgecolor="face", linewidth=0.4)
    axes.add_collection(bands)
    axes.margins(0.03)
    axes.autoscale_view()
    return bands


def _draw_nodes(axes: Axes, game: Game, points: Mapping[str, complex]) -> None:
    if len(points) > _MOST_NAMED_NODES:
        zones = numpy.array([points[zone] for zone in game.zones], dtype=complex)
        axes.plot(zones.real, zones.imag, "s", ms=3, mfc="white", mec=INK, mew=0.6, zorder=3)
        return
    for node, z in points.items():
        style = "square" if node in game.zones else "circle" if len(name(node)) < 3 else "round"
        shape = {"boxstyle": f"{style},pad=0.25", "fc": "white", "ec": INK, "lw": 0.6}
        axes.text(z.real, z.imag, name(node, 12), size=7, ha="center", va="center", bbox=shape)


def _legend(game: Game, loads: Sequence[Loads]) -> list[LegendEntry]:
    entries: list[LegendEntry] = []
    if loads:
        entries.append((Line2D([], [], lw=3, color="#bc3754"), "flow, on its right-hand side"))
    if any(len(own) < len(game.edges) for own in loads):
        entries.append((Line2D([], [], lw=0.5, color=_IDLE), "no flow"))
    if game.zones:
        entries.append((Line2D([], [], ls="", marker="s", ms=4, mfc="white", mec=INK), "zone"))
    return entries
