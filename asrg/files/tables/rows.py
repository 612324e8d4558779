"""Split a text into rows of cells, and tell what a cell could be."""

import csv
import io
import re
from itertools import islice
from typing import NamedTuple

from asrg.costs.parser import parse_expression
from asrg.errors import InputError
from asrg.files.tables.kinds import Vocabulary

DELIMITERS = "\t;,|"  # The first serves a table of one column, whose commas are then decimal.

_SEARCHED_LINES = 1000  # How far down the first header may stand.
_PADDING = " \t\u00a0\u2009\u202f\u3000\u200b\ufeff"
_EXTREME = re.compile(r"(?:max|min)\s*\(", re.IGNORECASE)
_ERROR = re.compile(r"##+|#[¡¿]?[^\W\d][\w/.]*[!?]|#[^\W\d]/[^\W\d]+|#NV|E(?:rr|RR):[0-9]{3}")


class Row(NamedTuple):
    """A row that is not blank. `cells` lacks the empty ones at its end, which `width` counts.

    `gap` is the text of the blank row above it, or None if there is no such row.
    """

    line: int
    cells: list[str]
    width: int
    text: str
    gap: str | None


def is_error(cell: str, *, is_number: bool = False) -> bool:
    """Tell whether a cell is a spreadsheet's error, like #N/A, #DIV/0! or ####, in any language.

    Where a number is due, so is any word in capitals after a #, and case does not matter.
    """
    if cell[:1] not in ("#", "E"):
        return False
    if is_number:
        return bool(_ERROR.fullmatch(cell.upper()) or (cell.isupper() and re.match(r"#\S", cell)))
    return _ERROR.fullmatch(cell) is not None and not cell.islower()


def is_value(cell: str) -> bool:
    """Tell whether a cell could be a cost or a demand, with whatever marks in its numbers."""
    try:
        parse_expression(re.sub(r"(?<=[0-9])[.,' \u00a0\u202f](?=[0-9])", "", cell))
    except InputError:
        return bool(_EXTREME.search(cell))
    return True


def find_delimiter(text: str, vocabulary: Vocabulary) -> str:
    """Choose the delimiter under which some line has the most column names."""
    lines = [line[:10_000] for line in islice(io.StringIO(text), _SEARCHED_LINES)]

    def score(delimiter: str) -> int:
        split = (line.split(delimiter) for line in lines if delimiter in line)
        stripped = ([cell.strip(f'{_PADDING}\n"') for cell in cells[:50]] for cells in split)
        return max((len(vocabulary.known(cells)) for cells in stripped), default=0)

    return max(DELIMITERS, key=score)


def split_rows(text: str, delimiter: str) -> list[Row]:
    """Return the rows that are not blank."""
    text = re.sub(rf'" ++(?=[{delimiter}\n]|$)', '"', text)
    lines = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], 1
    gap: str | None = ""
    try:
        for raw in reader:
            written = "\n".join(lines[line - 1 : reader.line_num])
            if _EXTREME.search(written):
                raw = _with_whole_maxima(raw, written, delimiter)
            cells = [cell.strip(_PADDING) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(line, cells, len(raw), written, gap))
            line, gap = reader.line_num + 1, None if cells else written.strip(" ")
    except csv.Error:
        raise InputError(f"line {line}: a cell is badly quoted, or past the size limit") from None
    return rows


def _with_whole_maxima(cells: list[str], written: str, delimiter: str) -> list[str]:
    """Rejoin a max(a, b) that was typed without quotes, and so was cut at the delimiter."""
    whole: list[str] = []
    start, depth = 0, 0
    for end, cell in enumerate(cells, 1):
        if depth or _EXTREME.search(cell):
            depth = max(depth + cell.count("(") - cell.count(")"), 0)
        if not depth:
            parts = cells[start:end]
            found = re.search(f"[{delimiter}] *".join(map(re.escape, parts)), written)
            whole += [found[0]] if found and parts[1:] else parts
            start = end
    return whole + cells[start:]
