"""What the reduction asks of a gadget's graph: two players with one path each, kept apart."""

from __future__ import annotations

from asrg.errors import InputError
from asrg.game import Edge
from asrg.messages import quoted
from certificates.core.arithmetic.graphs import reachable
from gadget.kkt.splitting import Split


def single_path_players(pieces: Split) -> tuple[int, int]:
    """Return the indices of p and q, in no particular order, or raise InputError.

    If more than two players have a single path, those count whose path others may choose to share.
    """
    found = [
        player
        for player, legs in enumerate(pieces.legs)
        if legs and all(len(leg.edges) == 1 for leg in legs)
    ]
    if len(found) > 2:
        contested = {edge for copies in pieces.copies for copy in copies for edge in copy.edges}
        found = [j for j in found if any(leg.edges[0] in contested for leg in pieces.legs[j])]
    if len(found) != 2:
        names = ", ".join(quoted(pieces.game.players[player].id) for player in found[:5])
        raise InputError(
            "a gadget needs exactly two players, p and q, who have a single path each and meet "
            f"the others on it; this game has {len(found)}{f' ({names})' if names else ''}"
        )
    return found[0], found[1]


def usable_edges(pieces: Split) -> list[Edge]:
    """Return the edges that some player can use, in the game's order."""
    usable = {edge for legs in pieces.legs for leg in legs for edge in leg.edges}
    return [pieces.game.edges[edge] for edge in sorted(usable)]


def is_restricted(pieces: Split, players: tuple[int, int]) -> bool:
    """Return whether one of the two has a list of allowed edges that bars a usable edge."""
    usable = {edge.id for edge in usable_edges(pieces)}
    lists = (pieces.game.players[player].edges for player in players)
    return any(own is not None and not usable.issubset(own) for own in lists)


def paths_cross(pieces: Split, players: tuple[int, int]) -> bool:
    """Return whether each of the two can reach the other's target, and neither is restricted.

    Exactly then, copies in series give one of them a second path: over in one, back in the next.
    If one is restricted, H holds both to their paths by lists of allowed edges.
    """
    arcs = [(edge.source, edge.target) for edge in usable_edges(pieces)]
    p, q = (pieces.game.players[player] for player in players)
    if is_restricted(pieces, players):
        return False
    return q.target in reachable(arcs, p.source) and p.target in reachable(arcs, q.source)
