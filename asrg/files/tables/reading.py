"""Turn the rows of tables into the edges and players of a game file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from asrg.costs.cost import Cost, as_cost
from asrg.errors import InputError
from asrg.files.separators import marks_shown, with_decimal_points, with_semicolons
from asrg.files.tables.columns import OWN, Columns, read_columns
from asrg.files.tables.layout import VALUE_KEYS, Table, find_tables, refuse_as_header
from asrg.files.tables.rows import Row, find_delimiter, is_value, split_rows
from asrg.files.tables.totals import check_total
from asrg.messages import located, quoted
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.rationals import as_fraction
from asrg.records import REMARKS, key_named

_NUMERIC_KEYS = ("cost", "demand", "upto", "count", OWN)
_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_NEXT_OWN_COST = re.compile(r"[;,](?=[^:;,()]*:)")


class _Record(NamedTuple):
    """A row, its filled cells under their keys, and the cells that are not read."""

    row: Row
    values: dict[str, Any]
    unread: list[str]


def read_tables(text: str) -> dict[str, list[dict[str, Any]]]:
    """Return the "edges", the "players" or both, as a game file has them.

    A table starts at a header row with a cost or a demand column. Titles, comments and unknown
    columns are passed over, with a warning if they could be data. Any other row that does not fit
    is an error, and so is one that can be read two ways.
    """
    delimiter = find_delimiter(text)
    records: dict[str, list[_Record]] = {}
    for table in find_tables(split_rows(text, delimiter)):
        with located(f"line {table.header.line}"):
            columns = read_columns(table)
        if delimiter == ",":
            _refuse_cut_numbers(table, columns)
        records.setdefault(table.kind, []).extend(
            _record(row, table, columns) for row in table.rows
        )
    _settle_separators([each for own in records.values() for each in own], delimiter)
    _refuse_cut_lists(records)
    readers = {"edges": _edges, "players": _players}
    return {kind: readers[kind](own) for kind, own in records.items()}


def _record(row: Row, table: Table, columns: Columns) -> _Record:
    cells = row.cells
    values = {key: cells[at] for key, at in columns.keys.items() if at < len(cells) and cells[at]}
    with _at(row, "", {}):
        for at, cell in enumerate(cells):
            is_expected = at in columns.unread or at in columns.keys.values()
            if cell and not is_expected and not (at == 0 and cell.isdigit()):
                raise InputError(
                    f"{quoted(cell)} stands in a column with no header; "
                    "a cell that holds the delimiter, as a decimal comma may, needs quotes"
                )
        for key in VALUE_KEYS[table.kind], "id":
            if key in columns.keys and key not in values:
                other = len(cells) == 1 and re.search(r"[;,|\t]", cells[0])
                hint = f"; {quoted(other[0])} is not this file's delimiter" if other else ""
                raise InputError(
                    f"the {key} is missing from the row {quoted(' '.join(cells))}{hint}"
                )
        for entry in filter(None, _NEXT_OWN_COST.split(values.pop("costs", "").strip("{};"))):
            player, colon, cost = (part.strip(" '\"") for part in entry.rpartition(":"))
            if not colon or OWN + player in values:
                raise InputError("'costs' must name each player once, as in 'p: 2x; q: x + 1'")
            values[OWN + player] = cost
    return _Record(row, values, [cells[at] for at in columns.unread if at < len(cells)])


@contextmanager
def _at(row: Row, noun: str, values: dict[str, Any]) -> Iterator[None]:
    """Put the row in front of an error, unless the cause is that the row is a header."""
    try:
        yield
    except InputError as error:
        refuse_as_header(row)
        owner = f", {noun} {quoted(values['id'])}" if "id" in values else ""
        raise InputError(f"line {row.line}{owner}: {error}") from None


def _refuse_cut_numbers(table: Table, columns: Columns) -> None:
    """Refuse a row like "1,5x" where a decimal comma may have pushed digits into an unread column.

    The digits are that column's own if all rows are complete and it holds a plain number. Under
    remarks, which are seldom numbers, some other row must show a number there beyond doubt.
    """
    is_complete = all(row.width >= len(table.header.cells) for row in table.rows)
    for key, at in columns.keys.items():
        if not key.startswith(_NUMERIC_KEYS) or at + 1 not in columns.unread:
            continue
        rows = [row for row in table.rows if row.cells[at + 1 :]]
        cut = {row.line: row for row in rows if _may_be_cut(row, at)}
        holds_numbers = not key_named(columns.unread[at + 1], REMARKS) or any(
            _NUMBER.fullmatch(row.cells[at + 1]) for row in rows if row.line not in cut
        )
        for row in cut.values():
            before, after = row.cells[at : at + 2]
            if not (is_complete and holds_numbers and _NUMBER.fullmatch(after)):
                raise InputError(
                    f"line {row.line}: {quoted(f'{before},{after}')} is ambiguous; it can be "
                    f"read as one {key}, or as {quoted(before)} with {quoted(after)} under "
                    f"{quoted(columns.unread[at + 1])}; write the number without a comma, "
                    "or else put a space after the comma"
                )


def _may_be_cut(row: Row, at: int) -> bool:
    before, after = row.cells[at : at + 2]
    joined = f"{before},{after}"
    return before[-1:].isdigit() and after[:1].isdigit() and joined in row.text and is_value(joined)


def _refuse_cut_lists(records: dict[str, list[_Record]]) -> None:
    """Refuse a list of allowed edges whose second half seems to stand in an unread column."""
    ids = {each.values.get("id") for each in records.get("edges", ())}
    for row, values, unread in records.get("players", ()):
        for cell in unread if "edges" in values else ():
            if cell in ids and re.search(
                f"{re.escape(values['edges'])}[;,|] *{re.escape(cell)}", row.text
            ):
                raise InputError(
                    f"line {row.line}: {quoted(cell)} may be one more allowed edge, but stands in "
                    "the next column; separate the edges by spaces"
                )


def _settle_separators(records: list[_Record], delimiter: str) -> None:
    """Give every number a decimal point. One like 1,234 follows its column, or else the file."""
    columns: dict[str, list[_Record]] = {}
    for record in records:
        for key, cell in record.values.items():
            if key.startswith(_NUMERIC_KEYS):
                columns.setdefault(key, []).append(record)
                if "," in cell:
                    with located(f"line {record.row.line}"):
                        record.values[key] = with_semicolons(cell)
    cells = {key: [each.values[key] for each in own] for key, own in columns.items()}
    in_file = marks_shown(cell for column in cells.values() for cell in column)
    for key, own in columns.items():
        # Where semicolons are the custom, a spreadsheet writes a thousand as 1.000.
        is_decimal = key.startswith("cost") or (delimiter != ";" and key != "count")
        roles = marks_shown(cells[key]) or in_file or ({".": {"decimal"}} if is_decimal else {})
        for row, values, _ in own:
            if not values[key].isalnum():
                with located(f"line {row.line}"):
                    values[key] = with_decimal_points(values[key], roles)


def _edges(records: list[_Record]) -> list[dict[str, Any]]:
    """Read the costs. A row with an "upto" is a piece, and the next row goes on with its edge."""
    edges: list[dict[str, Any]] = []
    pieces: list[dict[str, Any]] = []
    numbers: list[Fraction] = []
    for number, (row, values, unread) in enumerate(records, 1):
        names = {key: values[key] for key in ("id", "from", "to") if key in values}
        pieces.append(values)
        if (
            "upto" in values
            and number < len(records)
            and names.items() <= records[number].values.items()
        ):
            continue
        with _at(row, "edge", values):
            edge: dict[str, Any] = names | {"cost": _cost(pieces, "cost")}
            if own := dict.fromkeys(
                key for piece in pieces for key in piece if key.startswith(OWN)
            ):
                edge["costs"] = {key.removeprefix(OWN): _cost(pieces, key) for key in own}
            first = edge["cost"].pieces[0].expression
            is_number = len(pieces) == 1 and isinstance(first, Polynomial) and first.degree < 1
            value = first(Fraction(0)) if is_number else None
            if "from" not in values:
                check_total(
                    [values.get("id", ""), *unread],
                    value,
                    numbers,
                    "edge",
                    is_last=number == len(records),
                )
        edges.append(edge)
        numbers.append(value or Fraction(0))
        pieces = []
    return edges


def _cost(pieces: list[dict[str, Any]], key: str) -> Cost:
    if any(key not in piece for piece in pieces):
        raise InputError(f"the {key} must be given in every piece of the edge, or in none")
    if len(pieces) == 1 and "upto" not in pieces[0]:
        return as_cost(pieces[0][key])
    return as_cost([{"upto": piece.get("upto"), "cost": piece[key]} for piece in pieces])


def _players(records: list[_Record]) -> list[dict[str, Any]]:
    players: list[dict[str, Any]] = []
    demands: list[Fraction] = []
    for row, values, unread in records:
        with _at(row, "player", values):
            demand = as_fraction(values["demand"])
            labels = [values["id"]] if "id" in values else ["", values.get("from", ""), *unread]
            check_total(labels, demand, demands, "player", is_last=row is records[-1].row)
        players.append(values | {"demand": demand})
        demands.append(demand)
    return players
