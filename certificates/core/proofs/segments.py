"""Two rules for infinitely many equilibria: moves among flat edges, and a line between two."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any, cast

from certificates.core.arithmetic.univariate import subtract
from certificates.core.model.parts import Pair, Part
from certificates.core.proofs.cases import Equilibrium
from certificates.core.proofs.exact import ExactEquilibrium, ExactFlow, read_flows
from certificates.core.reading import fields, index, items, number, require


def check_segment(part: Part, data: Any, start: Equilibrium) -> None:
    """Reject unless a whole segment of equilibria starts at the given one."""
    if isinstance(data, list):
        _by_moves(part, data, start)
    else:
        require(isinstance(start, ExactEquilibrium), "a line needs an exact start")
        _line(part, cast(ExactEquilibrium, start), *fields(data, "to"))


def _line(part: Part, first: ExactFlow, flows: Any) -> None:
    """Another equilibrium uses the same pairs, and each cost is affine between the two totals."""
    second = ExactFlow(part, first.root, read_flows(part, flows, first.root))
    require(second.defect() is None, "the line ends in no equilibrium")
    sign = first.root.sign  # A polynomial that is not zero may still be zero at the root.
    ends = [(first.flows[pair], second.flows[pair]) for pair in part.pairs]
    require(any(sign(subtract(a, b)) for a, b in ends), "the line has no length")
    require(all(sign(a) == sign(b) for a, b in ends), "the two ends use different edges")
    for k, e in enumerate(part.carriers):
        slopes = {*first.values_and_slopes[k][1:], *second.values_and_slopes[k][1:]}
        require(
            first.total(e) == second.total(e) or len(slopes) == 1,
            "a cost is not affine between the two ends",
        )


def _by_moves(part: Part, data: Any, start: Equilibrium) -> None:
    """Flow moves between paths, and no marginal cost changes."""
    change: dict[Pair, Fraction] = defaultdict(Fraction)
    removed: dict[Pair, Fraction] = defaultdict(Fraction)
    for i, moves in enumerate(items(data, len(part.legs))):
        net = Fraction(0)
        for move in items(moves):
            amount, path = fields(move, "amount", "path")
            amount = number(amount)
            net += amount
            for e in _simple_path(part, i, path):
                change[i, e] += amount
                removed[i, e] += max(-amount, Fraction(0))
        require(not net, "the moves change a leg's demand")
    change = {pair: amount for pair, amount in change.items() if amount}
    require(change, "the moves change no flow")
    flows = start.enclosure(128)
    require(part.is_acyclic(p for p in flows if flows[p][1] > 0), "the start may run in a circle")
    require(
        all(flows[pair][0] >= amount for pair, amount in removed.items()),
        "a move takes more than there is",
    )
    totals, changes_in_cost = part.totals(flows), [Fraction(0)] * len(part.legs)
    for (i, e), amount in change.items():
        most = totals[e][1]
        if isinstance(start, ExactEquilibrium):  # Irrational flows can have a rational total.
            most = start.root.enclose(start.total(e), 128)[1]
        most += max(0, sum(change.get((j, e), 0) for j in part.users[e]))
        costs = [part.costs[k].at(min(most, part.ceilings[e]), right=True) for k in part.curves[e]]
        require(not any(d for _, d in costs), "a move touches an edge whose cost is not flat there")
        changes_in_cost[i] += amount * part.cost(i, e).at(Fraction(0))[0]
    require(not any(changes_in_cost), "the moves change what a leg pays")


def _simple_path(part: Part, i: int, data: Any) -> list[int]:
    leg, edges = part.legs[i], [index(e, len(part.ends)) for e in items(data)]
    nodes = [leg.source, *(part.ends[e][1] for e in edges)]
    joined = [*(part.ends[e][0] for e in edges), leg.target] == nodes
    require(
        joined and len(set(nodes)) == len(nodes) and set(edges) <= set(leg.edges),
        "a move is not along a simple path of its leg",
    )
    return edges
