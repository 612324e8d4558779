"""The TNTP files of Transportation Networks for Research: networks, trips, flows and nodes."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from asrg.errors import InputError
from asrg.files.roads.network import (
    Demand,
    Factors,
    Road,
    RoadNetwork,
    as_factor,
    link_id,
    report,
    trips_between,
)
from asrg.files.roads.tntp_columns import FLOWS, LINKS, NODES, ColumnOrder, Line, header_in, records
from asrg.messages import located, quoted, suggestion, warn
from asrg.numbers.rationals import as_fraction

_TAGS = {
    tag.replace(" ", ""): tag.replace("THROUGH", "THRU")
    for tag in (
        *("NUMBER OF ZONES", "NUMBER OF NODES", "NUMBER OF LINKS", "TOTAL OD FLOW"),
        *("FIRST THRU NODE", "FIRST THROUGH NODE", "TOLL FACTOR", "DISTANCE FACTOR"),
        *("ORIGINAL HEADER", "END OF METADATA"),
    )
}
_TAG = re.compile(r"<([^<>]*)>([^<]*)")
_START = re.compile(r"(?:\s*+~.*+)*+((?:\s*+<[^<>\n]*+>.*+)++)")
_BARE_HEADER = re.compile(r"\s*+~?\s*+(?:from +to +volume|tail +head|node +x +y)\b", re.IGNORECASE)
_ORIGIN = re.compile(r"origin\s*+0*([0-9]{1,18})(?![0-9.])", re.IGNORECASE)
_NUMBER = r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,4})?"
_TRIP = re.compile(rf"\s*+0*([0-9]{{1,18}})\s*+:\s*+({_NUMBER})(?:\s*+;|\s++|$)")
_TRIPS = re.compile(rf"(?:{_TRIP.pattern})*+[\s;]*+")
_TOTAL_TOLERANCE = 0.001  # Published totals are off in their last digits.


def is_tntp(text: str) -> bool:
    """Tell whether a text begins with the metadata of a TNTP file."""
    start = _START.match(text)
    return start is not None and any(_tag(name) for name, _ in _TAG.findall(start[1]))


def starts_with_header(text: str) -> bool:
    """Tell whether a text begins as a file of flows or nodes does, with spaces in its header."""
    return _BARE_HEADER.match(text) is not None


def read_tntp(text: str) -> RoadNetwork | Demand:
    """Read a network or its trips, whichever the text holds."""
    tags, lines = _parts(text, LINKS)
    if "TOTAL OD FLOW" in tags or lines[0].text.lower().startswith("origin"):
        return _demand(lines, tags)
    return _network(lines, tags)


def read_tntp_flows(text: str) -> dict[str, Fraction]:
    """Read the total flow on each link, under the id that the link has in its network."""
    flows, seen = {}, Counter[str]()
    for number, cells in records(_parts(text, FLOWS)[1], FLOWS):
        with located(f"line {number}"):
            flows[link_id(*_ends(cells), seen)] = as_fraction(cells["volume"])
    return flows


def read_tntp_nodes(text: str) -> Iterator[tuple[int, str, str, str]]:
    """Yield the line, the name, the x and the y of each node."""
    for number, cells in records(_parts(text, NODES)[1], NODES):
        yield number, cells["node"], cells["x"], cells["y"]


def _tag(name: str) -> str | None:
    return _TAGS.get(re.sub(r"[\s_-]", "", name).upper())


def _parts(text: str, layout: ColumnOrder) -> tuple[dict[str, str], list[Line]]:
    """Return the tags with their values, and the rows without their comments."""
    tags: dict[str, str] = {}
    lines: list[Line] = []
    header: tuple[str, ...] = ()
    for number, raw in enumerate(text.split("\n"), 1):
        content, _, comment = (part.strip() for part in raw.partition("~"))
        if content.startswith("<"):
            for name, value in _TAG.findall(content) or [(content, "")]:
                if _tag(name) == "ORIGINAL HEADER":
                    header = header or header_in(value + comment, layout)
                with located(f"line {number}"):
                    _note_tag(name, value.strip(" \t;:="), tags)
        elif not content.strip("; \t"):
            header = (comment and header_in(comment, layout)) or header
        elif not lines and content[0].isalpha() and (names := header_in(content, layout)):
            header = names  # It lacks its ~.
        else:
            lines.append(Line(number, content, header))
    if not lines:
        raise InputError("the TNTP file has nothing after its metadata")
    return tags, lines


def _note_tag(name: str, value: str, tags: dict[str, str]) -> None:
    if (tag := _tag(name)) is None:
        warn(f"passed over the unknown tag {quoted(name)}{suggestion(name, _TAGS.values())}")
    elif tags.setdefault(tag, value) != value:
        raise InputError(f"<{tag}> is given twice, with different values")


def _factors(tags: dict[str, str]) -> Factors:
    given = {name: tags.get(f"{name.upper()} FACTOR") for name in ("toll", "distance")}
    return {name: as_factor(text, name) for name, text in given.items() if text}


def _network(lines: list[Line], tags: dict[str, str]) -> RoadNetwork:
    links, several_lanes, seen = [], [], Counter[str]()
    for number, cells in records(lines, LINKS):
        with located(f"line {number}"):
            ends = _ends(cells)
        formula = cells["free flow time"], cells["capacity"], cells["b"], cells["power"]
        extras = cells.get("length"), cells.get("toll", "0")
        links.append(Road(number, link_id(*ends, seen), *ends, *formula, *extras))
        if not re.fullmatch(r"1(?:\.0*)?", cells.get("lanes", "1")):
            several_lanes.append(links[-1])
    report("the lanes are passed over on {}; a capacity is that of the whole link", several_lanes)
    if (stated := tags.get("NUMBER OF LINKS", str(len(links)))) != str(len(links)):
        warn(f"it states {quoted(stated)} links, but lists {len(links):,}")
    first = _whole(tags.get("FIRST THRU NODE", "0"), "<FIRST THRU NODE>")
    nodes = {int(node) for link in links for node in (link.source, link.target)}
    return RoadNetwork(links, [str(node) for node in sorted(nodes) if node < first], _factors(tags))


def _ends(cells: dict[str, str]) -> tuple[str, str]:
    return str(_whole(cells["init node"], "a node")), str(_whole(cells["term node"], "a node"))


def _whole(text: str, what: str) -> int:
    if not (match := re.fullmatch(r"([0-9]{1,18})(?:\.0*)?", text)):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(match[1])


def _demand(lines: list[Line], tags: dict[str, str]) -> Demand:
    entries = list(_entries(lines))
    trips = trips_between(entries)
    if re.fullmatch(_NUMBER, stated := tags.get("TOTAL OD FLOW", "")):
        total = sum(float(amount) for *_, amount in entries)
        last_place = 0.1 ** len(stated.partition(".")[2])
        if not math.isclose(float(stated), total, rel_tol=_TOTAL_TOLERANCE, abs_tol=last_place):
            warn(f"it states a total of {quoted(stated)}, but its trips sum to {total:.12g}")
    return Demand(trips, _factors(tags))


def _entries(lines: list[Line]) -> Iterator[tuple[int, str, str, str]]:
    """Yield the line, the origin, the destination and the amount of each entry."""
    origin = None
    for number, line, _ in lines:
        if match := _ORIGIN.match(line):
            origin, line = match[1], line[match.end() :]
        if origin is None or not _TRIPS.fullmatch(line):
            expected = "'Origin 1'" if origin is None else "trips such as '2 : 100.0;'"
            raise InputError(f"line {number}: expected {expected}, not {quoted(line)}")
        for destination, amount in _TRIP.findall(line):
            yield number, origin, destination, amount
