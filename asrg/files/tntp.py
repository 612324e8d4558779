"""Road networks and their trips in the TNTP format of Transportation Networks for Research.

A link costs free_flow_time · (1 + b · (x / capacity)^power). Each pair of an origin and a
destination with a positive demand is a player. A node numbered below the first thru node is a zone,
where a path may start or end but which it may not pass through.
"""

from __future__ import annotations

import heapq
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

from asrg.costs.cost import Cost, as_cost
from asrg.costs.expression import add, multiply, power
from asrg.errors import InputError
from asrg.files.keys import PLAYER_KEYS
from asrg.messages import counted, kind_of, listed, located, quoted, warn
from asrg.network.members import allowed_edges
from asrg.numbers.polynomials import constant, polynomial
from asrg.numbers.rationals import as_fraction, is_infinite, short_text
from asrg.records import read_keys

_START = re.compile(
    r"(?:\s*+~.*+)*+\s*+<\s*(?:NUMBER OF|FIRST THRU|TOTAL OD|END OF META|ORIGINAL HEADER)", re.I
)
_METADATA = re.compile(r"<([^>]*)>([^~]*)")
_ORIGIN = re.compile(r"origin\s*+([0-9]{1,18})(?![0-9.])", re.IGNORECASE)
_NUMBER = r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,4})?"
_TRIP = re.compile(rf"\s*+([0-9]{{1,18}})\s*+:\s*+({_NUMBER})(?:\s*+;|\s++|$)")
_TRIPS = re.compile(rf"(?:{_TRIP.pattern})*+[\s;]*+")
_COLUMNS = ("init node", "term node", "capacity", "length", "free flow time", "b", "power")
_TOLL = 8
_USUAL_POWER = 8  # Up to here a cost is written down directly, for speed.
_HEADINGS = re.compile(r"capacity|length|free.?flow|\bfft|\bb\b|alpha|power|beta")
_HEADING_RANKS = {"c": 0, "l": 1, "f": 2, "b": 3, "a": 3, "p": 4, "beta": 4}
_TOTAL_TOLERANCE = Decimal("0.001")

_Line = tuple[int, str]


@dataclass(frozen=True)
class Network:
    """The links as a game file has them, and the zones."""

    edges: list[dict[str, Any]]
    zones: frozenset[str]

    def with_players(self, players: object) -> dict[str, Any]:
        """Return the contents of a game file, in which nobody may leave a zone but its own."""
        if players is None:
            raise InputError(
                "a TNTP network has no players; name its file of trips with --players, "
                "or in Python with players="
            )
        if not self.zones or not isinstance(players, list):
            return {"edges": self.edges, "players": players}
        allowed: dict[str, tuple[str, ...]] = {}
        records = []
        for number, player in enumerate(players, 1):
            with located(f"player {number}"):
                record = read_keys(player, PLAYER_KEYS, required=("from",))
            if (origin := str(record["from"])) not in allowed:
                closed = self.zones - {origin}
                allowed[origin] = allowed_edges(
                    [e["id"] for e in self.edges if e["from"] not in closed]
                )
            if record.get("edges") is not None:
                warn(f"player {number} has its own list of edges, which may lead through zones")
            elif len(allowed[origin]) < len(self.edges):
                record["edges"] = allowed[origin]
            records.append(record)
        return {"edges": self.edges, "players": records}


@dataclass(frozen=True)
class Trips:
    """The positive demands between different nodes, in the order of the file."""

    demands: dict[tuple[int, int], Decimal]

    def players(self, largest: int | None) -> list[dict[str, Any]]:
        """Return a player for each pair, or for the largest; of equal ones the first are kept."""
        pairs = list(self.demands)
        if largest is not None:
            if isinstance(largest, bool) or not hasattr(largest, "__index__"):
                raise InputError(f"'largest' must be a whole number, not {kind_of(largest)}")
            if largest < 1:
                raise InputError("'largest' must be at least 1")
            kept = set(heapq.nlargest(int(largest), pairs, key=self.demands.__getitem__))
            pairs = [pair for pair in pairs if pair in kept]
        return [
            {"id": f"{a}_to_{b}", "from": str(a), "to": str(b), "demand": self.demands[a, b]}
            for a, b in pairs
        ]


def is_tntp(text: str) -> bool:
    """Tell whether a text begins with the metadata of a TNTP file."""
    return bool(_START.match(text))


def read_tntp(text: str) -> Network | Trips:
    """Read a network or its trips, whichever the text holds."""
    metadata: dict[str, str] = {}
    body: list[_Line] = []
    header = ""
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if match := _METADATA.match(line):
            metadata[" ".join(match[1].upper().split())] = match[2].strip(" \t;")
        elif content := line.partition("~")[0].strip():
            body.append((number, content))
        elif not body and "capacity" in line.lower():
            header = line
    if not body:
        raise InputError("the TNTP file has nothing after its metadata")
    if "TOTAL OD FLOW" in metadata or body[0][1].lower().startswith("origin"):
        return _trips(body, metadata)
    if body[0][1][0].isalpha() and "capacity" in body[0][1].lower():  # A header without its ~.
        header = body.pop(0)[1]
    _check_header(header)
    return _network(body, metadata)


