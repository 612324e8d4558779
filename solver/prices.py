"""What an exact flow on parallel links costs, in ball arithmetic."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb

from asrg.numbers.rationals import exact_sum, to_fmpq
from solver.arithmetic import balls
from solver.link_costs import LinkCurve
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
        jets.append(LinkCurve(link, arithmetic).at_load(load))
    marginal_costs = [
        [jet[0] + jet[1] * to_fmpq(amount) for amount, jet in zip(row, jets, strict=True)]
        for row in flow
    ]
    return Prices(list(map(arithmetic.rational, loads)), [jet[0] for jet in jets], marginal_costs)
