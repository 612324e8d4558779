"""Which cell of a row in a TNTP file means what. A header decides, and else the usual order."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from asrg.errors import InputError
from asrg.messages import counted, quoted, warn


class ColumnOrder(NamedTuple):
    """The columns of a kind of file in their usual order. The first `needed` must be there."""

    row: str
    usual: tuple[str, ...]
    needed: int


class Line(NamedTuple):
    """A row's number and text, and the nearest header above it."""

    number: int
    text: str
    header: tuple[str, ...]


_ENDS = ("init node", "term node")
LINKS = ColumnOrder(
    "link",
    (*_ENDS, "capacity", "length", "free flow time", "b", "power", "speed", "toll", "type"),
    7,
)
FLOWS = ColumnOrder("flow", (*_ENDS, "volume", "cost"), 3)
NODES = ColumnOrder("node", ("node", "x", "y"), 3)

_SPELLINGS = {  # Of two that start alike, the longer comes first.
    "init node": r"(?:init(?:ial)?|tail|from|start|source|origin)(?: ?node)?(?: ?id)?"
    r"|[ai] ?node|node ?[a1]",
    "term node": r"(?:term(?:inal)?|head|to|end|target|dest(?:ination)?)(?: ?node)?(?: ?id)?"
    r"|[bj] ?node|node ?[b2]",
    "critical speed": r"critical ?speed",
    "speed": r"(?:(?:free ?flow|free|ff|max) ?)?speed(?: ?limit)?",
    "free flow time": r"(?:free ?flow|free|ff|f) ?(?:travel ?)?time|free ?flow|fftt?|t ?0|time",
    "capacity": r"(?:link ?)?cap(?:acity)?",
    "length": r"(?:link ?)?len(?:gth)?|dist(?:ance)?",
    "b": r"(?:bpr ?)?(?:b|alpha)",
    "power": r"(?:bpr ?)?(?:power|beta|exponent)",
    "toll": r"tolls?",
    "type": r"(?:link ?|road ?)?(?:type|class)",
    "lanes": r"(?:(?:number of|num|no) ?)?lanes?",
    "id": r"link ?id|id",
    "volume": r"volume|flow",
    "cost": r"cost",
    "node": r"node(?: ?id)?",
    "x": r"x(?: ?coord\w*)?|lon(?:g|gitude)?",
    "y": r"y(?: ?coord\w*)?|lat(?:itude)?",
}
_NAME = re.compile("|".join(rf"({each})\b" for each in _SPELLINGS.values()) + r"|[^\s,;:|]+")
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT = re.compile(r"\b(?:in|per) \S+")
_PROSE = re.compile(r"\b(?:and|are|by|for|is|the|was|were|with)\b|[=*+]")
_LONGEST_HEADER = 1000


def header_in(comment: str, layout: ColumnOrder) -> tuple[str, ...]:
    """Return the columns that a comment names, itself or in a bracket; nothing if it is prose."""
    text = re.sub(r"[_-]", " ", comment[:_LONGEST_HEADER].lower()).lstrip("~ \t")
    for part in _BRACKET.sub(" ", text), *_BRACKET.findall(text):
        # A colon ends an introduction such as "columns:", unless it stands alone between two names.
        part = _UNIT.sub(" ", re.split(r"(?<=\w):", part)[-1])
        names = _names(part)
        known = {name for name in names if name in _SPELLINGS and name != "b"}
        if len(known) > 1 and len(names) >= layout.needed - 2 and not _PROSE.search(part):
            is_named = {*layout.usual[:2]} <= known
            if is_named or len(names) >= layout.needed:
                return names
    return ()


def _names(header: str) -> tuple[str, ...]:
    """Return the known columns by their proper names, and the others as they are written."""
    cells = [cell for cell in re.split(r"[\t,]", header) if cell.strip(" ;:")]
    names: list[str] = []
    for cell in cells:
        found = list(_NAME.finditer(" ".join(cell.split())))
        own = [[*_SPELLINGS][each.lastindex - 1] if each.lastindex else each[0] for each in found]
        known = [name for name in own if name in _SPELLINGS]
        # Between tabs or commas, a name may have any number of words.
        names += own if len(cells) < 3 or known[1:] else known or [" ".join(own)]
    return tuple(names)


def records(lines: Sequence[Line], layout: ColumnOrder) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row's line and its cells by name. Refuse a row whose cells may have moved."""
    rows = [line.text.partition(";")[0].replace(":", " ").split() for line in lines]
    usual_width = Counter(map(len, rows)).most_common(1)[0][0]
    headers: dict[tuple[str, ...], tuple[str, ...]] = {}
    for line, cells in zip(lines, rows, strict=True):
        if line.header not in headers:
            headers[line.header] = _columns(line, layout, usual_width)
        names = headers[line.header]
        # A row may stop after the needed columns, if that cannot be taken for one lost cell.
        is_brief = len(cells) == layout.needed < len(names) - 1 and _is_usual(names, layout)
        if line.text.partition(";")[2].strip("; \t") or not (is_brief or len(cells) == len(names)):
            raise InputError(
                f"line {line.number}: expected one {layout.row}, with {', '.join(names)}, "
                f"not the {counted(len(cells), 'cell')} of {quoted(' '.join(line.text.split()))}"
            )
        if not line.header and layout is LINKS and _has_empty_cell(line.text, len(cells)):
            raise InputError(f"line {line.number}: a cell between two tabs is empty")
        yield line.number, dict(zip(names, cells, strict=False))


def _is_usual(names: Sequence[str], layout: ColumnOrder) -> bool:
    return tuple(names[: layout.needed]) == layout.usual[: layout.needed]


def _has_empty_cell(text: str, width: int) -> bool:
    gaps = {gap.count("\t") for gap in re.findall(r"\s+", text.partition(";")[0].strip())}
    return width < len(LINKS.usual) and {1, 2} <= gaps


def _columns(line: Line, layout: ColumnOrder, width: int) -> tuple[str, ...]:
    """Return the name of each cell. Where the header keeps to the usual order, that fills it in."""
    names, needed = list(line.header), layout.usual[: layout.needed]
    pairs = list(zip(names, needed, strict=False))
    if all(name == usual or name not in _SPELLINGS for name, usual in pairs):
        if guesses := [f"{quoted(name)} for '{usual}'" for name, usual in pairs if name != usual]:
            warn(f"by their places in the header, took {', '.join(guesses)}")
        names[: layout.needed] = needed
        if width == len(layout.usual) and tuple(names) == layout.usual[: len(names)]:
            names = list(layout.usual)
        elif len(line.header) <= layout.needed:  # It does not speak of any further columns.
            names += ["more"] * (width - len(names))
    place = f"the header above line {line.number}"
    for name in layout.usual:
        if names.count(name) > 1 and name in (*needed, "toll"):
            raise InputError(f"{place} names the column '{name}' twice")
        if name in needed and name not in names and name != "length":
            raise InputError(f"{place} has no column '{name}'")
    return tuple(names)
