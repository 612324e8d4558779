"""Bounds on what each player sends and pays, given a solution for each copy of a part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from asrg.numbers.rationals import to_fmpq
from asrg.numbers.roots import round_down
from gadget.coq.evidence.solutions import KKTPoint
from gadget.coq.layout import Layout
from gadget.kkt.conditions import flow
from gadget.kkt.piecewise import ZERO, Interval

_DIGITS = 13


@dataclass(frozen=True)
class PlayerRow:
    """One player's cost, and its flow on each edge. Bounds coincide where the value is exact."""

    pays: Interval
    sends: list[Interval]


Table = list[PlayerRow]


def table_of(layout: Layout, choice: Sequence[KKTPoint]) -> Table:
    """Return a row for each player, with bounds that hold those which Tables.v computes."""
    game, rows = layout.game, []
    demands = [to_fmpq(player.demand) for player in game.players]
    sends = [[(ZERO, ZERO)] * len(game.edges) for _ in game.players]
    prices = []
    for e, (curve, players) in enumerate(zip(layout.curves, layout.forced, strict=True)):
        price = curve.at(sum((demands[i] for i in players), ZERO))[0]
        prices.append((price, price))
        for i in players:
            sends[i][e] = demands[i], demands[i]
    for (placed, copy), known in zip(layout.copies, choice, strict=True):
        for e, edge in enumerate(copy.edges):
            prices[edge] = _times(copy.factor, known.range(f"c{e}"))
        for j, e in placed.part.pairs:
            for i in copy.teams[j]:
                sends[i][copy.edges[e]] = _times(placed.part.legs[j].nu, known.range(flow((j, e))))
    for own in sends:
        least, most = (
            sum((f[end] * price[end] for f, price in zip(own, prices, strict=True)), ZERO)
            for end in (0, 1)
        )
        low, high = _shortened((least, most))
        if game.bound is not None and low <= to_fmpq(game.bound) <= high:
            low, high = least, most  # Rounding must not hide on which side of the bound it lies.
        rows.append(PlayerRow((low, high), list(map(_shortened, own))))
    return rows


def _times(factor: fmpq, bounds: Interval) -> Interval:
    return factor * bounds[0], factor * bounds[1]


def _shortened(bounds: Interval) -> Interval:
    low, high = bounds
    step = high / 10 ** (_DIGITS - 1)
    return bounds if low == high else (round_down(low, step), -round_down(-high, step))
