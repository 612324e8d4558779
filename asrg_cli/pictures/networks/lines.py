"""A line of text in a picture. A formula in it is set as mathematics, and names never are."""

import textwrap
from collections.abc import Iterator

from matplotlib.offsetbox import HPacker, OffsetBox, TextArea

from asrg_cli.formulas import Formula
from asrg_cli.latex.letters import Atom
from asrg_cli.latex.mathematics import expression_atoms

Line = tuple[str, str]
"""A line of text, which may be a Formula, and its colour."""

FONT_SIZE = 8
INDENT = " " * 6

_POINTS_A_LETTER = 5.0
_MOST_LINES = 6


def letters(text: str) -> float:
    """Return about how many letters wide a line is."""
    if isinstance(text, Formula) and (atoms := _atoms(text)):
        width = sum(atom.width for atom in atoms) / _POINTS_A_LETTER
        return letters(text.before + text.after) + width
    return sum(1 + (letter >= "\u2e80") for letter in text)  # East Asian letters are square.


def line_box(line: Line) -> OffsetBox:
    """Return the artist for one line."""
    return next(line_boxes(line, float("inf")))


def line_boxes(line: Line, width: float) -> Iterator[OffsetBox]:
    """Yield the artists for a line that is broken at that many letters, and cut if very long."""
    text, colour = line

    def area(words: str, *, is_math: bool = False) -> TextArea:
        look = {"color": colour, "size": FONT_SIZE, "parse_math": is_math}
        return TextArea(f"${words}$" if is_math else words, textprops=look)

    if not isinstance(text, Formula) or not (atoms := _atoms(text)):
        whole = letters(text) <= width
        parts = (
            [text]
            if whole
            else textwrap.wrap(text, int(width), subsequent_indent=INDENT, max_lines=_MOST_LINES)
        )
        yield from map(area, parts)
        return
    rows, used = [""], letters(text.before + text.after)
    for atom in atoms:
        if rows[-1] and used + atom.width / _POINTS_A_LETTER > width:
            rows.append("")
            used = letters(INDENT + text.after)
        rows[-1] += atom.tex
        used += atom.width / _POINTS_A_LETTER
    after = " …" if rows[_MOST_LINES:] else text.after
    del rows[_MOST_LINES:]
    for k, row in enumerate(rows):
        before, end = INDENT if k else text.before, after * (k == len(rows) - 1)
        areas = [area(before), area(row, is_math=True), area(end)]
        kept = [each for each in areas if each.get_text()]
        yield HPacker(children=[*kept], align="baseline", pad=0, sep=0)


def _atoms(text: Formula) -> list[Atom] | None:
    return expression_atoms(text.expression, text.parameters, fractions=False)
