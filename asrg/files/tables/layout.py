"""Find the tables among the rows. No row that could be data is dropped without a word."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import dropwhile, islice, pairwise

from asrg.errors import InputError
from asrg.files.tables.kinds import TableKind, Vocabulary, heading
from asrg.files.tables.rows import DELIMITERS, Row, is_error, is_value
from asrg.messages import listed, quoted, suggestion, warn
from asrg.records import key_named

_REMARK_SIGNS = ("#", "//", "%", "--")
_LETTER = re.compile("[a-z]", re.IGNORECASE)
_TABLE_TITLE = re.compile(r"\W*(?:the )?\b(players|demands|edges|links|servers)\b\W*", re.I)


@dataclass(frozen=True)
class RawTable:
    """A header with the column by which its kind is known, and its rows."""

    kind: TableKind
    header: Row
    rows: list[Row] = field(default_factory=list)


def find_tables(rows: list[Row], vocabulary: Vocabulary) -> list[RawTable]:
    """Return the tables, without the titles and comments round them."""
    tables: list[RawTable] = []
    above, comments = [], []
    for row in rows:
        if kind := _kind_headed(row, tables, vocabulary):
            if tables and tables[-1].rows and _is_title(tables[-1].rows[-1], tables[-1], row):
                tables[-1].rows.pop()
            tables.append(RawTable(kind, row))
        elif not tables:
            above.append(row)
        elif _is_comment(row) and not _holds_an_error(row, tables[-1]):
            comments += [row] if _could_be_data(row) else []
        else:
            tables[-1].rows.append(row)
    if not tables:
        raise _no_header(rows, vocabulary)
    # A title may look like a header.
    filled = list(dropwhile(lambda table: not table.rows, tables)) or tables[-1:]
    if not filled[0].rows and filled[0].kind.unknown == "suspect":
        raise InputError(f"line {tables[-1].header.line}: the header has no rows under it")
    above += [table.header for table in tables[: len(tables) - len(filled)]]
    for row, following in pairwise(above):
        if _could_be_data(following) and (fault := _header_fault(row, vocabulary)):
            warn(fault)
    _report("passed over above the first header", [row for row in above if _could_be_data(row)])
    _report("passed over as a comment, for its '#'", comments)
    kept = [row for table in filled for row in table.rows if row.cells[0].startswith(_REMARK_SIGNS)]
    _report(
        "read as a row, not as a comment, which starts with '# ' and a word",
        [row for row in kept if not is_error(row.cells[0])],
    )
    return filled


def refuse_as_header(row: Row, vocabulary: Vocabulary) -> None:
    """Refuse a row that was no good as data, if it seems to be a header that lacks its column."""
    if fault := _header_fault(row, vocabulary):
        raise InputError(fault) from None


def _header_fault(row: Row, vocabulary: Vocabulary) -> str | None:
    is_wordy = row.gap is not None and all(cell.isalpha() and cell[2:] for cell in row.cells)
    keys = vocabulary.known(row.cells)
    if len(row.cells) < 2 or not (is_wordy or keys) or any(map(is_value, row.cells)):
        return None
    strays = [c for c in row.cells if c and not key_named(heading(c), vocabulary.plain_keys)]
    if row.gap is None and len(strays) > 1:
        return None
    wanted = " or ".join(f"'{kind.value}' (for {kind.name})" for kind in vocabulary.kinds)
    advice = f"; if {quoted(strays[-1])} is one of these, rename it" if strays else ""
    place = f"line {row.line}: {quoted(row.text)}"
    return f"{place} looks like a header, but has no column {wanted}{advice}"


def _report(fate: str, rows: list[Row]) -> None:
    if rows:
        warn(f"{fate}: {listed([f'line {row.line} ({quoted(row.text)})' for row in rows], 100)}")


def _kind_headed(row: Row, tables: list[RawTable], vocabulary: Vocabulary) -> TableKind | None:
    if not _LETTER.search(row.text):
        return None
    filled = sum(map(bool, row.cells))
    for each in vocabulary.lists if filled == 1 and not _is_comment(row) else ():
        if key_named(heading(row.cells[-1]), each.keys):
            return each
    keys = vocabulary.known(row.cells)
    kinds = (kind for kind in vocabulary.kinds if filled >= kind.fewest_columns)
    if (kind := next((kind for kind in kinds if kind.value in keys), None)) is None:
        return _misspelt_kind(row, vocabulary) if filled > 1 else None
    # Inside a table, a row like "delay, 2x" is an edge with an unlucky name.
    if not tables or 2 * len(keys) > filled:
        return kind
    if row.gap is not None and kind != tables[-1].kind:
        return kind
    is_wordy = not _is_comment(row) and len(keys) > 1 + sum(map(is_value, row.cells))
    return kind if is_wordy else None


def _misspelt_kind(row: Row, vocabulary: Vocabulary) -> TableKind | None:
    """Return the kind of table that a row like "id, cots" would head but for its spelling."""
    headings = (heading(cell) for cell in row.cells if cell)
    strays = list(islice((h for h in headings if not key_named(h, vocabulary.plain_keys)), 2))
    if len(strays) != 1:
        return None
    close = get_close_matches(strays[0].casefold(), vocabulary.by_heading, n=1)
    return vocabulary.by_heading[close[0]] if close else None


def _is_title(row: Row, above: RawTable, header: Row) -> bool:
    """Tell whether the row just before a header is its title, not a part of the table above."""
    text, *others = (cell for cell in row.cells if cell)
    if others or is_error(text):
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


def _holds_an_error(row: Row, table: RawTable) -> bool:
    """Tell whether a row that starts with a # does so because a spreadsheet's formula failed."""
    header = table.header.cells
    # A line by itself, such as #TODO or ######, is a comment unless it can be a whole row.
    is_row = row.width > 1 or len(header) == 1
    is_number = is_row and key_named(heading(header[0]), table.kind.keys) in table.kind.numbers
    is_rule = not row.text.strip(f"# {DELIMITERS}") and len(row.cells) == 1 and not is_number
    return is_error(row.cells[0], is_number=is_number) and not is_rule


def _no_header(rows: list[Row], vocabulary: Vocabulary) -> InputError:
    cells = (c for row in rows[:20] for c in row.cells[:20] if vocabulary.known([c]) != ["count"])
    names = [
        name for name in vocabulary.by_heading if name in ("latency", *vocabulary.keys.values())
    ]
    guesses = ((cell, suggestion(cell, names)) for cell in cells)
    hint = next((f"; there is {quoted(cell)}{guess}" for cell, guess in guesses if guess), "")
    for row in [] if hint else rows[:20]:
        refuse_as_header(row, vocabulary)
    wanted = " or a ".join(f"'{kind.value}'" for kind in vocabulary.kinds)
    return InputError(f"found no table with a {wanted} column{hint}")
