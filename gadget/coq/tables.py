"""Bounds on what each player sends and pays, when each region takes one of its solutions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from asrg.numbers.rationals import to_fmpq
from asrg.numbers.roots import round_down
from gadget.coq.evidence.names import Names
from gadget.coq.evidence.solutions import Solution
from gadget.coq.layout import Layout
from gadget.kkt.piecewise import ZERO, Interval

_DIGITS = 13


@dataclass(frozen=True)
class Row:
    """One player's cost, and its flow on each edge. Bounds coincide where the value is exact."""

    pays: Interval
    sends: list[Interval]


Table = list[Row]


def table_of(layout: Layout, choice: Sequence[Solution]) -> Table:
    """Return a row for each player, with bounds that hold those which Tables.v computes."""
    rows, bound = [], layout.game.bound
    for i in range(len(layout.game.players)):
        sends, least, most = {}, ZERO, ZERO
        for region, known in zip(layout.regions, choice, strict=True):
            names = Names(region)
            for e, edge in enumerate(region.edges):
                flow, price = known.range(names.players_flow(i, e)), known.range(names.price(e))
                sends[edge] = _shortened(flow)
                least, most = least + flow[0] * price[0], most + flow[1] * price[1]
        low, high = _shortened((least, most))
        if bound is not None and low <= to_fmpq(bound) <= high:
            low, high = least, most  # Rounding must not hide on which side of the bound it lies.
        rows.append(Row((low, high), [sends[edge] for edge in sorted(sends)]))
    return rows


def _shortened(bounds: Interval) -> Interval:
    low, high = bounds
    step = high / 10 ** (_DIGITS - 1)
    return bounds if low == high else (round_down(low, step), -round_down(-high, step))
