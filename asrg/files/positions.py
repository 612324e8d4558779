"""Where the nodes of a network lie, for drawing it as a map."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from asrg.errors import InputError
from asrg.files.roads.tntp import is_tntp, read_tntp_nodes, starts_with_header
from asrg.files.syntax import parse_json, parse_toml
from asrg.files.tables.kinds import TableKind, Vocabulary
from asrg.files.tables.records import read_records
from asrg.files.text_files import PathLike, path_text, read_text
from asrg.messages import in_file, quoted
from asrg.records import key_names

_KEYS = (
    key_names("node", "nodeid id")
    | key_names("x", "xcoord lon long longitude")
    | key_names("y", "ycoord lat latitude")
)
_NODES = Vocabulary(TableKind("nodes", _KEYS, "x", ("x", "y"), "node", "expected", 2))
_HEADER = re.compile(r"""(?:^|[,;|\t])[ "]*(?:x|x_?coord|lon|long|longitude)\b""", re.I | re.M)
_SEARCHED_LINES = 20  # How far down a header may stand.
_BARE_ROW = re.compile(r"(.+?)\s*[,;\s]\s*([^,;\s]+)\s*[,;\s]\s*([^,;\s]+)")

_Entry = tuple[int, str, str, str]


def load_positions(path: PathLike, encoding: str | None = None) -> Mapping[str, Any]:
    """Read each node's x and y, as text.

    The file holds {NODE: [X, Y]} in JSON or TOML, the nodes of a network in TNTP or GMNS, or any
    table of a node, x and y, with or without a header.
    """
    text, suffix = read_text(path, encoding=encoding), Path(path).suffix.lower()
    with in_file(path_text(path)):
        if text.lstrip().startswith("{") or suffix == ".toml":
            data: Any = parse_toml(text) if suffix == ".toml" else parse_json(text)
            return dict(data)
        if suffix == ".tntp" or is_tntp(text) or starts_with_header(text):
            entries: Iterable[_Entry] = read_tntp_nodes(text)
        else:
            entries = _named_columns(text) or _bare_rows(text)
        positions = {}
        for line, node, x, y in entries:
            if node in positions:
                raise InputError(f"line {line}: node {quoted(node)} is given twice")
            positions[node] = x, y
        return positions


def positions_beside(network: PathLike) -> Path | None:
    """Return the file of nodes that is published with a road network's file, if it is there."""
    name = os.path.basename(network)
    for links, nodes in (r"_net(?=\.(?:tntp|txt)$)", "_node"), (r"^link(?=\.csv$)", "node"):
        other = Path(network).parent / re.sub(links, nodes, name, flags=re.IGNORECASE)
        if other.name != name and other.is_file():
            return other
    return None


def _named_columns(text: str) -> list[_Entry]:
    """Read a table whose header has an x and a y. Without a column of nodes, the first is that."""
    top = text.split("\n")[:_SEARCHED_LINES]
    if not any(_HEADER.search(line) and not re.search(r"\b[0-9]", line) for line in top):
        return []
    entries = []
    for row, values, _ in read_records(text, _NODES)["nodes"]:
        if "y" not in values:
            raise InputError(f"line {row.line}: expected a node, its x and its y")
        entries.append((row.line, values.get("node", row.cells[0]), values["x"], values["y"]))
    return entries


def _bare_rows(text: str) -> Iterable[_Entry]:
    rows = [(k, line.strip("; \t")) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    for number, line in rows:
        if not (row := _BARE_ROW.fullmatch(line)):
            raise InputError(f"line {number}: expected a node, its x and its y")
        if number != rows[0][0] or re.search("[0-9]", row[2]):
            yield number, row[1].strip('"'), row[2], row[3]
