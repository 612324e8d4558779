"""The network, once for each equilibrium, with its flows on the edges."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.offsetbox import AnnotationBbox, TextArea, VPacker
from matplotlib.patches import ConnectionStyle, FancyArrowPatch, Patch
from matplotlib.path import Path

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError
from asrg.game import Game
from asrg.numbers.reals import Real, total
from asrg_cli.blocks import sentence
from asrg_cli.numerals import numeral, telling_digits
from asrg_cli.pages.equilibria import flow_columns
from asrg_cli.pictures.canvas import COLOURS, GREY, INK, PALE, coordinate, name
from asrg_cli.pictures.layout import Layout, Point, layout
from gadget import Audit

_MOST_EDGES = 80
_MOST_PANELS = 9
_MOST_PLAYERS = 4
_DIGITS = 5
_FONT_SIZE = 8
_SLIGHT_BEND = 0.4  # In rows. A curve is rounder without the waypoints that bend it no more.
_WIDEST_INCHES = 12.5
_LINE_INCHES, _LETTER_INCHES = 0.135, 0.055
_Label = list[tuple[str, str]]
"""Lines of text, each with its colour."""


def check_drawable(game: Game) -> None:
    """Refuse a network that is too large for a readable picture."""
    if len(game.edges) > _MOST_EDGES:
        raise InputError(
            f"a picture holds up to {_MOST_EDGES} edges, and this game has {len(game.edges):,}"
        )


def draw_network(result: Audit) -> Figure:
    """Return a panel for each of the first equilibria; an edge is as wide as its total flow."""
    game, shown = result.game, result.equilibria[:_MOST_PANELS]
    check_drawable(game)
    plan = layout(game)
    digits = telling_digits(flow_columns(shown)[1], _DIGITS) if shown else _DIGITS
    few = len(game.players) <= _MOST_PLAYERS
    colours = dict(zip((p.id for p in game.players), COLOURS, strict=False)) if few else {}
    panels = shown or (Equilibrium({}, {}),)
    labels = [{e: _label(each, e, colours, digits) for e in plan.routes} for each in panels]
    loads = [{e: coordinate(_load(each, e)) for e in plan.routes} for each in panels]
    heaviest = max((load for own in loads for load in own.values()), default=0) or 1

    points = [*plan.nodes.values(), *(point for route in plan.routes.values() for point in route)]
    xs, ys = zip(*points, strict=True)
    texts = [label for own in labels for label in own.values()]
    longest = max(map(len, [*map(name, plan.nodes), *(t for own in texts for t, _ in own)]))
    width = (max(xs) + 0.8) * max(0.2 + _LETTER_INCHES * longest, 2.6 / (max(xs) + 1))
    height = (max(ys) - min(ys) + 1) * (0.25 + _LINE_INCHES * max(map(len, texts), default=1))
    across = min(len(panels), max(1, round((len(panels) * (height + 0.4) / width) ** 0.5)))
    if len(panels) * width <= _WIDEST_INCHES:
        across = len(panels)
    down = ceil(len(panels) / across)
    figure = Figure((across * width, down * (height + 0.35) + 0.6), layout="constrained")
    for k, (own, load) in enumerate(zip(labels, loads, strict=True), 1):
        axes = figure.add_subplot(down, across, k)
        axes.set(xlim=(-0.4, max(xs) + 0.4), ylim=(max(ys) + 0.5, min(ys) - 0.5))
        axes.set_axis_off()
        if len(shown) > 1:
            axes.set_title(f"Equilibrium {k}", loc="center", fontsize=9)
        _draw_panel(axes, plan, own, {e: load[e] / heaviest for e in load})
    figure.suptitle(_title(result, len(shown)), fontsize=10, fontweight="bold")
    keys = {f"flow of {name(p)}": colour for p, colour in colours.items()} or {"total flow": INK}
    handles = [Patch(color=colour, label=key) for key, colour in keys.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(keys), handlelength=0.8)
    return figure


def _title(result: Audit, shown: int) -> str:
    if result.status == "undecided":
        return "Undecided: there may be equilibria that are not shown"
    if result.status == "infinite":
        return "Infinitely many equilibria: the two ends of a segment"
    part = f"; the first {shown}" if shown != result.count else ""
    return sentence(str(result).removeprefix("complete: ") + part).removesuffix(".")


def _load(equilibrium: Equilibrium, edge: str) -> Real:
    return total(equilibrium.flow(player, edge) for player in equilibrium.flows)


def _label(equilibrium: Equilibrium, edge: str, colours: Mapping[str, str], digits: int) -> _Label:
    flows = [(equilibrium.flow(p, edge), colours[p]) for p in equilibrium.flows if p in colours]
    parts = flows or [(_load(equilibrium, edge), INK)]
    return [(name(edge), GREY), *((numeral(f, digits), colour) for f, colour in parts if f)]


def _draw_panel(
    axes: Axes, plan: Layout, labels: Mapping[str, _Label], shares: Mapping[str, float]
) -> None:
    discs = {}
    for node, point in plan.nodes.items():
        shape = {"boxstyle": "circle" if len(node) < 3 else "round", "fc": "white", "ec": INK}
        text = axes.text(*point, name(node), ha="center", va="center", bbox=shape, zorder=1)
        discs[point] = text.get_bbox_patch()
    for edge, route in plan.routes.items():
        spline, middle = _spline(route)
        arrow = FancyArrowPatch(
            route[0],
            route[-1],
            connectionstyle=_Through(axes, spline),
            patchA=discs[route[0]],
            patchB=discs[route[-1]],
            shrinkA=0,
            shrinkB=1,
            arrowstyle="-|>",
            mutation_scale=9,
            linewidth=0.8 + 2.4 * shares[edge],
            color=GREY if len(labels[edge]) > 1 else PALE,
            joinstyle="miter",
            capstyle="butt",
            zorder=2,
        )
        axes.add_patch(arrow)
        lines = [TextArea(t, textprops={"color": c, "size": _FONT_SIZE}) for t, c in labels[edge]]
        stack = VPacker(children=[*lines], align="center", pad=0, sep=1)
        ground = {"ec": "none", "fc": "white"}
        axes.add_artist(AnnotationBbox(stack, middle, pad=0.15, bboxprops=ground))


class _Through(ConnectionStyle.Arc3):
    """An edge's curve, which matplotlib then trims at the nodes' outlines."""

    def __init__(self, axes: Axes, spline: Sequence[Point]) -> None:
        super().__init__()
        self._axes, self._spline = axes, spline

    def connect(self, posA: Point, posB: Point) -> Path:
        codes = [Path.MOVETO, *[Path.CURVE3] * (len(self._spline) - 1)]
        return Path(self._axes.transData.transform(self._spline), codes)


def _spline(route: Sequence[Point]) -> tuple[list[Point], Point]:
    """Return the points of a quadratic B-spline that follows a route, and the curve's middle."""
    start, *controls, end = (
        point
        for k, point in enumerate(route)
        if k % 2 or k in (0, len(route) - 1) or _bend(*route[k - 1 : k + 2]) > _SLIGHT_BEND
    )
    if len(controls) == 1:  # Through the waypoint, or parallel edges would crowd each other.
        controls = [(controls[0][0], 2 * controls[0][1] - (start[1] + end[1]) / 2)]
    joints = [*(_between(*pair) for pair in pairwise(controls)), end]
    points = [start, *(point for pair in zip(controls, joints, strict=True) for point in pair)]
    if len(controls) % 2 == 0:
        return points, points[len(controls)]
    before, control, after = points[len(controls) - 1 : len(controls) + 2]
    return points, _between(_between(before, after), control)


def _bend(before: Point, point: Point, after: Point) -> float:
    return abs(point[1] - _between(before, after)[1])


def _between(first: Point, second: Point) -> Point:
    return (first[0] + second[0]) / 2, (first[1] + second[1]) / 2
