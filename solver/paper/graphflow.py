"""The paper's BinSearch, Redistrib and GraphFlow: from marginal costs to flows and demands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.arithmetic import Number
from solver.link_costs import Jet


class RisingCost(NamedTuple):
    """A cost with l′ > 0 throughout: its jet at a load, its l(0), and its capacity, if any."""

    jet: Callable[[Number], Jet]
    threshold: Number
    capacity: Number | None


@dataclass(frozen=True)
class PaperSetting:
    """The links' costs, the paper's smoothness bound Ψ, and its precision δ."""

    costs: Sequence[RisingCost]
    psi: Number
    delta: Number


class GraphFlowResult(NamedTuple):
    """GraphFlow's result for given marginal costs. `flows[e][i]` is player i's on link e."""

    marginal_costs: Sequence[Number]
    loads: list[Number]
    flows: list[list[Number]]

    def demand(self, player: int) -> Number:
        """Return the paper's GraphVal: what the player routes in all."""
        return sum(on_link[player] for on_link in self.flows)


def bin_search(
    setting: PaperSetting, count: int, e: int, target: Number, low: Number, high: Number
) -> Number:
    """Return the x in [low, high] with count·l(x) + x·l′(x) = target, to within δ (BinSearch)."""
    jet, delta = setting.costs[e].jet, setting.delta
    slack = delta / (2 * setting.psi)
    too_little, too_much = target - slack, target + slack
    middle = (low + high) / 2
    while high - low >= delta and low < middle < high:
        level, slope, _ = jet(middle)
        value = count * level + middle * slope
        if value > too_much:
            high = middle
        elif value < too_little:
            low = middle
        else:
            break
        middle = (low + high) / 2
    return middle


def redistribute(values: Sequence[Number], total: Number) -> list[Number]:
    """Return nonnegative numbers with that total, none moved by more than the sum (Redistrib).

    The first takes all of an excess. A deficit is taken from the first onwards.
    """
    deficit = sum(values) - total
    result = []
    for value in values:
        taken = min(value, deficit)
        result.append(value - taken)
        deficit -= taken
    return result


def graph_flow(
    setting: PaperSetting,
    marginal_costs: Sequence[Number],
    sizes: Sequence[int],
    between: tuple[Sequence[Number], Sequence[Number]] | None = None,
) -> GraphFlowResult:
    """Return the flow that is an equilibrium with these marginal costs, to precision δ.

    This is the finite-precision GraphFlow of the paper's appendix; the exact one is its limit for
    δ → 0. Entry i stands for `sizes[i]` equal players. The loads are sought `between` two lists
    of loads if those are given, and otherwise from 0 to M/l′(0), which is within the paper's M·Ψ.
    """
    order = sorted(range(len(sizes)), key=marginal_costs.__getitem__, reverse=True)
    summed_costs = [sizes[i] * marginal_costs[i] for i in order]
    loads, flows = [], []
    for e, cost in enumerate(setting.costs):
        load, on_link = 0, [0] * len(order)
        if cost.threshold < marginal_costs[order[0]]:
            count = target = 0
            for users, i in enumerate(order, 1):
                count, target = count + sizes[i], target + summed_costs[users - 1]
                if between:
                    low, high = between[0][e], between[1][e]
                else:
                    low, high = 0, cost.capacity or target / cost.jet(0 * target)[1]
                load = bin_search(setting, count, e, target, low, high)
                level, slope, _ = cost.jet(load)
                following = marginal_costs[order[users]] if users < len(order) else 0
                if following <= level + slope * setting.delta:
                    break
            # Adjust the marginal costs to fit this load exactly; then clear any negative flow.
            fitted = redistribute(summed_costs[:users], count * level + load * slope)
            parts = [
                max((summed - sizes[i] * level) / slope, 0)
                for summed, i in zip(fitted, order, strict=False)
            ]
            for i, part in zip(order, redistribute(parts, load), strict=False):
                on_link[i] = part / sizes[i]
        loads.append(load)
        flows.append(on_link)
    return GraphFlowResult(marginal_costs, loads, flows)
