"""Standard output and standard error: pages, JSON and notes, whatever the terminal can show."""

import codecs
import io
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from asrg.errors import InputError
from asrg.messages import printable
from asrg_cli.blocks import STAND_INS, Block, Table
from asrg_cli.supervisor import writing

_GAP = 2
_WIDEST = 100
_NARROWEST_PROSE = 24
_RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end]
    return "".join(STAND_INS.get(each) or ascii(each)[1:-1] for each in letters), error.end


codecs.register_error("asrg-stand-in", _stand_in)


def write(text: str) -> None:
    """Write to standard output. If its reader has gone, the command still ends with its verdict."""
    try:
        with writing(result=True):
            _send(text, sys.stdout)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # For the flush at exit.
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


def write_utf8(text: str) -> None:
    """Write data that another program will read, so that no letter may have a stand-in."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write(text)


def note(text: str) -> None:
    """Write a line to standard error."""
    try:
        _send(printable(text) + "\n", sys.stderr)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def write_json(data: object) -> None:
    """Write JSON in ASCII, with integers of any length."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        write(json.dumps(data, indent=2, allow_nan=False) + "\n")
    finally:
        sys.set_int_max_str_digits(limit)


def write_page(page: Iterable[Block]) -> None:
    """Write paragraphs and tables to fit the terminal, or 80 columns. No word is ever cut."""
    on_screen = sys.stdout is not None and sys.stdout.isatty()
    width = min(shutil.get_terminal_size().columns, _WIDEST) if on_screen else 80
    texts = (
        _table(block, width, on_screen) if isinstance(block, Table) else _paragraph(block, width)
        for block in page
    )
    write("\n\n".join(texts) + "\n")


def _send(text: str, stream: TextIO | None) -> None:
    if stream is not None:
        stream.write(_writable(text, stream))
        stream.flush()


def _writable(text: str, stream: TextIO | None) -> str:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, "asrg-stand-in").decode(encoding)


def _plain(text: str) -> str:
    return _writable(printable(text), sys.stdout)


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


def _table(table: Table, width: int, on_screen: bool) -> str:
    cells = [[*map(_plain, row)] for row in (table.headings, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    groups: Iterable[Sequence[int]] = _column_groups(widths, table.keys, width)
    if table.prose:
        room = max(width - sum(widths[:-1]) - _GAP * len(widths[:-1]), _NARROWEST_PROSE)
        cells = [[*row[:-1], _wrapped(row[-1], room)] for row in cells]
        groups = [range(len(widths))]
    room = sum(widths) + _GAP * len(widths)
    texts = []
    for columns in groups:
        grid = Grid(box=_RULE, show_edge=False, pad_edge=False, padding=(0, 0, 0, _GAP - 1))
        for k in columns:
            grid.add_column(
                Text(cells[0][k]), justify="right" if table.is_numeric(k) else "left", no_wrap=True
            )
        for row in cells[1:]:
            grid.add_row(*(Text(row[k]) for k in columns))
        drawn = io.StringIO()
        Console(file=drawn, width=room, height=1, force_terminal=on_screen).print(grid)
        texts.append("\n".join(line.rstrip() for line in drawn.getvalue().splitlines()))
    return "\n".join(filter(None, ["\n\n".join(texts), table.footnote]))


def _column_groups(widths: Sequence[int], keys: int, width: int) -> Iterator[list[int]]:
    """Cut a table that is too wide into several, each with the key columns."""
    group = list(range(keys))
    for column in range(keys, len(widths)):
        if len(group) > keys and sum(widths[k] + _GAP for k in group) + widths[column] > width:
            yield group
            group = group[:keys]
        group.append(column)
    yield group
