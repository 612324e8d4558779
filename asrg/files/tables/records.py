"""The one reader of tables: from a text to records, whose numbers all have a decimal point."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from asrg.errors import InputError
from asrg.files.tables.columns import OWN, Columns, read_columns
from asrg.files.tables.cut_numbers import check_cut_numbers
from asrg.files.tables.kinds import Vocabulary
from asrg.files.tables.layout import RawTable, find_tables, refuse_as_header
from asrg.files.tables.rows import Row, find_delimiter, is_error, split_rows
from asrg.files.tables.separators import marks_shown, with_decimal_points
from asrg.messages import located, quoted
from asrg.numbers.dates import refuse_date

_NEXT_OWN_COST = re.compile(r"[;,](?=[^:;,()]*:)")
_PLAIN = re.compile(r"\w*|(?:0|[0-9]{4,})\.[0-9]+|[1-9][0-9]*\.(?:[0-9]{1,2}|[0-9]{4,})")


class Record(NamedTuple):
    """A row, its filled cells under their keys, and the columns of its table."""

    row: Row
    values: dict[str, Any]
    columns: Columns

    @property
    def unread(self) -> list[str]:
        """The cells in the columns that are passed over."""
        return [self.row.cells[at] for at in self.columns.unread if at < len(self.row.cells)]


def read_records(text: str, vocabulary: Vocabulary) -> dict[str, list[Record]]:
    """Return the rows of each kind of table that the text holds, under the name of the kind.

    Titles, comments and unknown columns are passed over, with a warning if they could be data. Any
    other row that does not fit is an error, and so is one that can be read two ways. Each name in a
    list is a record of its own.
    """
    delimiter = find_delimiter(text, vocabulary)
    records: dict[str, list[Record]] = {}
    for table in find_tables(split_rows(text, delimiter), vocabulary):
        own = records.setdefault(table.kind.name, [])
        if table.kind in vocabulary.lists:
            named = ((row, {table.kind.value: cell}) for row in table.rows for cell in row.cells)
            own += [Record(*each, Columns({}, {}, ())) for each in named if any(each[1].values())]
            continue
        with located(f"line {table.header.line}"):
            columns = read_columns(table, vocabulary)
        if delimiter == ",":
            check_cut_numbers(table, columns)
        for row in table.rows:
            try:
                own.append(Record(row, _values(row, table, columns), columns))
            except InputError:
                with at_row(row, vocabulary):
                    raise
    _settle_numbers([each for own in records.values() for each in own], delimiter)
    return records


@contextmanager
def at_row(row: Row, vocabulary: Vocabulary, owner: str = "") -> Iterator[None]:
    """Put the row in front of an error, unless the cause is that the row is a header."""
    try:
        yield
    except InputError as error:
        refuse_as_header(row, vocabulary)
        raise InputError(f"line {row.line}{owner and ', '}{owner}: {error}") from None


def _values(row: Row, table: RawTable, columns: Columns) -> dict[str, Any]:
    cells = row.cells
    values = {key: cells[at] for key, at in columns.keys.items() if at < len(cells) and cells[at]}
    for key, cell in values.items():
        if is_error(cell, is_number=key in columns.numbers):
            raise InputError(f"the {key} is {quoted(cell)}, which is a spreadsheet's error")
    for at, cell in enumerate(cells):
        if cell and at not in columns.unread and at not in columns.keys.values():
            raise InputError(
                f"{quoted(cell)} stands in a column with no header; "
                "a cell that holds the delimiter, as a decimal comma may, needs quotes"
            )
    for key in table.kind.value, table.kind.label:
        # A fleet's name serves for its rows.
        if key in columns.keys and key not in values and not (key == "id" and "fleet" in values):
            other = len(cells) == 1 and re.search(r"[;,|\t]", cells[0])
            hint = f"; {quoted(other[0])} is not this file's delimiter" if other else ""
            raise InputError(f"the {key} is missing from the row {quoted(' '.join(cells))}{hint}")
    if "costs" in values:
        for entry in filter(None, _NEXT_OWN_COST.split(values.pop("costs").strip("{};"))):
            player, colon, cost = (part.strip(" '\"") for part in entry.rpartition(":"))
            if not colon or OWN + player in values:
                raise InputError("'costs' must name each player once, as in 'p: 2x; q: x + 1'")
            values[OWN + player] = cost
    return values


def _settle_numbers(records: list[Record], delimiter: str) -> None:
    """Give every number a decimal point. One like 1,234 follows its column, or else the file."""
    columns: dict[str, list[Record]] = {}
    for record in records:
        for key in record.values:
            if key in record.columns.numbers or key.startswith(OWN):
                columns.setdefault(key, []).append(record)
    cells = {key: {each.values[key] for each in own} for key, own in columns.items()}
    in_file = marks_shown(cell for column in cells.values() for cell in column)
    for key, own in columns.items():
        # Where semicolons are the custom, a spreadsheet writes a thousand as 1.000.
        is_decimal = key.startswith("cost") or (delimiter != ";" and key != "count")
        roles = marks_shown(cells[key]) or in_file or ({".": {"decimal"}} if is_decimal else {})
        for row, values, _ in own:
            if not _PLAIN.fullmatch(values[key]):
                with located(f"line {row.line}"):
                    refuse_date(values[key])
                    values[key] = with_decimal_points(values[key], roles)
