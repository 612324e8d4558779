"""In a table with commas, a number like 1,5 or 1,200 may have been cut into two cells."""

import re

from asrg.errors import InputError
from asrg.files.tables.columns import Columns
from asrg.files.tables.layout import RawTable
from asrg.files.tables.rows import Row, is_value
from asrg.files.tables.separators import is_numeral
from asrg.messages import listed, quoted, warn
from asrg.records import REMARKS, key_named

_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_SEAM = re.compile(r"(?<![0-9.])[0-9.]++\0[0-9][0-9.]*+")


def check_cut_numbers(table: RawTable, columns: Columns) -> None:
    """Refuse a row that may be cut into a column that is not read, and warn of one that is."""
    following = {at: key for key, at in columns.keys.items()}
    for key in columns.numbers:
        at = columns.keys[key]
        if at + 1 in columns.unread or following.get(at + 1) == "exact":
            _refuse(table, key, at, columns.unread.get(at + 1, "exact"))
        elif at + 1 in following and not all(any(row.cells[at + 1 : at + 2]) for row in table.rows):
            _warn(table, key, at, following[at + 1], following.get(at + 2) in columns.numbers)


def _refuse(table: RawTable, key: str, at: int, heading: str) -> None:
    """The digits are the next column's own if all rows are complete and it holds a plain number.

    Under remarks, which are seldom numbers, some other row must show a number there beyond doubt.
    """
    is_complete = all(row.width >= len(table.header.cells) for row in table.rows)
    rows = [row for row in table.rows if row.cells[at + 1 :]]
    is_wordy = heading == "exact" or key_named(heading, REMARKS)
    holds_numbers = not is_wordy or any(
        _NUMBER.fullmatch(row.cells[at + 1]) and not _may_be_cut(row, at) for row in rows
    )
    for row in rows:
        before, after = row.cells[at : at + 2]
        if not (is_complete and holds_numbers and _NUMBER.fullmatch(after)) and _may_be_cut(
            row, at
        ):
            raise InputError(
                f"line {row.line}: {quoted(f'{before},{after}')} is ambiguous; it can be "
                f"read as one {key}, or as {quoted(before)} with {quoted(after)} under "
                f"{quoted(heading)}; write the number without a comma, "
                "or else put a space after the comma"
            )


def _warn(table: RawTable, key: str, at: int, next_key: str, then_a_number: bool) -> None:
    """Warn if each row that fills the next column could also be read with its cells moved back."""
    rows = [row for row in table.rows if any(row.cells[at + 1 : at + 2])]

    def could_move(row: Row) -> bool:
        later = "".join(row.cells[at + 2 : at + 3])
        return not later or then_a_number or is_value(later)

    if rows and all(_may_be_cut(row, at) and could_move(row) for row in rows):
        places = [f"line {row.line} ({quoted(','.join(row.cells[at : at + 2]))})" for row in rows]
        warn(
            f"{listed(places, 5)}: read as the {key} and, after the comma, {quoted(next_key)}, "
            "which the other rows leave empty; if that is one number, write it without a comma, "
            "and if not, a space after the comma says so"
        )


def _may_be_cut(row: Row, at: int) -> bool:
    before, after = row.cells[at : at + 2]
    seam, joined = _SEAM.search(f"{before}\0{after}"), f"{before},{after}"
    return (
        seam is not None
        and is_numeral(seam[0].replace("\0", ","))
        and joined in row.text
        and is_value(joined)
    )
