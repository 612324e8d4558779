"""The test of optimality where marginal costs jump: no cycle of changes may lower a player's cost.

Adding flow to an edge costs its marginal cost from the right, and taking flow off saves that from
the left. With convex costs, a flow is optimal exactly when no cycle of such changes is negative.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from asrg.game import Game
from gadget.verification.prices import Number


def gainful_cycle(
    game: Game, adding: Mapping[int, Number], saving: Mapping[int, Number]
) -> tuple[list[int], list[int]] | None:
    """Return the edges that lose flow and those that gain it round a negative cycle, if any.

    This is the algorithm of Bellman and Ford, which stops as soon as its tree holds a cycle.
    """
    arcs: dict[str, list[tuple[str, Number, int, bool]]] = defaultdict(list)
    for e, price in adding.items():
        arcs[game.edges[e].source].append((game.edges[e].target, price, e, True))
    for e, price in saving.items():
        arcs[game.edges[e].target].append((game.edges[e].source, -price, e, False))
    level: dict[str, Number] = defaultdict(Fraction)
    before: dict[str, tuple[str, int, bool]] = {}
    changed = dict.fromkeys(arcs)
    while changed:
        tails, changed = changed, {}
        for tail in tails:
            for head, price, e, gains in arcs.get(tail, ()):
                if (lower := level[tail] + price) < level[head]:
                    level[head], before[head], changed[head] = lower, (tail, e, gains), None
        if cycle := _cycle_in(before):
            losing = sorted(e for e, gains in cycle if not gains)
            return losing, sorted(e for e, gains in cycle if gains)
    return None


def _cycle_in(before: Mapping[str, tuple[str, int, bool]]) -> list[tuple[int, bool]]:
    walk_of: dict[str, str] = {}
    for start in before:
        node, walk = start, []
        while node in before and node not in walk_of:
            walk_of[node] = start
            walk.append(node)
            node = before[node][0]
        if node in walk:
            return [before[each][1:] for each in walk[walk.index(node) :]]
    return []
