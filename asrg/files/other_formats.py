"""Name the formats that are not read, and the way in for each."""

import re
from typing import NamedTuple

from asrg.errors import InputError


class _Format(NamedTuple):
    name: str
    suffixes: str
    start: str | None
    way_in: str


def _by_networkx(reader: str) -> str:
    return (
        f"in Python, read it with networkx.{reader}, give each edge a 'cost', and call "
        "asrg.from_networkx(graph, players); asrg.save_game then writes a game file"
    )


_AS_TABLE = "write the edges as a CSV table with the columns from, to and cost"
_FORMATS = (
    _Format("GraphML", ".graphml", r"<graphml\b", _by_networkx("read_graphml")),
    _Format("GEXF", ".gexf", r"<gexf\b", _by_networkx("read_gexf")),
    _Format("GML", ".gml", r"^\s*graph\s*\[", _by_networkx("read_gml")),
    _Format(
        "Graphviz DOT",
        ".dot .gv",
        r"^\s*(?:strict\s+)?(?:di)?graph\b[^\n{]*\s*\{",
        _by_networkx("nx_pydot.read_dot"),
    ),
    _Format("Pajek", ".paj", r"^\*vertices\b", _by_networkx("read_pajek")),
    _Format("an edge list", ".edgelist .edges", None, _by_networkx("read_edgelist")),
    _Format("an adjacency list", ".adjlist", None, _by_networkx("read_adjlist")),
    _Format("DIMACS", ".dimacs .gr", r"^p (?:min|max|sp|edge) +\d", _AS_TABLE),
    _Format("Matrix Market", ".mtx", r"^%%MatrixMarket", _AS_TABLE),
    _Format("HTML", ".html .htm", r"<html\b|<table\b", "save the table as CSV"),
    _Format("XML", ".xml .osm", r"\A\s*<[?a-z]", _AS_TABLE),
    _Format(
        "YAML",
        ".yaml .yml",
        r"^(?:edges|links|players):\s*(?:- |\[)",
        "convert it to JSON or TOML, which take the same keys",
    ),
    _Format(
        "a Gambit game",
        ".nfg .efg",
        r"\A(?:NFG|EFG) \d",
        "a routing game is given by its edges and players, not by its payoffs",
    ),
    _Format(
        "a TNTP file other than a network or its trips",
        ".tntp",
        None,
        "give the file that ends in _net.tntp, with the one in _trips.tntp as its players",
    ),
    _Format("a Python program", ".py", None, "run it, and let it call asrg.save_game"),
)


def refuse_other_format(text: str, suffix: str) -> None:
    """Refuse a text by the name of its format, if that can be told. It has failed as a game."""
    head, flags = text[:4000], re.IGNORECASE | re.MULTILINE
    by_content = (each for each in _FORMATS if each.start and re.search(each.start, head, flags))
    by_name = (each for each in _FORMATS if suffix in each.suffixes.split())
    if found := next(by_content, None) or next(by_name, None):
        raise InputError(f"it is {found.name}, which asrg does not read; {found.way_in}") from None


def refuse_other_document(data: object) -> None:
    """Refuse JSON that is plainly another program's description of a graph."""
    match data:
        case {"nodes": _, "multigraph": _} | {"nodes": _, "directed": _, "graph": _}:
            name, way_in = "a graph in node-link form", _by_networkx("node_link_graph")
        case {"type": "FeatureCollection"}:
            name, way_in = "GeoJSON", _AS_TABLE
        case {"elements": {"nodes": _}}:
            name, way_in = "a Cytoscape graph", _by_networkx("cytoscape_graph")
        case {"nbformat": _}:
            name, way_in = "a notebook", "run it, and let it call asrg.save_game"
        case _:
            return
    raise InputError(f"it is {name}, which asrg does not read; {way_in}")
