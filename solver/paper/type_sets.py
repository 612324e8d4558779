"""Type sets, and Swamy's recovery of the players' flows from the loads on the links."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import comb

from asrg.numbers.rationals import exact_sum
from solver.arithmetic import Number
from solver.links import ParallelLinks
from solver.paper.graphflow import RisingCost


def type_sets(groups: int, links: int) -> Iterator[list[range]]:
    """Yield each way to cut the groups into at most `links` runs, those with fewest runs first."""
    for cuts in range(min(groups, links)):
        for places in combinations(range(1, groups), cuts):
            yield [range(start, end) for start, end in pairwise((0, *places, groups))]


def count_type_sets(groups: int, types: int) -> int:
    """Return the number of type sets with exactly that many types."""
    return comb(groups - 1, types - 1)


def average_types(
    network: ParallelLinks, type_set: Sequence[range]
) -> tuple[list[Fraction], list[int]]:
    """Return each type's mean demand and its number of players, the largest demand first."""
    means, sizes = [], []
    for groups in reversed(type_set):
        sizes.append(sum(network.counts[group] for group in groups))
        means.append(exact_sum(network.demands[g] * network.counts[g] for g in groups) / sizes[-1])
    return means, sizes


def recover_flows(
    costs: Sequence[RisingCost], loads: Sequence[Number], demands: Sequence[Number]
) -> list[list[Number]]:
    """Return each player's flow on each link, which is the equilibrium if the loads are its loads.

    Swamy's quadratic program minimises Σ l·f + l′·f²/2 over the players' flows f, with l and l′
    held at the given loads. At an equilibrium's loads the constraints that couple the players have
    no price, so it falls apart: each player fills the links, cheapest first, to one marginal cost.
    """
    prices = [cost.jet(load)[:2] for cost, load in zip(costs, loads, strict=True)]
    cheapest_first = sorted(prices)
    flows = []
    for demand in demands:
        weight, moment, marginal = 0, demand, None
        for level, slope in cheapest_first:
            if marginal is not None and marginal <= level:
                break
            weight, moment = weight + 1 / slope, moment + level / slope
            marginal = moment / weight
        flows.append([max((marginal - level) / slope, 0) for level, slope in prices])
    return flows
