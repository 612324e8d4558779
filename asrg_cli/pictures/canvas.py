"""What all pictures share: the style, users' names as plain text, and saving."""

import io
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, SupportsFloat

from matplotlib import rc_context, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asrg.errors import InputError
from asrg.files.text_files import PathLike, path_text, write_atomically
from asrg_cli.pictures.fonts import FONT, has_other_fonts, lettering

# The palette of Okabe and Ito, which readers with any colour vision can tell apart.
BLUE, RED, GREEN, PINK = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
ORANGE, SKY, YELLOW = "#e69f00", "#56b4e9", "#f0e442"
COLOURS = (BLUE, ORANGE, GREEN, YELLOW, RED, SKY, PINK)  # Dark and light in turn, for print.
TEXT_COLOURS = ("#00598c", "#b04a00", "#00694d", "#8c3f6b")  # Darker, to be read in grey too.
INK, GREY, PALE = "#222222", "#6a6a6a", "#d9d9d9"

LegendEntry = tuple[Artist | tuple[Artist, ...], str]

_LONGEST_NAME = 28
_LARGEST = 1e300
_STYLE = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.family": FONT,
    "font.size": 9,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "asrg",
    "text.parse_math": False,
}
_WITHOUT_DATES: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def house_style() -> AbstractContextManager[None]:
    """Return a context in which pictures look the same whatever the user's settings are."""
    return style.context(["default", _STYLE])


def name(text: str, longest: int = _LONGEST_NAME) -> str:
    """Shorten a user's name to fit a picture."""
    if len(text) > longest:
        tail = longest * 3 // 10
        text = f"{text[: longest - tail - 1]}…{text[-tail:]}"
    return lettering(text)


def retitled(figure: Figure, title: str | None) -> Figure:
    """Put the user's title, if there is one, above the picture's own headings."""
    if title:
        figure.suptitle(lettering(title), fontsize=10, fontweight="bold")
    return figure


def add_legend(owner: Figure | Axes, entries: Sequence[LegendEntry], **options: Any) -> None:
    """Add a legend. Its words go in afterwards: matplotlib 3.9 drops those that start with "_"."""
    handles: list[Any] = [handle for handle, _ in entries]
    legend = owner.legend(handles, ["x"] * len(entries), **options)
    for text, (_, words) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(words)


def coordinate(number: SupportsFloat) -> float:
    """Return a float for placing a mark; refuse a number that floats cannot hold."""
    try:
        if abs(value := float(number)) < _LARGEST:
            return value
    except OverflowError:
        pass
    raise InputError(f"numbers above {_LARGEST:g} cannot be drawn")


def picture_format(path: PathLike) -> str:
    """Return the format that a file's name asks for."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _WITHOUT_DATES:
        raise InputError(f"{path_text(path)}: a picture's name must end in .png, .svg or .pdf")
    return suffix


def save(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file atomically. The same picture gives the same bytes."""
    kind, content = picture_format(path), io.BytesIO()
    # matplotlib embeds only TrueType outlines properly as type 42, and other fonts may not be such.
    with house_style(), rc_context({"pdf.fonttype": 3} if has_other_fonts(figure) else None):
        figure.savefig(
            content, format=kind, dpi=150, bbox_inches="tight", metadata=_WITHOUT_DATES[kind]
        )
    write_atomically(path, content.getvalue())
