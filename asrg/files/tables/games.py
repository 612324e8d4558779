"""Turn the records of tables into the edges, players and zones of a game file."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from asrg.costs.cost import PIECE_KEYS, Cost, as_cost
from asrg.errors import InputError
from asrg.files.keys import EDGE_KEYS, PLAYER_KEYS
from asrg.files.tables.columns import OWN
from asrg.files.tables.kinds import TableKind, Vocabulary
from asrg.files.tables.records import Record, at_row, read_records
from asrg.files.tables.totals import Summand, check_totals
from asrg.files.tables.truth import as_truth
from asrg.messages import quoted
from asrg.network.trips import as_amount
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.rationals import as_fraction
from asrg.outside import SEVERAL_PAIRS
from asrg.records import key_names

_PLAYER_COLUMNS = {name: key for name, key in PLAYER_KEYS.items() if key != "trips"}
_GAME = Vocabulary(
    TableKind("edges", EDGE_KEYS | PIECE_KEYS, "cost", ("cost", "upto", "toll"), unknown="suspect"),
    TableKind(
        "players",
        _PLAYER_COLUMNS | key_names("fleet", "fleetid"),
        "demand",
        ("demand", "count"),
        unknown="suspect",
    ),
    lists=(TableKind("zones", key_names("zone", "zones"), "zone", (), unknown="suspect"),),
)
_BLANKS = ("-", "na", "n/a", "nan", "none", "null")  # What R and pandas write for an empty cell.


def read_tables(text: str) -> dict[str, list[Any]]:
    """Return the "edges", the "players" and the "zones" that there are, as a game file has them.

    A table starts at a header with a cost or a demand column, and the zones under the word "zones".
    """
    records = read_records(text, _GAME)
    _refuse_cut_lists(records)
    readers = {"edges": _edges, "players": _players, "zones": _zones}
    return {kind: readers[kind](own) for kind, own in records.items() if own or kind != "zones"}


def _owner(noun: str, values: dict[str, Any]) -> str:
    return f"{noun} {quoted(values['id'])}" if "id" in values else ""


def _zones(records: list[Record]) -> list[Any]:
    return [record.values["zone"] for record in records]


def _refuse_cut_lists(records: dict[str, list[Record]]) -> None:
    """Refuse a list of allowed edges whose second half seems to stand in an unread column."""
    ids = {each.values.get("id") for each in records.get("edges", ())}
    for record in records.get("players", ()):
        row, values, _ = record
        for cell in record.unread if "edges" in values else ():
            if cell in ids and re.search(
                f"{re.escape(values['edges'])}[;,|] *{re.escape(cell)}", row.text
            ):
                raise InputError(
                    f"line {row.line}: {quoted(cell)} may be one more allowed edge, but stands in "
                    "the next column; separate the edges by spaces"
                )


def _edges(records: list[Record]) -> list[Any]:
    """Read the costs. A row with an "upto" is a piece, and the next row goes on with its edge."""
    edges: list[dict[str, Any]] = []
    pieces: list[dict[str, Any]] = []
    summands = []
    for number, record in enumerate(records, 1):
        row, values, _ = record
        names = {key: values[key] for key in ("id", "from", "to") if key in values}
        pieces.append(values)
        if (
            "upto" in values
            and number < len(records)
            and names.items() <= records[number].values.items()
        ):
            continue
        with at_row(row, _GAME, _owner("edge", values)):
            edge: dict[str, Any] = names | {"cost": _cost(pieces, "cost")}
            if own := dict.fromkeys(
                key for piece in pieces for key in piece if key.startswith(OWN)
            ):
                edge["costs"] = {key.removeprefix(OWN): _cost(pieces, key) for key in own}
            if tolls := {as_amount(piece["toll"]) for piece in pieces if "toll" in piece}:
                edge["toll"] = tolls.pop()
                if tolls:
                    raise InputError("the pieces of the edge have different tolls")
        first = edge["cost"].pieces[0].expression
        is_number = len(pieces) == 1 and isinstance(first, Polynomial) and first.degree < 1
        labels = [""] if "from" in values else [values.get("id", ""), *record.unread]
        summands.append(Summand(row.line, labels, first(Fraction(0)) if is_number else None))
        edges.append(edge)
        pieces = []
    check_totals(summands, "edge")
    return edges


def _cost(pieces: list[dict[str, Any]], key: str) -> Cost:
    if any(key not in piece for piece in pieces):
        raise InputError(f"the {key} must be given in every piece of the edge, or in none")
    if len(pieces) == 1 and "upto" not in pieces[0]:
        return as_cost(pieces[0][key])
    return as_cost([{"upto": piece.get("upto"), "cost": piece[key]} for piece in pieces])


def _players(records: list[Record]) -> list[Any]:
    summands = []
    for record in records:
        row, values, _ = record
        with at_row(row, _GAME, _owner("player", values)):
            values["demand"] = as_fraction(values["demand"])
            if "nonatomic" in values:
                values["nonatomic"] = as_truth(values["nonatomic"], "nonatomic")
            if values.get("fleet", "").lower() in _BLANKS:
                raise InputError(
                    f"{quoted(values['fleet'])} may be the name of a fleet or stand for none; "
                    "rename the fleet, or leave the cell empty"
                )
        name = values.get("id") or values.get("fleet")
        labels = [name] if name else ["", values.get("from", ""), *record.unread]
        count = values.get("count", "")
        count = int(count) if re.fullmatch("[0-9]{1,9}", count) else 1
        summands.append(Summand(row.line, labels, values["demand"], count))
    check_totals(summands, "player")
    return _with_fleets_joined(records)


def _with_fleets_joined(records: list[Record]) -> list[dict[str, Any]]:
    """Make one player of the rows of each fleet, in the place of its first row."""
    players: list[dict[str, Any]] = []
    fleets: dict[str, dict[str, Any]] = {}
    lines: dict[str, int] = {}
    for row, values, columns in records:
        has_ids = "id" in values and "fleet" in columns.keys  # Else the game tests them.
        if has_ids and lines.setdefault(values["id"], row.line) != row.line:
            raise InputError(
                f"line {row.line}: duplicate id {quoted(values['id'])}, "
                f"which line {lines[values['id']]} has too; {SEVERAL_PAIRS}"
            )
        if (name := values.get("fleet")) is None:
            players.append(values)
            continue
        if (composed := unicodedata.normalize("NFC", name)) not in fleets:
            players.append(fleets.setdefault(composed, {"id": name, "trips": []}))
        fleet = fleets[composed]
        fleet["trips"].append({k: values[k] for k in ("from", "to", "demand") if k in values})
        with at_row(row, _GAME, f"fleet {quoted(name)}"):
            for key in "nonatomic", "count", "edges":
                if fleet.setdefault(key, values.get(key) or None) != (values.get(key) or None):
                    raise InputError(f"'{key}' must be the same in all rows of a fleet")
    _refuse_twins(fleets)
    for fleet in fleets.values():
        if all(len(trip) == 1 for trip in fleet["trips"]):  # On parallel links, no node is named.
            fleet["demand"] = sum(trip["demand"] for trip in fleet.pop("trips"))
    return players


def _refuse_twins(fleets: Iterable[str]) -> None:
    """A slip in a fleet's name would silently make two fleets that compete."""
    seen: dict[str, str] = {}
    for name in fleets:
        plain = re.sub(r"[\s_]|\.0?$", "", unicodedata.normalize("NFKC", name))
        if (first := seen.setdefault(plain.casefold() if plain[1:] else plain, name)) != name:
            raise InputError(
                f"the fleets {quoted(first)} and {quoted(name)} have nearly the same name; "
                "spell them alike if they are one, and else rename one"
            )
