"""Exact flows: restore the players' demands, and check that the result is an ε-equilibrium."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple, TypeAlias

from flint import arb

from asrg.rationals import exact_sum, to_fmpq
from solver.arithmetic import balls
from solver.curves import Curve
from solver.graphflow import redistribute
from solver.links import ParallelLinks

Flow: TypeAlias = list[list[Fraction]]
"""A row for each player, with its flow on each link."""


class Prices(NamedTuple):
    """Balls around a flow's loads, its costs per unit, and each player's marginal cost per link."""

    loads: list[arb]
    levels: list[arb]
    marginal_costs: list[list[arb]]


def price(network: ParallelLinks, flow: Flow) -> Prices:
    """Price a flow at FLINT's current precision; raise FloatingPointError at or past a pole."""
    arithmetic = balls()
    loads = [exact_sum(column) for column in zip(*flow, strict=True)]
    jets = []
    for link, load in zip(network.links, loads, strict=True):
        if link.has_pole and load >= link.end:
            raise FloatingPointError("the flow reaches a link's capacity")
        jets.append(Curve(link, arithmetic).at_load(load))
    marginal_costs = [
        [jet[0] + jet[1] * to_fmpq(amount) for amount, jet in zip(row, jets, strict=True)]
        for row in flow
    ]
    return Prices(list(map(arithmetic.rational, loads)), [jet[0] for jet in jets], marginal_costs)


def restore_demands(network: ParallelLinks, flow: Flow, demands: Sequence[Fraction]) -> Flow:
    """Return a flow nearby that meets the demands exactly: the last step of the paper's appendix.

    A player who routes too little adds the rest to its link of least marginal cost. One who
    routes too much takes flow away, there first.
    """
    restored = []
    for row, own, demand in zip(flow, price(network, flow).marginal_costs, demands, strict=True):
        order = sorted(range(len(row)), key=[marginal.mid() for marginal in own].__getitem__)
        amounts = dict(zip(order, redistribute([row[e] for e in order], demand), strict=True))
        restored.append([amounts[e] for e in range(len(row))])
    return restored


def equilibrium_gap(network: ParallelLinks, flow: Flow) -> arb:
    """Enclose the least ε for which the flow is an ε-equilibrium."""
    gap = arb(0)
    for row, own in zip(flow, price(network, flow).marginal_costs, strict=True):
        least = reduce(arb.min, own)
        used = (marginal for marginal, amount in zip(own, row, strict=True) if amount)
        gap = gap.max(reduce(arb.max, used, least) - least)
    return gap
