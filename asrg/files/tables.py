"""Tables of edges and of players, as spreadsheets save them."""

import csv
import io
import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import dropwhile, islice
from typing import Any, NamedTuple

from asrg.costs.cost import PIECE_KEYS, as_cost
from asrg.errors import InputError
from asrg.files.keys import EDGE_KEYS, PLAYER_KEYS
from asrg.files.separators import marks_shown, with_decimal_points
from asrg.messages import located, quoted, suggestion
from asrg.numbers.rationals import as_fraction
from asrg.records import REMARKS, key_named, read_keys

_KEYS = {"edges": EDGE_KEYS | PIECE_KEYS, "players": PLAYER_KEYS}
_VALUE_KEYS = {"edges": "cost", "players": "demand"}
_ALL_KEYS = EDGE_KEYS | PIECE_KEYS | PLAYER_KEYS | REMARKS
_COLUMN_KEYS = EDGE_KEYS | PIECE_KEYS | PLAYER_KEYS | {"name": "id"}
_KIND_OF_HEADING = {
    name: kind
    for kind, value in _VALUE_KEYS.items()
    for name, key in _KEYS[kind].items()
    if key == value
}
_NUMERIC_KEYS = ("cost", "demand", "upto")
_DELIMITERS = "\t;,|"  # The first serves a table of one column, whose commas are then decimal.
_SEARCHED_LINES = 1000  # How far down the first header may stand.
_LONGEST_HEADING = 100
_PADDING = " \t\u00a0\u2009\u202f\u3000\u200b\ufeff"
_DECORATION = re.compile(r"^#\s*(?=\w)|(?:\s[a-z])?\s*[(\[].*[)\]]$|:$")
_VALUE_HEADING = re.compile("|".join(_KIND_OF_HEADING))
_TABLE_TITLE = re.compile(r"\b(players|demands|edges|links|servers)\b", re.IGNORECASE)


class _Row(NamedTuple):
    line: int
    cells: list[str]
    after_gap: bool


@dataclass(frozen=True)
class _Table:
    kind: str
    header: _Row
    rows: list[_Row] = field(default_factory=list)


def read_tables(text: str) -> dict[str, list[dict[str, Any]]]:
    """Return the "edges", the "players" or both, as a game file has them.

    A table starts at a header row with a cost or a demand column. Titles, blank rows and comments
    are passed over; any other row that does not fit is an error.
    """
    delimiter = _find_delimiter(text)
    rows = _split_rows(text, delimiter)
    if not (tables := _find_tables(rows)):
        raise _no_header(rows)
    records: dict[str, list[tuple[int, dict[str, Any]]]] = {}
    for table in dropwhile(lambda table: not table.rows, tables):  # A title may look like a header.
        records.setdefault(table.kind, []).extend(_records(table))
    if not records:
        raise InputError(f"line {tables[-1].header.line}: the header has no rows under it")
    _settle_separators([each for own in records.values() for each in own], delimiter)
    readers = {"edges": _edges, "players": _players}
    return {kind: readers[kind](own) for kind, own in records.items()}


def _heading(cell: str) -> str:
    """Strip a header cell of a comment sign and of a unit, as in "Demand (veh/h)"."""
    return _DECORATION.sub("", cell[:_LONGEST_HEADING])


def _known(cells: list[str]) -> list[str]:
    return [key for cell in cells if (key := key_named(_heading(cell), _ALL_KEYS))]


def _find_delimiter(text: str) -> str:
    """Choose the delimiter under which some line has the most column names."""
    lines = [line[:10_000] for line in islice(io.StringIO(text), _SEARCHED_LINES)]

    def score(delimiter: str) -> int:
        split = (line.split(delimiter) for line in lines if delimiter in line)
        stripped = ([cell.strip(f'{_PADDING}\n"') for cell in cells[:50]] for cells in split)
        return max((len(_known(cells)) for cells in stripped), default=0)

    return max(_DELIMITERS, key=score)


