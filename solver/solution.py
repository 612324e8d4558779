"""The record that `solve` returns on parallel links, and how it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from asrg.assignment.display import (
    Shown,
    convexity_note,
    decimal_text,
    names_text,
    short,
    table,
    texts,
)
from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import quoted

if TYPE_CHECKING:
    from solver.parallel_regret import RegretBounds

_MOST_FLOWS_PROVED = 20_000  # With more, the regrets would take `to_dict` over a second.


@dataclass(frozen=True)
class PlayerType:
    """The players who have one support: the first `support_size` links of the `link_order`."""

    players: tuple[str, ...]
    support_size: int


@dataclass(frozen=True, repr=False)
class Solution(Shown):
    """An equilibrium on parallel links. Numbers are Decimals of `digits` significant digits.

    No marginal cost, edge flow or entry of `flows` is further than `error_bound` from its true
    value. `flows` leaves out the zeros, and is None if it was not asked for.

    Supports are nested: each is a prefix of `link_order`. `types` run from the widest support to
    the narrowest. `cost_ratio` is `total_cost` over `social_optimum`, and 1 if both are zero.

    If `unique` is False this is one of infinitely many equilibria, and if None, that hangs on a
    tie. `borderline` names the links at whose threshold a player sits, so closely that its flow
    is given as zero without proof that it is exactly so. The bound holds provided that the costs
    named in `assumed_convex` are convex.

    `regret`, `relative_gap` and `certificate` are computed when first used. They are None without
    `flows`, or if those, as rounded, fill a queue.
    """

    method: str
    digits: int
    error_bound: Decimal
    marginal_costs: Mapping[str, Decimal]
    edge_flows: Mapping[str, Decimal]
    flows: Mapping[str, Mapping[str, Decimal]] | None
    costs: Mapping[str, Decimal]
    link_order: tuple[str, ...]
    support_sizes: Mapping[str, int]
    total_cost: Decimal
    social_optimum: Decimal
    cost_ratio: Decimal
    unique: bool | None
    borderline: tuple[str, ...]
    assumed_convex: tuple[str, ...]
    game: Game | None = field(default=None, compare=False)

    @property
    def regret(self) -> Mapping[str, Decimal] | None:
        """The most that each player can gain at the `flows`, once they meet the demands exactly."""
        return self._proof and self._proof.regret

    @property
    def relative_gap(self) -> Decimal | None:
        """A bound on the sum of the regrets, as a share of what all pay at their marginal costs."""
        return self._proof and self._proof.relative_gap

    @property
    def certificate(self) -> str | None:
        """The certificate for the regrets, if the costs are polynomials or their quotients."""
        return self._proof and self._proof.certificate

    @cached_property
    def _proof(self) -> "RegretBounds | None":
        from solver.parallel_regret import proof_for

        return proof_for(self.game, self.flows) if self.game and self.flows else None

    def support(self, player: str) -> tuple[str, ...]:
        """Return the links that the player uses, those with the most users first."""
        if player not in self.support_sizes:
            raise InputError(f"the game has no player {quoted(str(player))}")
        return self.link_order[: self.support_sizes[player]]

    @property
    def types(self) -> tuple[PlayerType, ...]:
        """The players, grouped by their support."""
        members: dict[int, list[str]] = {}
        for player, size in self.support_sizes.items():
            members.setdefault(size, []).append(player)
        return tuple(PlayerType(tuple(members[size]), size) for size in sorted(members)[::-1])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the numbers should also be told, in sentences."""
        notes = []
        if self.unique is False:
            notes.append(
                "The equilibrium is not unique: flow can move between links of the same "
                "constant cost. This is one equilibrium."
            )
        if self.unique is None:
            notes.append(
                "Whether the equilibrium is unique hangs on a tie: links of the same constant "
                "cost are just empty or just full."
            )
        if self.borderline:
            notes.append(
                f"A player is at the threshold of {names_text(self.borderline)}: its flow there is "
                "zero to within the error bound, and the link is left out of its support."
            )
        return (*notes, *convexity_note(self.assumed_convex))

    def to_dict(self) -> dict[str, Any]:
        """Return JSON data, with every number as text; `flows` is None if not asked for."""
        flows = {player: texts(own) for player, own in (self.flows or {}).items()}
        proof = self._proof if sum(map(len, flows.values())) <= _MOST_FLOWS_PROVED else None
        return {
            "method": self.method,
            "digits": self.digits,
            "error_bound": decimal_text(self.error_bound),
            "regret": proof and texts(proof.regret),
            "relative_gap": proof and decimal_text(proof.relative_gap),
            "marginal_costs": texts(self.marginal_costs),
            "edge_flows": texts(self.edge_flows),
            "flows": None if self.flows is None else flows,
            "costs": texts(self.costs),
            "link_order": list(self.link_order),
            "support_sizes": dict(self.support_sizes),
            "types": [
                {"players": list(each.players), "support_size": each.support_size}
                for each in self.types
            ],
            "total_cost": decimal_text(self.total_cost),
            "social_optimum": decimal_text(self.social_optimum),
            "cost_ratio": decimal_text(self.cost_ratio),
            "unique": self.unique,
            "borderline": list(self.borderline),
            "assumed_convex": list(self.assumed_convex),
        }

    def _summary(self) -> str:
        return (
            f"Solution by {self.method} to {self.digits} digits, error at most "
            f"{decimal_text(self.error_bound)}; total cost {short(self.total_cost)}, "
            f"{short(self.cost_ratio)} times the optimum"
        )

    def _tables(self) -> list[list[Sequence[str]]]:
        players = (
            (name, short(marginal), short(self.costs[name]), str(self.support_sizes[name]))
            for name, marginal in self.marginal_costs.items()
        )
        links = ((name, short(flow)) for name, flow in self.edge_flows.items())
        return [
            table(("player", "marginal cost", "cost", "links used"), players, len(self.costs)),
            table(("link", "flow"), links, len(self.edge_flows)),
        ]
