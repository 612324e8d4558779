"""A gadget as Coq's Construction.v has it, cut from a game whose export lists its costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from asrg.errors import InputError
from asrg.game import Player
from asrg.messages import quoted
from asrg.numbers.rationals import from_fmpq
from certificates.core.arithmetic.graphs import reachable
from gadget.coq.exporting import Export
from gadget.coq.layout import Layout
from gadget.coq.tables import PlayerRow
from gadget.kkt.splitting import split
from reduction.building.template import rounded_up, trimmed

Pair = tuple[Fraction, Fraction]
Bill = list[Pair]
"""The least and the most that each player pays in one equilibrium. p and q come last."""


class NotCoveredError(InputError):
    """The theorem on the reduction does not apply, for the reason in the message."""


@dataclass(frozen=True)
class Gadget:
    """The `kept` edges of the layout's game, and its players in the order `cast`.

    The `travellers` are p and q, who pay `at_f` and `at_g` on those edges. Each player has `saved`
    what it paid on the others. No edge enters the `upper` nodes, which hold one traveller's ends
    and not the other's.
    """

    layout: Layout
    kept: list[int]
    cast: list[int]
    travellers: tuple[Player, ...]
    at_f: Pair
    at_g: Pair
    saved: list[Fraction]
    bills: list[Bill]
    upper: list[int]

    @property
    def dearest(self) -> Fraction:
        """The most that a local player pays, rounded up as `reduce` does."""
        ranges = (bounds for bill in self.bills for bounds in bill[:-2])
        return max((hi if lo == hi else rounded_up(hi) for lo, hi in ranges), default=Fraction(0))

    def is_at(self, bill: Bill, point: Pair) -> bool:
        """Return whether the bill shows that p and q pay exactly that."""
        return bill[-2:] == [(cost, cost) for cost in point]

    @property
    def fit(self) -> bool:
        """Whether the bills show every equilibrium to be at f, at g or above their line."""
        (fp, fq), (gp, gq) = self.at_f, self.at_g
        return all(
            self.is_at(bill, self.at_f)
            or self.is_at(bill, self.at_g)
            or (bill[-2][0] - fp) * (fq - gq) + (bill[-1][0] - fq) * (gp - fp) > 0
            for bill in self.bills
        )


def cut(listed: Export, names: Sequence[str], f: Pair, g: Pair) -> Gadget:
    """Cut the gadget from an exported game, in which the named p and q pay f and g in all."""
    game, pieces = listed.layout.game, split(listed.layout.game)
    for player, legs, route in zip(game.players, pieces.legs, listed.layout.routes, strict=True):
        if route.barred:
            raise NotCoveredError(f"player {quoted(player.id)} is barred from some edges")
        if not legs or not player.demand:
            raise NotCoveredError(f"player {quoted(player.id)} sends nothing")
    p, q = map([player.id for player in game.players].index, names)
    edges, travellers, leads = trimmed(pieces, (p, q))
    cast = [*(i for i in range(len(game.players)) if i not in (p, q)), p, q]
    saved = [Fraction(0)] * (len(cast) - 2) + list(leads)
    bills = [
        [_less(_pays(table[i]), (own, own)) for i, own in zip(cast, saved, strict=True)]
        for table in listed.tables
    ]
    kept = [e for e, edge in enumerate(game.edges) if edge in edges]
    upper = _upper([(edge.source, edge.target) for edge in edges], travellers)
    nodes = sorted(listed.layout.nodes[node] for node in upper)
    points = _less(f, leads), _less(g, leads)
    gadget = Gadget(listed.layout, kept, cast, travellers, *points, saved, bills, nodes)
    if not all(any(gadget.is_at(bill, point) for bill in bills) for point in points):
        raise NotCoveredError("Coq has only bounds on what p and q pay at f or g")
    return gadget


def _pays(row: PlayerRow) -> Pair:
    return from_fmpq(row.pays[0]), from_fmpq(row.pays[1])


def _less(amounts: Sequence[Fraction], saved: Sequence[Fraction]) -> Pair:
    return amounts[0] - saved[0], amounts[1] - saved[1]


def _upper(arcs: list[tuple[str, str]], travellers: Sequence[Player]) -> set[str]:
    """Return the nodes that lead to one traveller's exit, which the other cannot reach."""
    for own, other in (travellers, travellers[::-1]):
        nodes = set(reachable([(head, tail) for tail, head in arcs], own.target))
        if other.source not in nodes:
            return nodes
    raise NotCoveredError("p and q can reach each other's targets")
