"""The nodes of a network in GMNS, and how trips between its zones enter and leave the roads."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from asrg.errors import InputError
from asrg.files.roads.network import Road, RoadNetwork
from asrg.files.tables.kinds import TableKind, Vocabulary
from asrg.files.tables.records import at_row, read_records
from asrg.files.tables.truth import as_truth
from asrg.files.text_files import path_text, read_text
from asrg.messages import in_file, listed, quoted, warn
from asrg.network.trips import Trip
from asrg.records import key_names

MISSING = ("nan", "null", "(null)")
"""What GMNS and its programs write for an empty cell."""

_KEYS = (
    key_names("node_id", "nodeid")
    | key_names("zone_id", "zoneid")
    | key_names("node_type", "nodetype")
    | key_names("is_centroid", "iscentroid")
)
_NODES = Vocabulary(TableKind("nodes", _KEYS, "node_id", (), "node_id", "expected"))


class Nodes(NamedTuple):
    """The nodes of each zone, and the centroids, which stand for a zone and are no crossing."""

    members: dict[str, list[str]] | None
    centroids: list[str]


def read_nodes(path: Path, encoding: str | None) -> Nodes:
    """Read node.csv."""
    members, centroids = defaultdict(list), []
    text = read_text(path, encoding=encoding)
    with in_file(path_text(path)):
        for row, values, _ in read_records(text, _NODES)["nodes"]:
            cells = {key: cell for key, cell in values.items() if cell.lower() not in MISSING}
            node = plain_id(values["node_id"])
            if "zone_id" in cells:
                members[plain_id(cells["zone_id"])].append(node)
            with at_row(row, _NODES):
                is_marked = as_truth(cells.get("is_centroid", "false"), "is_centroid")
            if is_marked or cells.get("node_type", "").lower() == "centroid":
                centroids.append(node)
    return Nodes(dict(members) or None, centroids)


def plain_id(cell: str) -> str:
    """Return an id as it is meant. pandas writes 7 as 7.0 in a column that has empty cells."""
    return re.sub(r"^([0-9]+)\.0+$", r"\1", cell) if "." in cell else cell


def between_nodes(network: RoadNetwork, trips: list[Trip]) -> tuple[RoadNetwork, list[Trip]]:
    """Return the network and the trips, with a node in the place of each zone.

    That is the zone's only centroid or only node, or else a new one, with free links to and from
    the others.
    """
    if network.members is None:
        warn("no node.csv beside the links gives each node's zone_id, so zones are taken as nodes")
        return network, trips
    places: dict[str, str] = {}
    centroids, connectors = dict.fromkeys(network.zones), []
    touched = {node for link in network.links for node in (link.source, link.target)}
    for zone in dict.fromkeys(zone for trip in trips for zone in trip[:2]):
        if not (nodes := network.members.get(zone)):
            raise InputError(f"no node in node.csv has the zone_id {quoted(zone)}")
        nodes = [node for node in nodes if node in centroids] or nodes
        places[zone] = hub = f"zone {zone}" if nodes[1:] else nodes[0]
        if nodes[1:]:
            if hub in touched or centroids.keys() & nodes:
                raise InputError(f"zone {quoted(zone)} needs one node whose node_type is centroid")
            centroids[hub] = None
            for ends in (pair for node in nodes for pair in ((hub, node), (node, hub))):
                connectors.append(Road(0, "->".join(ends), *ends, "0", "inf", "0", "0", "0", "0"))
    if hubs := [quoted(hub) for hub in centroids if hub not in network.zones]:
        warn(f"a trip may use any node of its zone, by free links to the new {listed(hubs, 5)}")
    crossed = {link.source for link in network.links} & {link.target for link in network.links}
    crossed -= centroids.keys()
    passable = [quoted(node) for node in places.values() if node in crossed]
    if 0 < len(passable) < len(crossed):  # Where every node is a zone's, they must be passable.
        warn(f"paths may pass through {listed(passable, 5)}, as their node_type is not centroid")
    return (
        replace(network, links=network.links + connectors, zones=list(centroids)),
        [Trip(places[source], places[target], demand) for source, target, demand in trips],
    )
