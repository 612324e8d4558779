"""Road networks in GMNS, the General Modeling Network Specification of the Zephyr Foundation.

The specification describes roads, and gives no formula for their delay. The columns `VDF_...` and
the table of demand are those of the programs DTALite and Path4GMNS, and so are the defaults.
"""

import re
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from asrg.errors import InputError
from asrg.files.roads.gmns_nodes import MISSING, Nodes, plain_id, read_nodes
from asrg.files.roads.network import Demand, Road, RoadNetwork, is_zero, report, trips_between
from asrg.files.tables.kinds import TableKind, Vocabulary
from asrg.files.tables.records import Record, read_records
from asrg.files.tables.truth import as_truth
from asrg.files.text_files import path_text, read_text
from asrg.messages import in_file, listed, located, quoted, warn
from asrg.numbers.rationals import as_fraction, fraction_text
from asrg.records import key_names

_NUMBERS = (
    key_names("length")
    | key_names("lanes")
    | key_names("capacity")
    | key_names("free_speed", "freespeed")
    | key_names("toll", "vdftoll vdftoll1")
    | key_names("VDF_fftt", "vdffftt vdffftt1")
    | key_names("VDF_cap", "vdfcap vdfcap1")
    | key_names("VDF_alpha", "vdfalpha vdfalpha1")
    | key_names("VDF_beta", "vdfbeta vdfbeta1")
)
_LINK_KEYS = (
    _NUMBERS
    | key_names("link_id", "linkid")
    | key_names("from_node_id", "fromnodeid")
    | key_names("to_node_id", "tonodeid")
    | key_names("directed")
    | key_names("dir_flag", "dirflag")
    | key_names("allowed_uses", "alloweduses")
    | key_names("cost")
)
_LINKS = TableKind(
    "links", _LINK_KEYS, "from_node_id", (*_NUMBERS.values(),), "link_id", "expected", 2
)
_PAIR = key_names("o_zone_id", "ozoneid") | key_names("d_zone_id", "dzoneid")
_DEMAND = TableKind(
    "demand", _PAIR | key_names("volume", "demand"), "volume", ("volume",), "o_zone_id"
)
_UNITS = key_names("long_length", "longlength") | key_names("speed")
_CONFIG = TableKind("units", _UNITS, "long_length", (), "speed", "expected")

_HEADINGS = re.compile(
    r'(?im)(?:^#?|[,;|\t])[\s"]{0,9}(?:(from.?node.?id)|o.?zone.?id)[\s"]*?(?:[,;|\t]|$)'
)
_NODES, _ZONES = ("from_node_id", "to_node_id"), ("o_zone_id", "d_zone_id")
_SEARCHED = 20_000  # How far into a file its header may stand.
_DEFAULTS = {"VDF_alpha": "0.15", "VDF_beta": "4"}
_NOT_FOR_CARS = re.compile(r"(?:\W*\b(?:w|walk|ped|pedestrian|b|bike|bicycle|bus|rail|transit)\b)+")
_FOR_ALL_CARS = re.compile(r"\b(?:all|a|auto|car|sov)\b")
_METRES = {
    r"miles?|mi|mph|mi/h": Fraction("1609.344"),
    r"kilomet(?:er|re)s?|km|kph|kmh|km/h|kmph": Fraction(1000),
    r"met(?:er|re)s?|m": Fraction(1),
    r"foot|feet|ft": Fraction("0.3048"),
    r"m/s|mps": Fraction(3600),  # A speed is held in metres an hour.
}
_MINUTES = 60


def is_gmns(text: str) -> bool:
    """Tell whether a table has the header of links or of demand in GMNS."""
    return _HEADINGS.search(text, 0, _SEARCHED) is not None


def read_gmns(text: str, folder: Path | None, encoding: str | None) -> RoadNetwork | Demand:
    """Read link.csv, with node.csv and config.csv if they are in its folder; or read demand.csv."""
    if (heading := _HEADINGS.search(text)) and not heading[1]:
        records = read_records(text, Vocabulary(_DEMAND))["demand"]
        entries = ((each.row.line, *_ends(each, _ZONES), each.values["volume"]) for each in records)
        return Demand(trips_between(entries), is_between_zones=True)

    def beside(name: str) -> Path | None:
        return folder / name if folder and (folder / name).is_file() else None

    records = read_records(text, Vocabulary(_LINKS))["links"]
    links = _links(records, _length_per_speed(beside("config.csv"), encoding))
    if beside("movement.csv"):
        warn("movement.csv is passed over, so every turn is allowed and takes no time")
    nodes = read_nodes(path, encoding) if (path := beside("node.csv")) else Nodes(None, [])
    return RoadNetwork(links, nodes.centroids, members=nodes.members)


