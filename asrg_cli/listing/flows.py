"""The flows of equilibria for other programs: as rows of CSV, and as paths in JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.files.flow_tables import FlowRow
from asrg_cli.numerals import is_visible


def flow_rows(equilibria: Sequence[Equilibrium], *, paths: bool) -> Iterator[FlowRow]:
    """Yield a row for each edge that a player uses, or for each of its paths."""
    for number, each in enumerate(equilibria, 1):
        for player, own in each.flows.items():
            if paths:
                yield from ((number, player, path.edges, path.flow) for path in each.paths(player))
            else:
                yield from ((number, player, [e], f) for e, f in own.items() if is_visible(f))


def add_paths(data: dict[str, Any], equilibria: Sequence[Equilibrium], digits: int) -> None:
    """Give the field `paths` to each equilibrium, or to the witness, in a result's JSON data."""
    for fields, each in zip(
        data.get("equilibria") or [data.get("witness")], equilibria, strict=False
    ):
        fields["paths"] = {
            player: [path.to_dict(digits=digits) for path in each.paths(player)]
            for player in each.flows
        }
