"""The equilibrium conditions on edge flows: prices, conservation, and their derivatives.

An unknown is the flow of one commodity on one edge, as a share of the commodity's demand. A kink
adds two unknowns that sum to 1: the weights of the right and of the left slope. Their prices make
the right one cheaper if the total is beyond the kink. Prices are in units of what all pay.
"""

from typing import Any

import numpy
from scipy import sparse

from asrg.assignment.fallback.commodities import Commodity
from asrg.assignment.kernels.arrays import Floats, Loads
from asrg.assignment.state import SearchState


class Conditions:
    """The unknowns `start` at the state's flow, and must meet `balance` @ y = `supply`.

    A *slot* is a pair of a player and an edge. The state is not changed.
    """

    def __init__(self, state: SearchState, commodities: list[Commodity]) -> None:
        network, edges, kinks = state.network, len(state.network.tail), len(state.kinks)
        self.state, self.unit = state, float(state.model.total_demand)
        # With no ramps, the slope at a kink is the one that the weights choose.
        self.curves = state.curves._replace(
            ramp_width=numpy.full_like(state.curves.ramp_width, numpy.inf),
            ramp_height=state.curves.ramp_height.copy(),
        )
        self.planned = network.planned
        self.loads = Loads(state.loads.total.copy(), state.loads.jets.copy())
        sizes = [len(commodity.edges) for commodity in commodities]
        self.demand = numpy.repeat([network.demand[c.trips].sum() for c in commodities], sizes)
        heights, flows = state.curves.ramp_height[state.kinks], [c.flow for c in commodities]
        self.start = numpy.concatenate(
            [numpy.concatenate(flows) / self.demand, heights, 1 - heights]
        )
        self.right = len(self.demand) + numpy.arange(kinks)
        self.balance, self.supply = _conservation(state, commodities)

        keys = [c.edges + c.player * edges for c in commodities]
        slots, slot = numpy.unique(numpy.concatenate(keys), return_inverse=True)
        player, edge = numpy.divmod(slots, edges)
        self.power, self.curve = network.market_power[player], edge.copy()
        self.first_own = numpy.zeros(len(slots))
        for p in numpy.unique(player).tolist():
            theirs, own_curves = player == p, state.model.groups[p].own_curves
            self.first_own[theirs] = state.model.own_flow(state.paths, p, state.kernels)[
                edge[theirs]
            ]
            self.curve[theirs] = [own_curves.get(e, e) for e in edge[theirs].tolist()]

        count, curves, jump = len(self.start), len(self.curves.edge), self.curves.jump[state.kinks]
        self.own_flows = _matrix(self.demand, slot, None, (len(slots), count))
        self.totals = _matrix(1.0, edge, None, (edges, len(slots)))
        self.jumps = _matrix(1.0, self.curve, None, (curves, len(slots))).T @ _matrix(
            jump, state.kinked_curves, self.right, (curves, count)
        )
        kinked_edges = self.curves.edge[state.kinked_curves]
        self.pull = _matrix(jump * self.unit, self.right, kinked_edges, (count, edges))

    def prices(self, y: Floats) -> Floats:
        """Return the price of each unknown."""
        state, change = self.state, self.own_flows @ (y - self.start)
        self.loads.total[:] = state.loads.total + self.totals @ change
        own = self.totals.T @ self.loads.total if self.planned else self.first_own + change
        self.weighted = self.power * numpy.maximum(own, 0)
        self.curves.ramp_height[state.kinks] = y[self.right]
        state.kernels.update_all(self.curves, self.loads)
        value, slope, _ = self.loads.jets[self.curve].T
        prices: Floats = self.own_flows.T @ (value + self.weighted * slope)
        jump = self.curves.jump[state.kinks]
        prices[self.right] = -jump * self.unit * state.beyond_kinks(self.loads.total)
        return prices / state.pays

    def jacobian(self, diagonal: Floats) -> Any:
        """Return the matrix of Newton's method at the last prices, with this added to its diagonal.

        Its columns are for the unknowns, the potentials, the slots' prices and the totals. The last
        two keep it sparse.
        """
        _, slope, bend = self.loads.jets[self.curve].T
        diagonal_of, eye = sparse.diags_array, sparse.eye_array
        price_unit, (edges, slots) = self.state.pays / self.unit, self.totals.shape
        own_flows = self.own_flows / self.unit
        own_slope, slope = (0 * slope, 2 * slope) if self.planned else (self.power * slope, slope)
        by_own = diagonal_of(own_slope / price_unit) @ self.own_flows
        by_own += diagonal_of(self.weighted / price_unit) @ self.jumps
        by_total = diagonal_of((slope + self.weighted * bend) * self.unit / price_unit)
        blocks = [
            [diagonal_of(diagonal), -self.balance.T, own_flows.T, -self.pull / price_unit],
            [self.balance, None, None, None],
            [-by_own, None, eye(slots), -by_total @ self.totals.T],
            [-self.totals @ own_flows, None, None, eye(edges)],
        ]
        return sparse.block_array(blocks, format="csc")


def _conservation(state: SearchState, commodities: list[Commodity]) -> tuple[Any, Floats]:
    """Return a row for each node of each commodity but its source, and one for each kink."""
    network, blocks, supplies = state.network, [], []
    for commodity in commodities:
        shape = len(network.is_zone), len(commodity.edges)
        heads, tails = network.head[commodity.edges], network.tail[commodity.edges]
        nodes, demands = numpy.unique(heads), network.demand[commodity.trips]
        blocks.append((_matrix(1.0, heads, None, shape) - _matrix(1.0, tails, None, shape))[nodes])
        supply = numpy.zeros(shape[0])
        supply[network.target[commodity.trips]] = demands / demands.sum()
        supplies.append(supply[nodes])
    if kinks := len(state.kinks):
        blocks.append(sparse.hstack([sparse.eye_array(kinks)] * 2))
    return sparse.block_diag(blocks, format="csr"), numpy.concatenate([*supplies, [1.0] * kinks])


def _matrix(values: Floats | float, rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    """Return a matrix of these entries. Without `columns`, entry k is in column k."""
    columns = numpy.arange(len(rows)) if columns is None else columns
    return sparse.csr_array((numpy.broadcast_to(values, len(rows)), (rows, columns)), shape=shape)
