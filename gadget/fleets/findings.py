"""What an audit can learn from one flow. The functions run in workers, so they import late."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from asrg.equilibrium import Equilibrium
from asrg.game import Game
from asrg.numbers.reals import Real
from asrg.workers.deadline import Deadline
from asrg.workers.reporting import report
from certificates import Optimum

if TYPE_CHECKING:
    from asrg.assignment.solution import NetworkSolution

_GAP, _DIGITS = Decimal("1e-10"), 15  # Those of `asrg solve`


@dataclass(frozen=True)
class Findings:
    """What the checker has accepted of a game with gentle costs. Each player pays its `costs`.

    `claim` is that of the `certificate`. `proof` is a field "gentle" that shows the costs alone.
    """

    claim: str
    equilibria: tuple[Equilibrium, ...]
    costs: Mapping[str, Real]
    total_cost: Real | None
    optimum: Optimum | None
    certificate: str
    proof: dict[str, Any] = field(repr=False)


def approximate_flow(game: Game, deadline: Deadline) -> NetworkSolution:
    """Return what `solve` finds by the deadline."""
    from asrg.assignment.solving import solve_network

    report("finding a flow")
    return solve_network(game, gap=_GAP, digits=_DIGITS, flows=True, deadline=deadline)


def findings_of(game: Game, optimum: bool, deadline: Deadline) -> Findings | str:
    """Return the findings if the costs are gentle, and otherwise the reason why they are not."""
    from gadget.fleets.settling import settle_costs

    return settle_costs(game, optimum, deadline)
