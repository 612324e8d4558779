"""The rule for infinitely many equilibria: flow that moves without changing any marginal cost."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any

from certificates.core.boxes import Equilibrium, totals_of
from certificates.core.parts import Pair, Part
from certificates.core.points import ExactEquilibrium
from certificates.core.reading import fields, index, items, number, require


def check_segment(part: Part, data: Any, start: Equilibrium) -> dict[Pair, Fraction]:
    """Return a nonzero change d such that start + s * d is an equilibrium for 0 <= s <= 1."""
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
    require(
        all(flows[pair][0] >= amount for pair, amount in removed.items()),
        "a move takes more than there is",
    )
    totals, prices = totals_of(part, flows), [Fraction(0)] * len(part.legs)
    for (i, e), amount in change.items():
        most = totals[e][1]
        if isinstance(start, ExactEquilibrium):  # A rational total can have irrational shares.
            most = start.root.enclose(start.total(e), 128)[1]
        most += max(0, sum(change.get((j, e), 0) for j in part.users(e)))
        value, slope = part.costs[e].at(min(most, part.reach[e]))
        require(not slope, "a move touches an edge whose cost is not flat there")
        prices[i] += amount * value
    require(not any(prices), "the moves change what a leg pays")
    return change


def _simple_path(part: Part, i: int, data: Any) -> list[int]:
    leg, edges = part.legs[i], [index(e, len(part.ends)) for e in items(data)]
    nodes = [leg.source, *(part.ends[e][1] for e in edges)]
    require(
        [*(part.ends[e][0] for e in edges), leg.target] == nodes and len(set(nodes)) == len(nodes),
        "a move is not along a simple path of its leg",
    )
    return edges
