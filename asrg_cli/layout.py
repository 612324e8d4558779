"""Lay out a page's paragraphs and tables for the terminal."""

import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

import click
from rich.cells import cell_len

from asrg.messages import printable
from asrg_cli.blocks import Block, Table
from asrg_cli.terminal import screen, writable, write

_GAP = 2
_WIDEST = 100
_NARROWEST_PROSE = 24


def write_page(page: Iterable[Block]) -> None:
    """Write paragraphs and tables to fit the terminal, or 80 columns. No word is ever cut."""
    columns = screen().columns
    width, bold = min(columns or 80, _WIDEST), bool(columns) and os.getenv("TERM") != "dumb"
    texts = (
        _table(block, width, bold) if isinstance(block, Table) else _paragraph(block, width)
        for block in page
    )
    write("\n\n".join(texts) + "\n")


def _plain(text: str) -> str:
    return writable(printable(text), screen().encoding)


def _wrapped(line: str, width: int, indent: str = "") -> str:
    glued = re.sub(r" ([-+=]) ", " \\1\0", line)  # A sign stays with the term after it.
    wrapper = textwrap.TextWrapper(
        width, "", indent, break_long_words=False, break_on_hyphens=False
    )
    return wrapper.fill(glued).replace("\0", " ")


def _paragraph(text: str, width: int) -> str:
    lines = map(_plain, text.split("\n"))
    return "\n".join(
        _wrapped(line, width, " " * (len(line) - len(line.lstrip()))) for line in lines
    )


def _table(table: Table, width: int, bold: bool) -> str:
    cells = [[*map(_plain, row)] for row in (table.headings, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    groups: Iterable[Sequence[int]] = _column_groups(widths, table.keys, width)
    if table.prose:
        room = max(width - sum(widths[:-1]) - _GAP * len(widths[:-1]), _NARROWEST_PROSE)
        cells = [[*row[:-1], _wrapped(row[-1], room)] for row in cells]
        groups = [range(len(widths))]
    texts = (
        _grid([[row[k] for k in group] for row in cells], [*map(table.is_numeric, group)], bold)
        for group in groups
    )
    return "\n".join(filter(None, ["\n\n".join(texts), table.footnote]))


def _grid(rows: Sequence[Sequence[str]], flush_right: Sequence[bool], bold: bool) -> str:
    """Set rows under their headings. A cell of the last column may have several lines."""
    lines = []
    for *others, last in rows:
        first, *rest = last.split("\n")
        lines += [[*others, first], *([""] * len(others) + [line] for line in rest)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]

    def padded(cell: str, width: int, right: bool) -> str:
        room = " " * (width - cell_len(cell))
        return room + cell if right else cell + room

    head, *body = ((" " * _GAP).join(map(padded, x, widths, flush_right)).rstrip() for x in lines)
    rule = "-" * (sum(widths) + _GAP * (len(widths) - 1))
    return "\n".join([click.style(head, bold=True) if bold else head, rule, *body])


def _column_groups(widths: Sequence[int], keys: int, width: int) -> Iterator[list[int]]:
    """Cut a table that is too wide into several, each with the key columns."""
    group = list(range(keys))
    for column in range(keys, len(widths)):
        if len(group) > keys and sum(widths[k] + _GAP for k in group) + widths[column] > width:
            yield group
            group = group[:keys]
        group.append(column)
    yield group
