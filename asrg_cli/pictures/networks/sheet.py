"""Stack the title, the drawings and the legend of a network's picture, each at its own size."""

import textwrap
from collections.abc import Sequence
from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asrg_cli.pictures.canvas import LegendEntry, add_legend, lettering
from asrg_cli.pictures.networks.labels import Line
from asrg_cli.pictures.networks.layout import Point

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
    letters = int(_LETTERS_AN_INCH * width)
    titles = [part for line in title.splitlines() for part in textwrap.wrap(line, letters * 3 // 4)]
    lines = [
        (part, colour)
        for text, colour in notes
        for part in textwrap.wrap(text, letters, subsequent_indent=" " * 6, max_lines=6)
    ]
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
    indent = max(width - max((len(text) for text, _ in lines), default=0) / _LETTERS_AN_INCH, 0) / 2
    for k, (text, colour) in enumerate(lines):
        y = level - _LEGEND - k * _LINE
        figure.text(indent / width, y / height, text, color=colour, size=8, va="top")
    return figure, drawings
