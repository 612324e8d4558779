"""Refuse a player who has no route, and point out what looks like a slip in the network."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence

from asrg.errors import InputError
from asrg.messages import counted, kind_of, listed, located, quoted, suggestion, warn
from asrg.network.legs import stranded, unusable
from asrg.network.members import Edge, Player
from asrg.network.names import as_name

_NAMED_EDGES = 100
_SUGGESTED_NODES = 10


def check_routes(edges: Sequence[Edge], players: Sequence[Player], zones: Collection[str]) -> None:
    """Refuse an allowed edge that does not exist, and a player who cannot reach its target."""
    ids = {edge.id: None for edge in edges}
    for player in {id(player.edges): player for player in reversed(players)}.values():
        for name in player.edges or ():
            if name not in ids:
                raise InputError(
                    f"player {quoted(player.id)}: edges: there is no edge "
                    f"{quoted(name)}{suggestion(name, ids)}"
                )
    for position, source, target in stranded(edges, players, zones):
        player = players[position]
        message = (
            f"player {quoted(player.id)}: its target {quoted(target)} "
            f"cannot be reached from its source {quoted(source)}"
            f"{'' if player.edges is None else ' along its allowed edges'}"
        )
        if zones and (0, source, target) not in stranded(edges, [player]):
            message += " without passing through a zone"
        nodes = {node: None for edge in edges for node in (edge.source, edge.target)}
        for node in source, target:
            if node not in nodes:
                message += f"; no edge touches {quoted(node)}{suggestion(node, nodes)}"
        raise InputError(message)


def as_zones(zones: object, edges: Sequence[Edge]) -> tuple[str, ...]:
    """Return the zones, each once and in the order in which the edges name them."""
    with located("zones"):
        if isinstance(zones, str | bytes | Mapping) or not isinstance(zones, Iterable):
            raise InputError(f"expected a list of nodes, not {kind_of(zones)}")
        names = dict.fromkeys(map(as_name, zones))
        if not names:
            return ()
        nodes = {node: None for edge in edges for node in (edge.source, edge.target)}
        for name in names:
            if name not in nodes:
                raise InputError(f"no edge touches {quoted(name)}{suggestion(name, nodes)}")
    return tuple(node for node in nodes if node in names)


def warn_of_slips(edges: Sequence[Edge], players: Sequence[Player], zones: Collection[str]) -> None:
    """Warn of edges that nobody can use, nodes named nearly alike, and what is never used."""
    nodes = {node: None for edge in edges for node in (edge.source, edge.target)}
    twins = _twins(nodes)
    if indices := unusable(edges, players, zones):
        idle = [edges[index] for index in indices]
        names = [f"{quoted(e.id)} (from {quoted(e.source)} to {quoted(e.target)})" for e in idle]
        skipped = set(indices)
        busy = {n for i, e in enumerate(edges) if i not in skipped for n in (e.source, e.target)}
        strays = list({n: None for e in idle for n in (e.source, e.target) if n not in busy})
        hints = [
            f"; no path passes the node {quoted(node)}{close}"
            for node in strays[:_SUGGESTED_NODES]
            if (close := _near_miss(node, busy))
        ]
        twins = [pair for pair in twins if not set(pair) & set(strays[:_SUGGESTED_NODES])]
        which = "edge" if len(idle) == 1 else f"these {len(idle):,} edges:"
        advice = "".join(hints) or "; check the direction, the nodes and any allowed edges"
        warn(f"no player can use {which} {listed(names, _NAMED_EDGES)}{advice}")
    if twins:
        pairs = [f"{quoted(first)} and {quoted(second)}" for first, second in twins]
        warn(f"different nodes have nearly the same name: {listed(pairs)}")
    allowed = {player.id: player.edges for player in players if player.edges is not None}
    if unpaid := [
        f"{quoted(name)} on {quoted(edge.id)}"
        for edge in edges
        for name in edge.costs
        if name in allowed and edge.id not in allowed[name]
    ]:
        warn(f"an own cost is never paid, as the player may not use the edge: {listed(unpaid)}")
    if still := [quoted(p.id) for p in players if any(a == b and d for a, b, d in p.trips)]:
        warn(
            f"the source is also the target for {counted(len(still), 'player')}, "
            f"whose demand therefore uses no edge: {listed(still)}"
        )


def _near_miss(node: str, others: set[str]) -> str:
    """Suggest a node with a similar name; names that differ in their numbers only are meant so."""
    if node.isdigit():
        return ""
    stem = node.rstrip("0123456789")
    numbered = stem != node
    return suggestion(
        node,
        sorted(n for n in others if not (numbered and n != stem == n.rstrip("0123456789"))),
    )


def _twins(nodes: dict[str, None]) -> list[tuple[str, str]]:
    """Return pairs of names that differ in spaces or in a word's case only; s and S are apart."""
    seen: dict[str, str] = {}
    pairs = []
    for node in nodes:
        plain = "".join(unicodedata.normalize("NFKC", node).split())
        plain = plain.casefold() if sum(map(str.isalpha, plain)) > 2 else plain
        if (first := seen.setdefault(plain, node)) != node:
            pairs.append((first, node))
    return pairs
