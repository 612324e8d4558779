"""Reachability, cycles and distances."""

from __future__ import annotations

import operator
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any

Arc = tuple[Any, Any]


def reachable(arcs: Iterable[Arc], start: Any, walls: Iterable[Any] = ()) -> set[Any]:
    """Return the nodes reached from start; a wall is reached but not passed."""
    following = defaultdict(list)
    for tail, head in arcs:
        following[tail].append(head)
    for wall in walls:
        following.pop(wall, None)
    seen, stack = {start}, [start]
    while stack:
        fresh = set(following[stack.pop()]) - seen
        seen |= fresh
        stack += fresh
    return seen


def levels(arcs: Iterable[Arc]) -> dict[Any, int]:
    """Return levels that rise along every arc. A node on or after a directed cycle gets none."""
    sorter: TopologicalSorter[Any] = TopologicalSorter()
    for tail, head in arcs:
        sorter.add(head, tail)
    with suppress(CycleError):
        sorter.prepare()
    found: dict[Any, int] = {}
    for level, ready in enumerate(iter(sorter.get_ready, ())):
        found |= dict.fromkeys(ready, level)
        sorter.done(*ready)
    return found


def is_forest(arcs: Iterable[Arc]) -> bool:
    """Return whether the arcs hold no cycle, directions aside: no flow can then circulate."""
    trees: dict[Any, set[Any]] = {}
    for arc in arcs:
        smaller, larger = sorted((trees.setdefault(node, {node}) for node in arc), key=len)
        if smaller is larger:
            return False
        larger |= smaller
        trees |= dict.fromkeys(smaller, larger)
    return True


def distances(
    arcs: Iterable[tuple[Any, Any, Any]],
    start: Any,
    zero: Any = 0,
    add: Callable[[Any, Any], Any] = operator.add,
    less: Callable[[Any, Any], bool] = operator.lt,
) -> dict[Any, Any]:
    """Return the distances along arcs (tail, head, length), or {} if a cycle is negative.

    This is Bellman and Ford's method. A shortest walk that repeats a node betrays such a cycle.
    """
    leaving = defaultdict(list)
    for tail, head, length in arcs:
        leaving[tail].append((head, length))
    distance, hops, queue = {start: zero}, {start: 0}, deque([start])
    while queue:
        node = queue.popleft()
        for head, length in leaving[node]:
            further = add(distance[node], length)
            if head not in distance or less(further, distance[head]):
                distance[head], hops[head] = further, hops[node] + 1
                if hops[head] >= len(distance):
                    return {}
                queue += [] if head in queue else [head]
    return distance