def _ends(record: Record, keys: tuple[str, str]) -> tuple[str, str]:
    for key in keys:
        if key not in record.values:
            raise InputError(f"line {record.row.line}: the {key} is missing")
    return plain_id(record.values[keys[0]]), plain_id(record.values[keys[1]])


def _links(records: list[Record], units: Fraction | None) -> list[Road]:
    links: list[Road] = []
    notes: dict[str, list[Road]] = defaultdict(list)
    for number, record in enumerate(records, 1):
        cells = {key: cell for key, cell in record.values.items() if cell.lower() not in MISSING}
        name = plain_id(cells.get("link_id", str(number)))
        ends = _ends(record, _NODES)
        link = Road(record.row.line, name, *ends, "0", "inf", "0", "0", cells.get("length"), "0")
        uses = cells.get("allowed_uses", "all").lower()
        if is_zero(cells.get("lanes", "1")) or _NOT_FOR_CARS.fullmatch(uses):
            notes["passed over {}, with no lane for cars"].append(link)
            continue
        with located(f"line {link.line}, link {quoted(name)}"):
            said: list[str] = []
            link = link._replace(**_formula(cells, units, said), toll=cells.get("toll", "0"))
            links.append(link)
            if not as_truth(cells.get("directed", "true"), "directed"):
                links.append(link._replace(id=f"{name} back", source=ends[1], target=ends[0]))
                said.append("each direction of {} is an edge, with a flow of its own")
            elif "directed" not in cells and plain_id(cells.get("dir_flag", "1")) != "1":
                said.append("the dir_flag of {} is passed over; a link leads from its from_node_id")
        if not _FOR_ALL_CARS.search(uses):
            said.append("the allowed_uses of {} are passed over, so everybody may drive there")
        if not is_zero(cells.get("cost", "0")):
            said.append("the 'cost' of {} is passed over, since in GMNS that is not the delay")
        for note in said:
            notes[note].append(link)
    for note, own in notes.items():
        report(note, own)
    unread = records[0].columns.unread.values() if records else ()
    if periods := [quoted(name) for name in unread if re.fullmatch(r"(?i)vdf_\D+[2-9]", name)]:
        warn(f"only the first period is read, and not {listed(periods, 5)}")
    return links


def _formula(cells: dict[str, str], units: Fraction | None, said: list[str]) -> dict[str, Any]:
    """Return the four numbers of a link's delay, and say which of them the file left open."""
    if (time := cells.get("VDF_fftt")) is None:
        if "length" not in cells or is_zero(cells.get("free_speed", "0")):
            raise InputError(
                "a link in GMNS needs a 'VDF_fftt1', or a 'length' and a positive 'free_speed'; "
                "for a 'cost' in x, name the columns of its nodes 'from' and 'to'"
            )
        hours = as_fraction(cells["length"]) / as_fraction(cells["free_speed"]) * (units or 1)
        time = fraction_text(_MINUTES * hours)
        said.append(
            "the free flow time of {} is length / free_speed, in minutes"
            + ("" if units else "; with no config.csv, a speed is in units of length an hour")
        )
    if (capacity := cells.get("VDF_cap")) is None:
        if "capacity" not in cells:
            said.append("there is no capacity for {}, so the time does not depend on the flow")
            return {"time": time}
        lanes = as_fraction(cells.get("lanes", "1"))
        capacity = fraction_text(as_fraction(cells["capacity"]) * lanes)
        whose = "a lane's, times the lanes" if "lanes" in cells else "that of one lane"
        said.append(f"the capacity of {{}} is {whose}")
    if absent := [f"{key} = {value}" for key, value in _DEFAULTS.items() if key not in cells]:
        said.append(f"the BPR formula of {{}} takes the default {' and '.join(absent)}")
    given = _DEFAULTS | cells
    return {"time": time, "capacity": capacity, "b": given["VDF_alpha"], "power": given["VDF_beta"]}


def _length_per_speed(path: Path | None, encoding: str | None) -> Fraction | None:
    """Return the hours that a unit of length takes at a unit of speed, if config.csv says."""
    if path is None or not re.search("(?i)long_length", text := read_text(path, encoding=encoding)):
        return None
    with in_file(path_text(path)):
        for _, values, _ in read_records(text, Vocabulary(_CONFIG))["units"]:
            if "speed" in values:
                return _metres(values["long_length"]) / _metres(values["speed"])
    return None


def _metres(unit: str) -> Fraction:
    plain = re.sub(r"(?: per |/)(?:hour|hr)$", "", unit.lower())
    for names, metres in _METRES.items():
        if re.fullmatch(names, plain):
            return metres
    raise InputError(f"the unit {quoted(unit)} is unknown; write mile, km, meter, foot, mph or kph")
