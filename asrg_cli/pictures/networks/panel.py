"""One drawing of a network. Shapes, dashes and names carry all that the colours do."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnnotationBbox, VPacker
from matplotlib.patches import ConnectionStyle, FancyArrowPatch, Patch
from matplotlib.path import Path

from asrg_cli.pictures.canvas import GREY, INK, LegendEntry, name
from asrg_cli.pictures.networks.layout import Arrangement, Point
from asrg_cli.pictures.networks.lines import Line, letters, line_box

_SLIGHT_BEND = 0.4  # In rows. A curve is rounder without the waypoints that bend it no more.
_LINE_INCHES, _LETTER_INCHES = 0.135, 0.062
_MOST_INCHES_TO_SCALE = 16
_IDLE = (0, (3, 2))


@dataclass(frozen=True)
class Arrow:
    """An edge's label, its colour, and its load as a share of the heaviest; None if it is idle."""

    lines: Sequence[Line]
    share: float | None = 0.1
    colour: str = GREY


Panel = Mapping[str, Arrow]


def panel_size(plan: Arrangement, panels: Sequence[Panel]) -> Point:
    """Return the width and the height in inches at which every label has room."""
    labels = [arrow.lines for panel in panels for arrow in panel.values()]
    texts = [*map(name, plan.nodes), *(text for lines in labels for text, _ in lines)]
    wide = _LETTER_INCHES * max(map(letters, texts))
    high = _LINE_INCHES * max(map(len, labels), default=1)
    left, right, top, bottom = _frame(plan)
    columns, rows = right - left, bottom - top
    if plan.is_to_scale:
        unit = min(max(1.15 * wide, high, 0.25) + 0.08, _MOST_INCHES_TO_SCALE / max(columns, rows))
        return columns * unit, rows * unit
    return columns * max(0.28 + 0.62 * wide, 2.6 / columns), rows * (0.25 + high)


def draw_panel(
    axes: Axes, plan: Arrangement, panel: Panel, sources: Container[str], targets: Container[str]
) -> None:
    """Draw the network: a source is square, and a target has a double outline."""
    left, right, top, bottom = _frame(plan)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    outlines: dict[Point, Patch | None] = {}
    for node, point in plan.nodes.items():
        style = "square" if node in sources else "circle" if letters(name(node)) < 3 else "round"
        words = f" {name(node)} " if node in sources and len(node) == 1 else name(node)
        for pad in (0.5, 0.28) if node in targets else (0.3,):
            shape = {"boxstyle": f"{style},pad={pad}", "fc": "white", "ec": INK}
            text = axes.text(*point, words, ha="center", va="center", bbox=shape, zorder=1)
            outlines.setdefault(point, text.get_bbox_patch())
    for edge, route in plan.routes.items():
        arrow, (spline, middle) = panel[edge], _spline(route)
        patch = FancyArrowPatch(
            route[0],
            route[-1],
            connectionstyle=_Through(axes, spline),
            patchA=outlines[route[0]],
            patchB=outlines[route[-1]],
            shrinkA=0,
            shrinkB=1,
            arrowstyle="-|>",
            mutation_scale=9,
            linewidth=0.7 + 2.4 * (arrow.share or 0),
            linestyle=_IDLE if arrow.share is None else "solid",
            color=arrow.colour,
            joinstyle="miter",
            capstyle="butt",
            zorder=2,
        )
        axes.add_artist(patch)
        if arrow.lines:
            stack = VPacker(children=[*map(line_box, arrow.lines)], align="center", pad=0, sep=1)
            ground = {"ec": "none", "fc": "white"}
            spot = plan.spots.get(edge, middle)
            axes.add_artist(AnnotationBbox(stack, spot, pad=0.1, bboxprops=ground))


def marks(panels: Sequence[Panel]) -> list[LegendEntry]:
    """Return the entries of the legend."""

    def node(marker: str, size: int) -> Line2D:
        return Line2D([], [], ls="", marker=marker, ms=size, mfc="white", mec=INK)

    entries: list[LegendEntry] = [
        (node("s", 8), "source"),
        ((node("o", 10), node("o", 6)), "target"),
    ]
    if any(arrow.share is None for panel in panels for arrow in panel.values()):
        entries.append((Line2D([], [], ls=_IDLE, lw=0.7, color=GREY), "no flow"))
    return entries


def _frame(plan: Arrangement) -> tuple[float, float, float, float]:
    points = [*plan.nodes.values(), *(point for route in plan.routes.values() for point in route)]
    xs, ys = zip(*points, strict=True)
    return min(xs) - 0.5, max(xs) + 0.5, min(ys) - 0.5, max(ys) + 0.5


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
        (x, y), (mean_x, mean_y) = controls[0], _between(start, end)
        controls = [(2 * x - mean_x, 2 * y - mean_y)]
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
