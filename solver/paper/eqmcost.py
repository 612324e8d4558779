"""The paper's EqMCost and EqMCostTy: one binary search inside another, for each player or type."""

from collections.abc import Callable, Sequence

from solver.arithmetic import Number
from solver.paper.graphflow import GraphFlowResult, PaperSetting, graph_flow


def eq_m_cost(
    setting: PaperSetting,
    demands: Sequence[Number],
    sizes: Sequence[int],
    *,
    ceiling: Number,
    tolerance: Number,
    on_call: Callable[[], None],
) -> GraphFlowResult:
    """Return the routing in which everybody's demand is right, searching [0, `ceiling`] for each.

    Entry k stands for `sizes[k]` players of demand `demands[k]`. With all sizes 1 this is
    EqMCost, and otherwise EqMCostTy. Entry k's demand may miss by 2^(n-k)·`tolerance`.

    The later players' marginal costs and all loads rise with player k's. So an inner search
    starts between its results at the outer Low and High, where the paper starts it afresh.
    """
    last = len(demands) - 1
    narrowest = setting.delta / (2 * len(setting.costs) * setting.psi)

    def search(
        fixed: tuple[Number, ...], below: GraphFlowResult, above: GraphFlowResult
    ) -> GraphFlowResult:
        k = len(fixed)
        allowed = 2 ** (last - k) * tolerance
        while True:
            low, high = below.marginal_costs[k], above.marginal_costs[k]
            middle = (low + high) / 2
            if k < last:
                found = search((*fixed, middle), below, above)
            else:
                found = graph_flow(setting, (*fixed, middle), sizes, (below.loads, above.loads))
                on_call()
            excess = found.demand(k) - demands[k]
            if abs(excess) <= allowed or high - low <= narrowest or not low < middle < high:
                return found
            if excess > 0:
                above = found
            else:
                below = found

    lowest, highest = ([marginal] * len(sizes) for marginal in (0 * ceiling, ceiling))
    return search((), graph_flow(setting, lowest, sizes), graph_flow(setting, highest, sizes))