def _check_header(header: str) -> None:
    """Columns go by position, so refuse a header that names the usual ones in another order."""
    words = _HEADINGS.findall(header.lower())
    ranks = list(dict.fromkeys(_HEADING_RANKS.get(w, _HEADING_RANKS[w[0]]) for w in words))
    if len(ranks) == len(_COLUMNS) - 2 and ranks != sorted(ranks):
        raise InputError(f"the columns must come in the order {', '.join(_COLUMNS)}")


def _network(body: list[_Line], metadata: dict[str, str]) -> Network:
    edges: list[dict[str, Any]] = []
    seen: Counter[str] = Counter()
    tolled = []
    for number, line in body:
        row, _, rest = line.partition(";")
        cells = row.split()
        if len(cells) < len(_COLUMNS) or rest.strip("; \t"):
            raise InputError(
                f"line {number}: expected one link, with {', '.join(_COLUMNS)}, not {quoted(line)}"
            )
        with located(f"line {number}"):
            tail, head = _whole(cells[0], "a node"), _whole(cells[1], "a node")
        seen[name := f"{tail}->{head}"] += 1
        name += f"#{seen[name]}" if seen[name] > 1 else ""
        with located(f"line {number}, link {quoted(name)}"):
            cost = _cost(cells[2], *map(as_fraction, cells[4:7]))
        edges.append({"id": name, "from": str(tail), "to": str(head), "cost": cost})
        if len(cells) > _TOLL + 1 and cells[_TOLL].strip("0."):
            tolled.append(quoted(name))
    if (stated := metadata.get("NUMBER OF LINKS", str(len(edges)))) != str(len(edges)):
        warn(f"it states {quoted(stated)} links, but lists {len(edges):,}")
    if tolled:
        warn(f"a link costs its travel time alone; the toll is passed over on {listed(tolled, 5)}")
    if metadata.get("DISTANCE FACTOR", "").strip("0."):
        warn("a link costs its travel time alone; the distance factor is passed over")
    first = _whole(metadata.get("FIRST THRU NODE", "0"), "<FIRST THRU NODE>")
    return Network(edges, frozenset(edge["from"] for edge in edges if int(edge["from"]) < first))


def _whole(text: str, what: str) -> int:
    if not (match := re.fullmatch(r"([0-9]{1,18})(?:\.0*)?", text)):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(match[1])


def _cost(capacity: str, time: Fraction, b: Fraction, exponent: Fraction) -> Cost:
    if not exponent:
        return as_cost(constant(time * (1 + b)))
    if not time or not b or is_infinite(capacity):
        return as_cost(constant(time))
    if (size := as_fraction(capacity)) <= 0:
        raise InputError(f"its capacity is {short_text(size)}, and must be positive")
    if exponent.denominator == 1 and 0 < exponent <= _USUAL_POWER:
        gap = [Fraction(0)] * (exponent.numerator - 1)
        return as_cost(polynomial([time, *gap, as_fraction(time * b / size**exponent.numerator)]))
    ratio = power(polynomial([Fraction(0), 1 / size]), exponent)
    return as_cost(add(multiply(constant(time * b), ratio), constant(time)))


def _trips(body: list[_Line], metadata: dict[str, str]) -> Trips:
    demands: dict[tuple[int, int], Decimal] = {}
    for number, pair, demand in _entries(body):
        if demand < 0 or pair in demands:
            fault = "is negative" if demand < 0 else "is given twice"
            raise InputError(f"line {number}: the demand from {pair[0]} to {pair[1]} {fault}")
        demands[pair] = demand
    with localcontext(Context()):
        total = sum(demands.values(), Decimal(0))
        stated = metadata.get("TOTAL OD FLOW", "")
        if re.fullmatch(_NUMBER, stated) and abs(Decimal(stated) - total) > max(
            total * _TOTAL_TOLERANCE, Decimal((0, (1,), -len(stated.partition(".")[2])))
        ):
            warn(f"it states a total of {quoted(stated)}, but its trips sum to {total}")
    if inside := [pair for pair in demands if pair[0] == pair[1]]:
        warn(
            f"trips from a zone to itself use no link, and are passed over in "
            f"{counted(len(inside), 'zone')}: {listed([str(zone) for zone, _ in inside], 5)}"
        )
        for pair in inside:
            del demands[pair]
    return Trips(demands)


def _entries(body: list[_Line]) -> Iterator[tuple[int, tuple[int, int], Decimal]]:
    """Yield the line, the pair and the demand of each entry that is not zero."""
    origin = None
    for number, line in body:
        if match := _ORIGIN.match(line):
            origin, line = int(match[1]), line[match.end() :]
        if origin is None or not _TRIPS.fullmatch(line):
            expected = "'Origin 1'" if origin is None else "trips such as '2 : 100.0;'"
            raise InputError(f"line {number}: expected {expected}, not {quoted(line)}")
        for destination, amount in _TRIP.findall(line):
            if demand := Decimal(amount):
                yield number, (origin, int(destination)), demand