def _split_rows(text: str, delimiter: str) -> list[_Row]:
    text = re.sub(rf'" ++(?=[{delimiter}\n]|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line, after_gap = [], 1, True
    try:
        for raw in reader:
            cells = [cell.strip(_PADDING) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(_Row(line, cells, after_gap))
            line, after_gap = reader.line_num + 1, not cells
    except csv.Error:
        raise InputError(f"line {line}: a cell is badly quoted, or past the size limit") from None
    return rows


def _find_tables(rows: list[_Row]) -> list[_Table]:
    tables: list[_Table] = []
    for row in rows:
        known = _known(row.cells) if _VALUE_HEADING.search("".join(row.cells).lower()) else []
        kind = next((kind for kind, key in _VALUE_KEYS.items() if key in known), None)
        # Inside a table, a row like "delay, 2x" is an edge with an unlucky name.
        is_clear = 2 * len(known) > sum(map(bool, row.cells))
        if kind is None and (kind := _misspelt_kind(row)):
            is_clear = True
        if kind and (is_clear or not tables or (row.after_gap and kind != tables[-1].kind)):
            if tables and tables[-1].rows and _is_title(tables[-1].rows[-1], tables[-1]):
                tables[-1].rows.pop()
            tables.append(_Table(kind, row))
        elif tables and not _is_comment(row):
            tables[-1].rows.append(row)
    return tables


def _misspelt_kind(row: _Row) -> str | None:
    """Return the kind of table that a row like "id, cots" would head but for its spelling."""
    headings = (_heading(cell) for cell in row.cells if cell)
    strays = list(islice((each for each in headings if not key_named(each, _COLUMN_KEYS)), 2))
    if len(strays) != 1 or sum(map(bool, row.cells)) < 2:
        return None
    close = get_close_matches(strays[0].casefold(), _KIND_OF_HEADING, n=1)
    return _KIND_OF_HEADING[close[0]] if close else None


def _is_title(row: _Row, above: _Table) -> bool:
    """Tell whether the row just before a header is its title, not a part of the table above."""
    filled = [cell for cell in row.cells if cell]
    stands_apart = row.after_gap and len(above.header.cells) > 1
    return len(filled) == 1 and (stands_apart or bool(_TABLE_TITLE.search(filled[0])))


def _is_comment(row: _Row) -> bool:
    """Tell "# a remark" from a row for the edge "#1"."""
    first = row.cells[0]
    return first.startswith("#") and (
        len(row.cells) == 1 or not re.fullmatch(r"# ?\d+|#\S+", first)
    )


def _no_header(rows: list[_Row]) -> InputError:
    cells = (cell for row in rows[:20] for cell in row.cells[:20])
    guesses = ((cell, suggestion(cell, ("cost", "latency", "demand"))) for cell in cells)
    hint = next((f"; there is {quoted(cell)}{guess}" for cell, guess in guesses if guess), "")
    return InputError(f"found no table with a 'cost' or a 'demand' column{hint}")


def _records(table: _Table) -> list[tuple[int, dict[str, Any]]]:
    """Return each row's line, and its filled cells under the proper keys of their columns."""
    headings = [_heading(cell) for cell in table.header.cells]
    named = [each for each in headings if each not in ("", "#", "Unnamed: 0")]
    with located(f"line {table.header.line}"):
        if repeated := [each for each in named[:100] if named.count(each) > 1]:
            raise InputError(f"the column {quoted(repeated[0])} is given twice")
        positions = {each: index for index, each in enumerate(headings) if each in named[:100]}
        columns: dict[str, Any] = read_keys(positions, _KEYS[table.kind], required=())
    records = []
    for line, cells, _ in table.rows:
        for index, cell in enumerate(cells):
            is_row_number = index == 0 and cell.isdigit()
            if cell and not is_row_number and (index >= len(headings) or not headings[index]):
                raise InputError(
                    f"line {line}: {quoted(cell)} stands in a column with no header; "
                    "a cell that holds the delimiter, as a decimal comma may, needs quotes"
                )
        record = {key: cells[at] for key, at in columns.items() if at < len(cells) and cells[at]}
        for key in _VALUE_KEYS[table.kind], "id":
            if key in columns and key not in record:
                raise InputError(
                    f"line {line}: the {key} is missing from the row {quoted(' '.join(cells))}"
                )
        records.append((line, record))
    return records


def _settle_separators(records: list[tuple[int, dict[str, Any]]], delimiter: str) -> None:
    """Give every number a decimal point. One like 1,234 follows its column, or else the file."""
    cells = {key: [each[key] for _, each in records if key in each] for key in _NUMERIC_KEYS}
    in_file = marks_shown(cell for column in cells.values() for cell in column)
    for key, column in cells.items():
        # Where semicolons are the custom, a spreadsheet writes a thousand as 1.000.
        usual = {} if delimiter == ";" and key != "cost" else {".": {"decimal"}}
        roles = marks_shown(column) or in_file or usual
        for line, record in records:
            if key in record and not record[key].isalnum():
                with located(f"line {line}"):
                    record[key] = with_decimal_points(record[key], roles)


def _edges(records: list[tuple[int, dict[str, Any]]]) -> list[dict[str, Any]]:
    """Read the costs. A row with an "upto" is a piece, and the next row goes on with its edge."""
    edges: list[dict[str, Any]] = []
    pieces: list[dict[str, object]] = []
    for number, (line, record) in enumerate(records, 1):
        with located(f"line {line}{_owner('edge', record)}"):
            pieces.append({"upto": record.pop("upto", None), "cost": record.pop("cost")})
            goes_on = number < len(records) and record.items() <= records[number][1].items()
            if pieces[-1]["upto"] is None or not goes_on:
                whole = len(pieces) == 1 and pieces[0]["upto"] is None
                edges.append(record | {"cost": as_cost(pieces[0]["cost"] if whole else pieces)})
                pieces = []
    return edges


def _players(records: list[tuple[int, dict[str, Any]]]) -> list[dict[str, Any]]:
    players = []
    for line, record in records:
        with located(f"line {line}{_owner('player', record)}"):
            if record.get("id", "").lower().rstrip(":") in (
                "total",
                "totals",
                "grand total",
                "sum",
            ):
                raise InputError("this looks like a row of totals; remove it or rename the player")
            players.append(record | {"demand": as_fraction(record["demand"])})
    return players


def _owner(noun: str, record: dict[str, Any]) -> str:
    return f", {noun} {quoted(record['id'])}" if "id" in record else ""
