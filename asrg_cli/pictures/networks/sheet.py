"""Stack the title, the drawings and the legend of a network's picture, each at its own size."""

import textwrap
from collections.abc import Sequence
from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.offsetbox import AnnotationBbox, VPacker

from asrg_cli.pictures.canvas import LegendEntry, add_legend
from asrg_cli.pictures.fonts import lettering
from asrg_cli.pictures.networks.layout import Point
from asrg_cli.pictures.networks.lines import Line, line_boxes

PAGE = 6.5, 9.0
"""The room on a printed page, in inches."""

_TITLE, _HEADING, _LEGEND, _LINE = 0.22, 0.25, 0.32, 0.16
_LETTERS_AN_INCH = 15


def columns_on_a_page(count: int, size: Point) -> int:
    """Return how many drawings to put side by side, so that a page shrinks them least."""

    def scale(across: int) -> tuple[float, int]:
        high = ceil(count / across) * (size[1] + _HEADING)
        return min(PAGE[0] / (across * size[0]), PAGE[1] / high, 0.9), across

    return max(range(1, count + 1), key=scale)


def sheet(
    title: str,
    rows: Sequence[Sequence[tuple[str, Point]]],
    marks: Sequence[LegendEntry],
    notes: Sequence[Line],
) -> tuple[Figure, list[Axes]]:
    """Return the figure, and the axes of each drawing. `rows` has their headings and sizes."""
    width = max(*(sum(size[0] for _, size in row) for row in rows), 4.5)
    room = int(_LETTERS_AN_INCH * width)
    titles = [part for line in title.splitlines() for part in textwrap.wrap(line, room * 3 // 4)]
    lines = [box for note in notes for box in line_boxes(note, room)]
    heights = [max(size[1] + _HEADING * bool(words) for words, size in row) for row in rows]
    top = 0.1 + _TITLE * len(titles)
    height = top + sum(heights) + _LEGEND + _LINE * len(lines) + 0.1
    figure = Figure((width, height))
    if titles:
        words = lettering("\n".join(titles))
        figure.suptitle(words, y=1 - 0.05 / height, fontsize=10, fontweight="bold")
    level, drawings = height - top, []
    for row, high in zip(rows, heights, strict=True):
        level, left = level - high, (width - sum(size[0] for _, size in row)) / 2
        for heading, (wide, tall) in row:
            drawings.append(
                figure.add_axes((left / width, level / height, wide / width, tall / height))
            )
            drawings[-1].set_title(heading, loc="center", fontsize=9, pad=3)
            left += wide
    spot = 0.5, level / height
    add_legend(figure, marks, loc="upper center", bbox_to_anchor=spot, ncols=len(marks), fontsize=8)
    if lines:
        stack = VPacker(children=[*lines], align="left", pad=0, sep=3)
        spot = 0.5, (level - _LEGEND) / height
        figure.add_artist(
            AnnotationBbox(
                stack, spot, xycoords=figure.transFigure, box_alignment=(0.5, 1), frameon=False
            )
        )
    return figure, drawings
