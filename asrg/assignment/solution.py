"""The record that `solve` returns for a network, and how it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Decimal
from typing import Any

from asrg.assignment.display import Shown, convexity_note, decimal_text, short, table, texts
from asrg.game import Game
from certificates.approximation import FLOW_DIGITS, bound_text, flow_fields, regret_by_player
from certificates.core.proofs.regret import Regrets
from certificates.listing import directed

METHOD = "gradient-projection"


@dataclass(frozen=True, repr=False)
class NetworkSolution(Shown):
    """A feasible flow near an equilibrium, with proved bounds on what the players could gain.

    No player can gain more than its `regret` by rerouting alone. `relative_gap` bounds the sum of
    the regrets as a share of what all pay at their marginal costs. The other Decimals are those
    of that flow, rounded to `digits` digits; how near they are to an equilibrium's is not proved.

    `flows` leaves out the zeros, and is None if it was not asked for. `costs` include tolls, and
    `total_cost` does not. `marginal_costs` has the mean over its trips of the least marginal cost
    of a path, for each player with a demand.

    If the search has not `converged` to the `target_gap`, `reason` says why it ended. If there is
    no `certificate`, `uncertified` says why, and the bounds rest on ball arithmetic.
    """

    digits: int
    regret: Mapping[str, Decimal]
    relative_gap: Decimal
    target_gap: Decimal
    marginal_costs: Mapping[str, Decimal]
    edge_flows: Mapping[str, Decimal]
    flows: Mapping[str, Mapping[str, Decimal]] | None
    costs: Mapping[str, Decimal]
    total_cost: Decimal
    game: Game = field(compare=False)
    certificate: str | None = None
    uncertified: str | None = None
    reason: str | None = None
    method: str = METHOD

    @property
    def converged(self) -> bool:
        """Whether the proved gap is within the one that was asked for."""
        return self.relative_gap <= self.target_gap

    @property
    def assumed_convex(self) -> tuple[str, ...]:
        """The edges whose costs must be convex for the bounds to hold, but are not proved to be."""
        return self.game.assumed_convex

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the numbers should also be told, in sentences."""
        notes = []
        if not self.converged:
            notes.append(
                f"The search did not converge to the gap {self.target_gap:g}: {self.reason}. "
                "This is the best flow that it found."
            )
        if self.uncertified:
            notes.append(
                f"The bounds rest on ball arithmetic, and have no certificate: {self.uncertified}."
            )
        return (*notes, *convexity_note(self.assumed_convex))

    def to_dict(self) -> dict[str, Any]:
        """Return JSON data, with every number as text; `flows` is None if not asked for."""
        flows = {player: texts(own) for player, own in (self.flows or {}).items()}
        return {
            "method": self.method,
            "digits": self.digits,
            "status": "solved" if self.converged else "undecided",
            "converged": self.converged,
            "reason": self.reason,
            "relative_gap": decimal_text(self.relative_gap),
            "target_gap": decimal_text(self.target_gap),
            "regret": texts(self.regret),
            "proved_by": "ball arithmetic" if self.uncertified else "checker",
            "marginal_costs": texts(self.marginal_costs),
            "edge_flows": texts(self.edge_flows),
            "flows": None if self.flows is None else flows,
            "costs": texts(self.costs),
            "total_cost": decimal_text(self.total_cost),
            "assumed_convex": list(self.assumed_convex),
        }

    def _summary(self) -> str:
        return (
            f"Solution with a relative gap of at most {self.relative_gap:g}; "
            f"total cost {short(self.total_cost)}"
        )

    def _tables(self) -> list[list[Sequence[str]]]:
        players = ((p, short(cost), short(self.regret[p])) for p, cost in self.costs.items())
        edges = ((name, short(flow)) for name, flow in self.edge_flows.items())
        return [
            table(("player", "cost", "regret"), players, len(self.costs)),
            table(("edge", "flow"), edges, len(self.edge_flows)),
        ]


@dataclass(frozen=True)
class PricedFlow:
    """The flows of the players, their totals, and what they cost, all rounded."""

    flows: Mapping[str, Mapping[str, Decimal]] | None
    edge_flows: Mapping[str, Decimal]
    costs: Mapping[str, Decimal]
    total_cost: Decimal


def priced(found: Regrets, digits: int, *, flows: bool = True) -> PricedFlow:
    """Return the flow that the bounds are for. Identical players share one table of flows."""
    fields = flow_fields(found, digits, flows=flows)
    shared = {id(own): own for own in (fields["flows"] or {}).values()}
    tables = {key: _decimals(own) for key, own in shared.items()}
    return PricedFlow(
        {p: tables[id(own)] for p, own in fields["flows"].items()} if flows else None,
        _decimals(fields["edge_flows"]),
        _decimals(fields["costs"]),
        Decimal(fields["total_cost"]),
    )


def described(
    game: Game, found: Regrets, target_gap: Decimal, *, digits: int, flows: bool
) -> NetworkSolution:
    """Return the checker's findings in Decimals."""
    digits = min(digits, FLOW_DIGITS)
    flow = priced(found, digits, flows=flows)
    marginal_costs: dict[str, Decimal] = {}
    for account in found.accounts:
        if demand := found.game.players[account.strategy.players[0]].demand:
            mean = Decimal(directed(account.least / demand, digits, ROUND_HALF_EVEN))
            marginal_costs |= dict.fromkeys(account.strategy.players, mean)
    return NetworkSolution(
        digits=digits,
        regret=_decimals(regret_by_player(found)),
        relative_gap=Decimal(bound_text(found.relative_gap)),
        target_gap=target_gap,
        marginal_costs=marginal_costs,
        edge_flows=flow.edge_flows,
        flows=flow.flows,
        costs=flow.costs,
        total_cost=flow.total_cost,
        game=game,
    )


def _decimals(numbers: Mapping[str, str]) -> dict[str, Decimal]:
    return {name: Decimal(text) for name, text in numbers.items()}
