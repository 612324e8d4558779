"""What follows from a game's equilibria: a decision, or that a gadget is fit for the reduction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from certificates.core.arithmetic.graphs import reachable
from certificates.core.checker import Proved
from certificates.core.conclusions.decisions import Decided, decision, read_choice
from certificates.core.conclusions.instances import (
    Costs,
    require_reducible,
    require_trade,
    single_path_players,
)
from certificates.core.conclusions.payments import Payments
from certificates.core.reading import fields, place, require, table

_MOST_EQUILIBRIA = 100
_BITS = 512


@dataclass(frozen=True)
class Fit:
    """A gadget is fit: its two `players` pay `f` and `g` at two equilibria, and more elsewhere.

    They are `restricted` if one is barred from a usable edge. Then lists of allowed edges keep them
    apart in the reduction's games, and otherwise the network does.
    """

    players: list[str]
    f: Costs
    g: Costs
    restricted: bool


def corollary(proved: Proved, data: Any) -> Fit | Decided:
    """Return a corollary of what is proved, or raise RejectedError."""
    with place("corollary"):
        kind = table(data).get("kind")
        require(
            kind in ("fit", "decision", "counterexample"),
            "the kind is not fit, decision or counterexample",
        )
        if kind == "fit":
            return _fit(proved, data)
        return decision(proved, data if kind == "decision" else _as_decision(data))


def _fit(proved: Proved, data: Any) -> Fit:
    _, names, first, second = fields(data, "kind", "players", "f", "g")
    require_reducible(proved.game)
    sizes = [len(part.equilibria) for part in proved.parts for _ in part.copies]
    require(all(part.complete for part in proved.parts), "the list of equilibria is not complete")
    require(not any(part.assumptions for part in proved.parts), "the proof assumes something")
    require(prod(sizes) <= _MOST_EQUILIBRIA, f"over {_MOST_EQUILIBRIA} equilibria")
    players, paid = single_path_players(proved, names), Payments(proved, _BITS)
    usable = [*proved.forced, *(e for part in proved.parts for c in part.copies for e in c.edges)]
    arcs = [proved.game.edges[edge].ends for edge in usable]
    p, q = (ends for player in players for ends in proved.game.players[player].trips)
    lists = [proved.game.players[player].allowed_edges for player in players]
    restricted = any(own is not None and not own.issuperset(usable) for own in lists)
    require(
        restricted or q[1] not in reachable(arcs, p[0]) or p[1] not in reachable(arcs, q[0]),
        "each of the players can reach the other's target",
    )

    def costs(choice: Sequence[int]) -> tuple[Costs, Costs]:
        """Return lower bounds on what the two players pay, and upper bounds."""
        ours, theirs = map(paid.total(choice).__getitem__, players)
        return (ours[0], theirs[0]), (ours[1], theirs[1])

    (f, f_above), (g, g_above) = (costs(read_choice(proved, own)) for own in (first, second))
    require((f, g) == (f_above, g_above), "the costs at f and g are not shown to be rational")
    require_trade(f, g)
    for least, most in map(costs, product(*map(range, sizes))):
        above = (least[0] - f[0]) * (f[1] - g[1]) + (least[1] - f[1]) * (g[0] - f[0]) > 0
        require(
            above or least == most in (f, g), "an equilibrium is not shown to be above the line"
        )
    return Fit(players, f, g, restricted)


def _as_decision(data: Any) -> dict[str, Any]:
    """Format version 1 had this one kind of decision: a yes, though no subset has the target."""
    kind, players, f, g, weights, target, witness = fields(
        data, "kind", "players", "f", "g", "weights", "target", "witness"
    )
    search = {"method": "table", "sums": [{"in": "1"}, {"out": "1"}]}
    instance = {"players": players, "weights": weights, "target": target, "f": [f], "g": [g]}
    return {
        "kind": kind,
        "answer": True,
        "bits": _BITS,
        "proof": {"witness": witness},
        "instance": {**instance, "refutation": {"sums": [], "search": search}},
    }
