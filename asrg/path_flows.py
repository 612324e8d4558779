"""Write a player's flows on edges as flows on paths from its source to its target."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from asrg.network.members import Edge, Player
from asrg.numbers.reals import Real

_BITS = 128
_BITS_IF_EXACT = 2048  # An exact flow is cheap to refine, and may differ from another by a hair.


@dataclass(frozen=True)
class PathFlow:
    """The `flow` that a player sends along a simple path, named by its `edges` and its `nodes`."""

    edges: tuple[str, ...]
    nodes: tuple[str, ...]
    flow: Real

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the JSON form, with the flow as a decimal."""
        return {"edges": [*self.edges], "nodes": [*self.nodes], "flow": self.flow.decimal(digits)}


def path_flows(
    player: Player, edges: Sequence[Edge], flows: Mapping[str, Real]
) -> tuple[PathFlow, ...]:
    """Return paths whose flows add up to the flows on the edges, the heaviest first.

    There are at most as many paths as edges. Where paths cross, other such sums exist, and all
    cost the same. No exact comparison is made: a remainder whose enclosure holds zero is dropped.
    """
    left = {edge.id: flows[edge.id] for edge in edges}
    sizes = {edge: _size(flow) for edge, flow in left.items()}
    found = []
    while path := _shortest(player, [edge for edge in edges if sizes[edge.id]]):
        names = tuple(edge.id for edge in path)
        least = min(names, key=sizes.__getitem__)
        nodes = (player.source, *(edge.target for edge in path))
        found.append((sizes[least], PathFlow(names, nodes, amount := left[least])))
        for name in names:
            left[name] -= amount
            sizes[name] = _size(left[name])
    return tuple(path for _, path in sorted(found, key=lambda each: -each[0]))


def _size(flow: Real) -> Fraction:
    """Return about the flow if it is surely positive, and otherwise zero."""
    low, high = flow.enclosure(_BITS_IF_EXACT if flow.is_exact else _BITS)
    return (low + high) / 2 if low > 0 else Fraction(0)


def _shortest(player: Player, edges: Sequence[Edge]) -> list[Edge]:
    """Return a path of the fewest edges for the player, or nothing if there is none."""
    leaving: dict[str, list[Edge]] = {}
    for edge in edges:
        leaving.setdefault(edge.source, []).append(edge)
    paths: dict[str, list[Edge]] = {player.source: []}
    queue = [player.source]
    for node in queue:
        for edge in leaving.get(node, ()):
            if edge.target not in paths:
                paths[edge.target] = [*paths[node], edge]
                queue.append(edge.target)
    return paths.get(player.target, [])
