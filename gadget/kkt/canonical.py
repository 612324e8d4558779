"""A key that is the same for parts that are equal up to names and a factor on their costs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from flint import fmpq

from gadget.kkt.parts import Pair, Part

_MOST_TIES = 50


def canonical(part: Part) -> tuple[Hashable, list[int], list[int], fmpq]:
    """Return a key that fixes the part up to names and scale, ranks for edges and legs, and a size.

    Equal keys mean equal parts. The ranks come from colour refinement, so equal parts get equal
    keys unless they are unusually regular, and then one is merely proved twice.
    """
    size = part.size
    texts = [
        str((curve.breakpoints, curve.scaled(1 / size).coefficients, curve.divisors))
        for curve in part.costs
    ]
    costs = [sorted({texts[k] for k in own}) for own in part.curves_on]
    demands = [(leg.demand, leg.count, leg.nonatomic) for leg in part.legs]
    edges, legs = _refine(part, _ranks(costs), _ranks(demands))
    for side in (0, 1):
        for _ in range(_MOST_TIES):
            if not (tied := [c for c, count in Counter((edges, legs)[side]).items() if count > 1]):
                break
            colours = [edges, legs]
            chosen = colours[side].index(min(tied))
            colours[side] = _ranks([(c, k != chosen) for k, c in enumerate(colours[side])])
            edges, legs = _refine(part, *colours)
    edges, legs = (_ranks([(c, k) for k, c in enumerate(own)]) for own in (edges, legs))
    nodes: dict[int, int] = {}
    edge_key = tuple(
        tuple(nodes.setdefault(node, len(nodes)) for node in part.ends[e])
        for e in sorted(range(len(edges)), key=edges.__getitem__)
    )
    leg_key = tuple(
        (
            str(demands[i]),
            nodes[part.legs[i].source],
            nodes[part.legs[i].target],
            *sorted((edges[e], texts[part.curve[i, e]]) for e in part.legs[i].edges),
        )
        for i in sorted(range(len(legs)), key=legs.__getitem__)
    )
    return (edge_key, leg_key), edges, legs, size


def _refine(part: Part, edges: list[int], legs: list[int]) -> tuple[list[int], list[int]]:
    """Tell edges and legs apart by what they meet, until no more can be told apart."""
    while len(set(edges)) + len(set(legs)) < len(edges) + len(legs):
        meetings: dict[int, list[Pair]] = defaultdict(list)
        ends = [*part.ends, *((leg.source, leg.target) for leg in part.legs)]
        for colour, (tail, head) in zip([*edges, *(~c for c in legs)], ends, strict=True):
            meetings[tail].append((colour, 0))
            meetings[head].append((colour, 1))
        node = dict(zip(meetings, _ranks([sorted(own) for own in meetings.values()]), strict=True))
        finer = (
            _ranks([(c, node[a], node[b]) for c, (a, b) in zip(edges, part.ends, strict=True)]),
            _ranks(
                [(c, node[k.source], node[k.target]) for c, k in zip(legs, part.legs, strict=True)]
            ),
        )
        if finer == (edges, legs):
            break
        edges, legs = finer
    return edges, legs


def _ranks(signatures: Sequence[Any]) -> list[int]:
    """Return each item's place among the distinct ones."""
    ranks, rank, previous = [0] * len(signatures), -1, None
    for position in sorted(range(len(signatures)), key=signatures.__getitem__):
        rank += previous is None or signatures[position] != previous
        ranks[position], previous = rank, signatures[position]
    return ranks
