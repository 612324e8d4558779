"""Find the tables among the rows. No row that could be data is dropped without a word."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import dropwhile, islice, pairwise

from asrg.errors import InputError
from asrg.files.keys import EDGE_KEYS, PLAYER_KEYS
from asrg.files.tables.rows import ALL_KEYS, DELIMITERS, Row, heading, is_value, known
from asrg.messages import listed, quoted, suggestion, warn
from asrg.records import REMARKS, key_named

VALUE_KEYS = {"edges": "cost", "players": "demand"}

_KIND_OF_HEADING = {
    name: kind
    for kind, keys in (("edges", EDGE_KEYS), ("players", PLAYER_KEYS))
    for name, key in keys.items()
    if key == VALUE_KEYS[kind]
}
# Words such as "links" and "costs" are as likely in a title as in a header.
_PLAIN_COLUMNS = {
    name: key
    for name, key in ALL_KEYS.items()
    if key not in ("edges", "costs", "count") and name not in REMARKS
} | {"name": "id"}
_REMARK_SIGNS = ("#", "//", "%", "--")
_VALUE_HEADING = re.compile("|".join(_KIND_OF_HEADING))
_TABLE_TITLE = re.compile(r"\W*(?:the )?\b(players|demands|edges|links|servers)\b\W*", re.I)


@dataclass(frozen=True)
class Table:
    """The "edges" or the "players": a header with a cost or a demand column, and its rows."""

    kind: str
    header: Row
    rows: list[Row] = field(default_factory=list)


def find_tables(rows: list[Row]) -> list[Table]:
    """Return the tables, without the titles and comments round them."""
    tables: list[Table] = []
    above, comments = [], []
    for row in rows:
        if kind := _kind_headed(row, tables):
            if tables and tables[-1].rows and _is_title(tables[-1].rows[-1], tables[-1], row):
                tables[-1].rows.pop()
            tables.append(Table(kind, row))
        elif not tables:
            above.append(row)
        elif _is_comment(row):
            comments += [row] if _could_be_data(row) else []
        else:
            tables[-1].rows.append(row)
    if not tables:
        raise _no_header(rows)
    filled = list(
        dropwhile(lambda table: not table.rows, tables)
    )  # A title may look like a header.
    if not filled:
        raise InputError(f"line {tables[-1].header.line}: the header has no rows under it")
    above += [table.header for table in tables[: len(tables) - len(filled)]]
    for row, following in pairwise(above):
        if _could_be_data(following) and (fault := _header_fault(row)):
            warn(fault)
    _report("passed over above the first header", [row for row in above if _could_be_data(row)])
    _report("passed over as a comment, for its '#'", comments)
    kept = [row for table in filled for row in table.rows if row.cells[0].startswith(_REMARK_SIGNS)]
    _report("read as a row, not as a comment, which starts with '# ' and a word", kept)
    return filled


def refuse_as_header(row: Row) -> None:
    """Refuse a row that was no good as data, if it seems to be a header that lacks its column."""
    if fault := _header_fault(row):
        raise InputError(fault) from None


def _header_fault(row: Row) -> str | None:
    is_wordy = row.gap is not None and all(cell.isalpha() and cell[2:] for cell in row.cells)
    if len(row.cells) < 2 or not (is_wordy or known(row.cells)) or any(map(is_value, row.cells)):
        return None
    strays = [cell for cell in row.cells if cell and not key_named(heading(cell), _PLAIN_COLUMNS)]
    if row.gap is None and len(strays) > 1:
        return None
    advice = f"; if {quoted(strays[-1])} is one of these, rename it" if strays else ""
    return (
        f"line {row.line}: {quoted(row.text)} looks like a header, but has no column "
        f"'cost' (for edges) or 'demand' (for players){advice}"
    )


def _report(fate: str, rows: list[Row]) -> None:
    if rows:
        warn(f"{fate}: {listed([f'line {row.line} ({quoted(row.text)})' for row in rows], 100)}")


def _kind_headed(row: Row, tables: list[Table]) -> str | None:
    keys = known(row.cells) if _VALUE_HEADING.search("".join(row.cells).lower()) else []
    kind = next((kind for kind, key in VALUE_KEYS.items() if key in keys), None)
    if kind is None:
        return _misspelt_kind(row)
    # Inside a table, a row like "delay, 2x" is an edge with an unlucky name.
    if not tables or 2 * len(keys) > sum(map(bool, row.cells)):
        return kind
    if row.gap is not None and kind != tables[-1].kind:
        return kind
    is_wordy = not _is_comment(row) and len(keys) > 1 + sum(map(is_value, row.cells))
    return kind if is_wordy else None


def _misspelt_kind(row: Row) -> str | None:
    """Return the kind of table that a row like "id, cots" would head but for its spelling."""
    headings = (heading(cell) for cell in row.cells if cell)
    strays = list(islice((each for each in headings if not key_named(each, _PLAIN_COLUMNS)), 2))
    if len(strays) != 1 or sum(map(bool, row.cells)) < 2:
        return None
    close = get_close_matches(strays[0].casefold(), _KIND_OF_HEADING, n=1)
    return _KIND_OF_HEADING[close[0]] if close else None


def _is_title(row: Row, above: Table, header: Row) -> bool:
    """Tell whether the row just before a header is its title, not a part of the table above."""
    text, *others = (cell for cell in row.cells if cell)
    if others:
        return False
    if _TABLE_TITLE.fullmatch(text) or text.startswith("sep="):  # Excel names its delimiter so.
        return True
    if not _TABLE_TITLE.search(text):
        if row.gap is None or len(above.header.cells) == 1:
            return False
        # A spreadsheet pads its titles and blank rows alike; a typist pads neither.
        is_padded = row.width > len(row.cells)
        is_like_an_id = " " not in text and any(
            "".join(each.cells)[0].isupper() == text[0].isupper() for each in above.rows[:-1]
        )
        if is_padded and (not row.gap or (header.gap is not None and is_like_an_id)):
            return False
        if _could_be_data(row):
            return False
    warn(f"passed over as the title of the next table: line {row.line} ({quoted(text)})")
    return True


def _could_be_data(row: Row) -> bool:
    """Tell whether a row holds a cost or a demand, be it under another delimiter."""
    parts = (part for cell in row.cells[:50] for part in (cell, *re.split(f"[{DELIMITERS}]", cell)))
    return any(is_value(part.lstrip("# ")) for part in islice(parts, 200))


def _is_comment(row: Row) -> bool:
    """Tell "# a remark" from a row for the edge "#1"."""
    first = row.cells[0]
    return first.startswith("#") and (
        len(row.cells) == 1 or not re.fullmatch(r"# ?\d+|#\S+", first)
    )


def _no_header(rows: list[Row]) -> InputError:
    cells = (cell for row in rows[:20] for cell in row.cells[:20] if known([cell]) != ["count"])
    guesses = ((cell, suggestion(cell, ("cost", "latency", "demand"))) for cell in cells)
    hint = next((f"; there is {quoted(cell)}{guess}" for cell, guess in guesses if guess), "")
    for row in [] if hint else rows[:20]:
        refuse_as_header(row)
    return InputError(f"found no table with a 'cost' or a 'demand' column{hint}")
