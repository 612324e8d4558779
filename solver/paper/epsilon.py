"""Exact flows: restore the players' demands, and check that the result is an ε-equilibrium."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from flint import arb

from solver.links import ParallelLinks
from solver.paper.graphflow import redistribute
from solver.prices import Flow, price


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
