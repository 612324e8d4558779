"""Flows as pages and pictures take them, as rows of CSV, and as paths in JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from asrg.equilibrium import Equilibrium
from asrg.messages import listed, quoted
from asrg.numbers.reals import Real
from asrg_cli.numerals import is_visible

Amount: TypeAlias = Real | Fraction | Decimal


class Flow(Protocol):
    """What pages and pictures need of a flow on a network: an equilibrium, or a solver's result."""

    @property
    def flows(self) -> Mapping[str, Mapping[str, Amount]] | None:
        """Each player's flow on the edges that it uses, if that was kept."""

    @property
    def edge_flows(self) -> Mapping[str, Amount]:
        """The total flow on each edge."""

    @property
    def costs(self) -> Mapping[str, Amount]:
        """What each player pays, tolls included."""

    @property
    def total_cost(self) -> Amount:
        """What all pay together, apart from tolls."""


if TYPE_CHECKING:
    from asrg.files.flow_tables import FlowRow


def pathless(equilibria: Sequence[Equilibrium]) -> list[str]:
    """Return the players with several trips, whose flows do not say which paths they take."""
    game = equilibria[0].game if equilibria else None
    return [player.id for player in game.players if player.trips[1:]] if game else []


def pathless_remark(equilibria: Sequence[Equilibrium]) -> str | None:
    """Say whose paths are left out, if anybody's are."""
    if not (players := pathless(equilibria)):
        return None
    return (
        f"No paths are given for {listed([*map(quoted, players)], 5)}: the flows of a player with "
        "several trips do not say which trip takes which path. Leave out --paths to see them."
    )


def flow_rows(equilibria: Sequence[Equilibrium], *, paths: bool) -> Iterator[FlowRow]:
    """Yield a row for each edge that a player uses, or for each of its paths."""
    skipped = set(pathless(equilibria))
    for number, each in enumerate(equilibria, 1):
        for player, own in each.flows.items():
            if not paths:
                yield from ((number, player, [e], f) for e, f in own.items() if is_visible(f))
            elif player not in skipped:
                yield from ((number, player, path.edges, path.flow) for path in each.paths(player))


def add_paths(data: dict[str, Any], equilibria: Sequence[Equilibrium], digits: int) -> None:
    """Give the field `paths` to each equilibrium, or to the witness, in a result's JSON data."""
    skipped = set(pathless(equilibria))
    for fields, each in zip(
        data.get("equilibria") or [data.get("witness")], equilibria, strict=False
    ):
        fields["paths"] = {
            player: None
            if player in skipped
            else [path.to_dict(digits=digits) for path in each.paths(player)]
            for player in each.flows
        }
