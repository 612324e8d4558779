"""An equilibrium that exists by a fixed-point theorem, within bounds that rules then narrow."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.parts import Pair, Part, flow_name
from certificates.core.proofs.cases import kkt_system
from certificates.core.proofs.gap import gap, read_direction
from certificates.core.proofs.rules import RULES
from certificates.core.reading import fields, items, numbers, place, require, table, text


@dataclass(frozen=True)
class ConfinedEquilibrium:
    """Some equilibrium within these bounds."""

    flows: dict[Pair, Interval]
    rational = None

    def enclosure(self, bits: int) -> dict[Pair, Interval]:
        """Return bounds on each flow. They are the same however many bits are asked."""
        return self.flows


def read_confined(part: Part, data: Any) -> ConfinedEquilibrium:
    """Return an equilibrium whose totals lie in given ranges.

    The game held to those ranges has a solution, which obeys the gap inequality for any flow that
    keeps to them too. If that shows the ranges not to bind, the solution is an equilibrium.
    """
    listed, first, steps = fields(data, "totals", "gap", "steps")
    case, walls = kkt_system(part, []), [numbers(each, 2) for each in items(listed, len(part.ends))]
    weights, flow, *_ = fields(first, "weights", "flow", "potentials", "edges")
    k, _ = read_direction(part, range(len(part.legs)), flow, {})
    require(all(weight > 0 for weight in numbers(weights)), "a weight is not positive")
    require(part.is_acyclic(pair for pair in k if k[pair]), "the flow to compare with circles")
    for e, (low, high) in enumerate(walls):
        within = low <= sum(k[i, e] for i in part.users[e]) <= high
        require(within and part.costs[e].is_finite(high), "a range misses the flow, or is too wide")
        case.narrow(f"x{e}", ">", low)
        case.narrow(f"x{e}", "<", high)
    gap(case, first)
    for e, (low, high) in enumerate(walls):
        above = low <= 0 or case.low[f"x{e}"] > low
        below = high >= part.ceilings[e] or case.high[f"x{e}"] < high
        require(above and below, f"the range of edge {e} may bind")
    for position, step in enumerate(items(steps)):
        with place(f"step {position}"):
            arguments = table(step)
            rule = text(arguments.pop("rule", None))
            require(rule in ("gap", "reply", "unused", "tighten"), "the rule narrows no range")
            RULES[rule](case, arguments)
    names = {pair: flow_name(pair) for pair in part.pairs}
    return ConfinedEquilibrium({p: (case.low[v], case.high[v]) for p, v in names.items()})
