"""Flows as a CSV table that a spreadsheet opens safely, and that can be read back exactly."""

import csv
import io
import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from asrg.errors import InputError
from asrg.files.flows import EVERYBODY
from asrg.files.keys import TRIP_KEYS
from asrg.files.roads.network import link_id
from asrg.files.syntax import parse_json
from asrg.files.tables.kinds import TableKind, Vocabulary
from asrg.files.tables.records import at_row, read_records
from asrg.messages import located, quoted
from asrg.numbers.dates import MONTH
from asrg.numbers.printed import (
    from_exact_form,
    last_place,
    printed,
    printed_sum,
    significant_digits,
)
from asrg.numbers.rationals import as_fraction
from asrg.numbers.reals import Real
from asrg.records import key_names

FlowRow: TypeAlias = tuple[int, str, Sequence[str], Real | Decimal]
"""The number of an equilibrium, a player, an edge or the edges of a path, and the flow there."""

_COLUMNS = (
    key_names("equilibrium")
    | key_names("player", "playerid fleet")
    | key_names("edge", "link arc server edgeid linkid")
    | {name: key for name, key in TRIP_KEYS.items() if key != "demand"}
    | {"fromnodeid": "from", "tonodeid": "to"}
    | key_names("path")
    | key_names("flow", "amount volume load totalflow")
    | key_names("exact")
)
_FLOWS = Vocabulary(TableKind("flows", _COLUMNS, "flow", ("flow",), label="edge", fewest_columns=2))
# What a spreadsheet would run as a formula, or turn into a date, a truth value or another number.
_NOT_TEXT = re.compile(
    r"'*+(?![1-9][0-9]{0,10}$|0$)(?:[-=+@#\s＝＋－＠]|(?:true|false)$"
    rf"|{MONTH}[-/ ]?[0-9]+$|[0-9.,($€£][-+0-9 .,/:%()$€£e]*(?:[ap]m|{MONTH}[-/ 0-9]*)?$)",
    re.IGNORECASE,
)
_LONGEST_CELL = 32_000  # Spreadsheets cut off the rest.
_DIGITS_THAT_VOUCH = 9  # A spreadsheet keeps this many when it saves, and a person types fewer.


def as_text(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would not keep as it is.

    >>> [as_text(name) for name in ("1->2", "12", "=1+1", "1-2", "007")]
    ['1->2', '12', "'=1+1", "'1-2", "'007"]
    """
    return f"'{name}" if _NOT_TEXT.match(name) else name


def number_cell(number: Real | Decimal, digits: int) -> str:
    """Write a number as a decimal, without the zeros at the end of one that is exact."""
    if isinstance(number, Decimal):
        return format(number, "g")
    text = number.decimal(digits)
    if "." in text and "e" not in text and _is_exactly(number, text):
        return text.rstrip("0").rstrip(".")
    return text


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as CSV. Excel needs a byte-order mark to see that names are in UTF-8."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    text = out.getvalue()
    return text if text.isascii() else "\ufeff" + text


def flow_table_text(rows: Iterable[FlowRow], digits: int, *, paths: bool = False) -> str:
    """Return the table of flows. The column `exact` has the value of each flow that is rounded."""
    cells: dict[int, tuple[object, str, str]] = {}  # Identical players share their numbers.

    def lines() -> Iterator[Sequence[object]]:
        yield "equilibrium", "player", "path" if paths else "edge", "flow", "exact"
        for number, player, edges, flow in rows:
            if id(flow) not in cells:
                text = number_cell(flow, digits)
                cells[id(flow)] = flow, text, _exact_cell(flow, text)
            (place,) = [_path_cell(edges)] if paths else edges
            yield number, as_text(player), as_text(place), *cells[id(flow)][1:]

    return csv_text(lines())


def read_flow_table(text: str) -> list[dict[str, dict[str, Any]]]:
    """Return each equilibrium's flows from a table with the columns player, edge and flow.

    A `path` column may stand for `edge`, and so may `from` and `to`. Without a `player` column the
    flows are those of EVERYBODY. A row's `exact` value counts while its `flow` shows that value to
    nine digits or more; once the flow is edited or rounded, it counts as it stands.
    """
    found: dict[str, dict[str, dict[str, Any]]] = {}
    seen: dict[tuple[str, ...], int] = {}
    pairs: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for row, values, columns in read_records(text, _FLOWS)["flows"]:
        with at_row(row, _FLOWS):
            place = _place(columns.keys)
            for key in "equilibrium", "player", *place:
                if key in columns.keys and key not in values:
                    raise InputError(f"the {key} is missing")
            number, player = values.get("equilibrium", ""), _name(values.get("player", EVERYBODY))
            edges = _edges_of([_name(values[key]) for key in place], place, pairs[number, player])
            if (first := seen.setdefault((number, player, *edges), row.line)) != row.line:
                owner = f" of {quoted(player)}" if player else ""
                raise InputError(f"this flow{owner} is on line {first} too")
            exact = values.get("exact", "" if "exact" in columns.keys else None)
            amount = _amount(values["flow"], exact)
            own = found.setdefault(number, {}).setdefault(player, {})
            for edge in edges:
                own[edge] = printed_sum(own[edge], amount) if edge in own else amount
    return list(found.values()) or [{}]


def _is_exactly(number: Real, decimal: str) -> bool:
    return all(end == Decimal(decimal) for end in number.enclosure())


def _exact_cell(flow: Real | Decimal, decimal: str) -> str:
    if isinstance(flow, Decimal) or _is_exactly(flow, decimal) or not (form := flow.exact_form()):
        return ""
    text = f"'{form}" if isinstance(form, str) else json.dumps(form)
    return text if len(text) <= _LONGEST_CELL else ""


def _path_cell(edges: Sequence[str]) -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=" ", lineterminator="").writerow(edges)
    return out.getvalue()


def _name(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _NOT_TEXT.match(cell[1:]) else cell


def _place(keys: Collection[str]) -> tuple[str, ...]:
    """Return the columns that say where a flow is."""
    for place in ("edge",), ("path",), ("from", "to"):
        if {*place} <= {*keys} and not {"edge", "path"} <= {*keys}:
            return place
    raise InputError(
        "a table of flows needs the columns 'player', 'edge' or 'path', and 'flow'; "
        "'from' and 'to' may stand for 'edge'"
    )


def _edges_of(cells: list[str], place: tuple[str, ...], pairs: Counter[str]) -> list[str]:
    if place == ("path",):
        return [edge for row in csv.reader(cells, delimiter=" ") for edge in row if edge]
    return cells if place == ("edge",) else [link_id(cells[0], cells[1], pairs)]


def _amount(decimal: str, exact: str | None) -> Fraction:
    given, digits = as_fraction(decimal), significant_digits(decimal)
    if exact is None or digits < _DIGITS_THAT_VOUCH:
        return given
    unit = last_place(decimal, digits)
    if not exact:  # The flow is as it stands, or else it has no exact form.
        return printed(given, error=unit)
    with located("exact"):
        value = from_exact_form(parse_json(exact) if exact[0] == "{" else exact.removeprefix("'"))
    if abs(value - given) > unit:
        return given
    return value.to_fraction() if value.is_rational else printed(given, value)
