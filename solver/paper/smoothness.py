"""What the paper's algorithms assume of a game: costs with l′ > 0, and the bounds Λ and Ψ."""

from collections.abc import Sequence
from fractions import Fraction

from solver.arithmetic import Arithmetic, Number
from solver.link_costs import Jet, LinkCurve
from solver.links import ParallelLinks
from solver.paper.graphflow import PaperSetting, RisingCost, bin_search
from solver.root_finder import solve_increasing

_CURVATURE_SAMPLES = 16


def rising_costs(
    network: ParallelLinks, least_slope: Fraction, arithmetic: Arithmetic
) -> list[RisingCost]:
    """Return the costs, with `least_slope`·x added to each that starts flatter than that.

    The paper needs 1/l′ to be bounded, which it is not for x², BPR or a constant. The added term
    moves no marginal cost by more than 2·`least_slope` times the total demand.
    """
    added = arithmetic.rational(least_slope)
    return [_rising(LinkCurve(link, arithmetic), added) for link in network.links]


def _rising(curve: LinkCurve, added: Number) -> RisingCost:
    link, flat, threshold = curve.link, curve.flat, curve.threshold

    def jet(load: Number) -> Jet:
        if load <= flat or not link.pieces:
            return threshold + added * load, added, 0
        level, slope, curvature = curve.jet(load - flat)
        return level + added * load, slope + added, curvature

    is_steep = not link.flat and curve.at_load(Fraction(0))[1] >= added
    capacity = flat + curve.span if link.has_pole else None
    return RisingCost(curve.jet if is_steep else jet, threshold, capacity)


def symmetric_loads(
    setting: PaperSetting, count: int, marginal: Number, most: Number
) -> list[Number]:
    """Return the loads, up to `most`, when `count` players all have this marginal cost."""
    return [
        bin_search(setting, count, e, count * marginal, 0, cost.capacity or most)
        if cost.threshold < marginal
        else 0 * most
        for e, cost in enumerate(setting.costs)
    ]


def lambda_bound(
    setting: PaperSetting, count: int, total: Number, arithmetic: Arithmetic
) -> Number:
    """Return Λ, rounded up: the marginal cost of `count` players who each route the total demand.

    For any count, one included, no marginal cost at equilibrium is greater.
    """
    margin, demand = 1 + arithmetic.two**-12, count * total

    def routed(marginal: Number) -> tuple[Number, Number, Number]:
        return sum(symmetric_loads(setting, count, marginal, 2 * demand)), 0, marginal

    tolerance = demand * (margin - 1)
    return margin * solve_increasing(
        routed, demand * margin, arithmetic, start=arithmetic.two, tolerance=tolerance, steps=300
    )


def psi_bound(costs: Sequence[RisingCost], ends: Sequence[Number], total: Number) -> Number:
    """Return Ψ: the largest of the total demand and of l, l′, l″ and 1/l′ up to each link's end.

    All but l″ are monotone, and l″ is sampled. Ψ only sets tolerances: the result is checked.
    """
    values = [total]
    for cost, end in zip(costs, ends, strict=True):
        values.append(1 / cost.jet(0 * end)[1])
        for sample in range(_CURVATURE_SAMPLES + 1):
            values += cost.jet(end * sample / _CURVATURE_SAMPLES)
    return max(values)
