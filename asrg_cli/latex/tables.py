"""Tables that fit the page of LaTeX's article class, at 10, 11 or 12 points.

Widths are reckoned here, in points of the 10-point font. A cell that is too wide for its column
is broken into lines, and a table that is still too wide or too long comes in parts.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from asrg_cli.blocks import Table
from asrg_cli.formulas import Formula
from asrg_cli.latex.letters import Atom, text_atoms
from asrg_cli.latex.mathematics import expression_atoms, number_atoms

_PAGE_WIDTH = 326  # The line of an 11-point article, which holds the fewest letters.
_PAGE_LINES = 34  # A 12-point article has 37.
_GAP = 12  # Twice \tabcolsep.
# Of the page, for the columns that name a row. They get the smaller share if that saves a part.
_KEYS_SHARES = 0.55, 0.3
_PROSE_WIDTH = 130  # Sentences and formulas are broken into lines, but keep this much room.
_NARROWEST = 56  # About ten letters. Nothing is broken to be narrower, if it can be helped.
_NARROWEST_KEY = 42  # The code that stands for a letter of another script.
_TALLEST_HEADING = 8
_ABOUT = Atom(r"{\approx}", 7.8)


class _Part(NamedTuple):
    """An atom of a cell, and whether it is mathematics."""

    tex: str
    width: float
    is_math: bool


_Cell = list[_Part]


def tabulars(table: Table) -> Iterator[str]:
    """Yield the parts of a table, each with the headings and with the columns that name a row."""
    headings = [_text(heading) for heading in table.headings]
    rows = [[_cell(table, k, text) for k, text in enumerate(row)] for row in table.rows]
    starts = [n for n, row in enumerate(rows) if not n or not table.keys or any(row[: table.keys])]
    choices = (list(_column_groups(table, headings, rows, share)) for share in _KEYS_SHARES)
    for widths in min(choices, key=len):
        kinds = {k: "r" if table.is_numeric(k) else "l" for k in widths}
        heads, heights = zip(*_set_row(headings, widths, kinds, _PAGE_LINES // 2), strict=True)
        room = max(_PAGE_LINES - sum(heights), 1)
        entries = (
            [each for row in rows[start:end] for each in _set_row(row, widths, kinds, room)]
            for start, end in pairwise([*starts, len(rows)])
        )
        for body in _pages(entries, room):
            opening = f"\\medskip\\noindent\n\\begin{{tabular}}{{{''.join(kinds.values())}}}"
            yield "\n".join(
                [opening, r"\hline", *heads, r"\hline", *body, r"\hline", r"\end{tabular}"]
            )


def _pages(entries: Iterable[Sequence[tuple[str, int]]], room: int) -> list[list[str]]:
    """Fill pages with rows. An entry, the rows under one name, is cut only if it fills a page."""
    pages: list[list[str]] = []
    left = 0
    for entry in entries:
        if left < sum(lines for _, lines in entry) <= room:
            left = 0
        for text, lines in entry:
            if lines > left:
                pages.append([])
                left = room
            pages[-1].append(text)
            left -= lines
    return pages


def _text(text: str) -> _Cell:
    return [_Part(*atom, False) for atom in text_atoms(text)]


def _cell(table: Table, column: int, text: str) -> _Cell:
    if isinstance(text, Formula) and (atoms := expression_atoms(text.expression, text.parameters)):
        return [*_text(text.before), *(_Part(*atom, True) for atom in atoms), *_text(text.after)]
    if table.is_numeric(column) and (atoms := number_atoms(text.removeprefix("≈"), r"\times")):
        return [_Part(*atom, True) for atom in [_ABOUT] * text.startswith("≈") + atoms]
    return _text(text if column < table.keys else re.sub(" -(?=[0-9])", " −", text))


def _width(cell: _Cell) -> float:
    return sum(part.width for part in cell)


def _column_groups(
    table: Table, headings: Sequence[_Cell], rows: Sequence[Sequence[_Cell]], keys_share: float
) -> Iterator[dict[int, float]]:
    """Yield the width of each column in each part of the table."""
    needed, wanted = [], []
    for k, heading in enumerate(headings):
        body = max((_width(row[k]) for row in rows), default=0)
        wanted.append(max(body, _width(heading)))
        least = max(_NARROWEST, 1.5 * _width(heading) / _TALLEST_HEADING)
        needed.append(max(body, min(wanted[k], least)))
    if table.prose:
        needed[-1] = min(needed[-1], _PROSE_WIDTH)
    keys = _shared({k: needed[k] for k in range(table.keys)}, _PAGE_WIDTH * keys_share)
    room = _PAGE_WIDTH - _taken(keys)
    groups: list[dict[int, float]] = [{}]
    for k in range(table.keys, len(headings)):
        if groups[-1] and _taken(groups[-1] | {k: needed[k]}) > room:
            groups.append({})
        groups[-1][k] = min(needed[k], room - _GAP)
    for group in groups:
        widths = keys | group
        spare = _PAGE_WIDTH - _taken(widths)
        for k in sorted(widths, key=lambda k: wanted[k] - widths[k]):
            extra = min(spare, wanted[k] - widths[k])
            widths[k], spare = widths[k] + extra, spare - extra
        yield widths


def _taken(widths: dict[int, float]) -> float:
    return sum(widths.values()) + _GAP * len(widths)


def _shared(wanted: dict[int, float], room: float) -> dict[int, float]:
    """Give the narrow columns what they want, and the others equal shares of the rest."""
    widths = dict(wanted)
    for done, k in enumerate(sorted(wanted, key=wanted.__getitem__)):
        widths[k] = min(wanted[k], max(room / (len(wanted) - done) - _GAP, _NARROWEST_KEY))
        room -= widths[k] + _GAP
    return widths


def _set_row(
    cells: Sequence[_Cell], widths: dict[int, float], kinds: dict[int, str], most_lines: int
) -> Iterator[tuple[str, int]]:
    """Yield a row with its number of lines; one that is too tall goes on in further rows."""
    broken = {k: _lines(cells[k], width) for k, width in widths.items()}
    for start in range(0, max(map(len, broken.values())), most_lines):
        shown = {k: lines[start : start + most_lines] for k, lines in broken.items()}
        texts = (_boxed(lines, widths[k], kinds[k]) for k, lines in shown.items())
        yield " & ".join(texts) + r" \\", max(map(len, shown.values()))


def _lines(cell: _Cell, width: float) -> list[_Cell]:
    """Fill lines, and break them at spaces or signs where that is possible."""
    lines: list[_Cell] = [[]]
    for part in cell:
        if (line := lines[-1]) and _width(line) + part.width > width + 0.01:
            ends = [n for n, each in enumerate(line, 1) if each.tex.endswith(" ")]
            is_near = ends and _width(line[ends[-1] :]) + part.width <= width
            cut = ends[-1] if is_near else len(line)
            lines[-1:] = line[:cut], line[cut:]
        lines[-1].append(part)
    return lines


def _boxed(lines: Sequence[_Cell], width: float, kind: str) -> str:
    if len(lines) <= 1:
        return "".join(map(_joined, lines))
    side = r"\raggedleft" if kind == "r" else r"\raggedright"
    text = "\\\\\n  ".join(map(_joined, lines))
    return f"\\parbox[t]{{{width / 10:.2f}em}}{{{side} {text}\\strut}}"


def _joined(parts: _Cell) -> str:
    text, is_math = "", False
    for part in parts:
        text += "$" * (part.is_math != is_math) + part.tex
        is_math = part.is_math
    return text.rstrip() + "{}" * (is_math and text.endswith(" ")) + "$" * is_math
