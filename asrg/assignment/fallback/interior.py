"""The primal-dual interior-point method.

The price of each unknown y exceeds the rise in potential along its edge by a slack s. Both stay
positive, while their product, the barrier, is driven to 0. The barrier is also added to each price,
so that no flow runs away round a cycle that costs nothing.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu

from asrg.assignment.fallback.commodities import Commodity, with_flows
from asrg.assignment.fallback.conditions import Conditions
from asrg.assignment.kernels.arrays import Floats
from asrg.assignment.state import SearchState

_MOST_STEPS = 150
_MOST_HALVINGS = 20
_FIRST_SHARES = (1e-2, 1e-3, 1e-4, 1e-6, 1e-9)  # The start is this far from the boundary,
_DEAREST_START = 10  # unless it would then pay more than this many times what the flow does.
_TO_BOUNDARY = 0.995  # The share of the way to y = 0 or s = 0 that one step may go
_FASTEST_FALL = 0.1  # The factor on the barrier after a full step; after a short one it is near 1.
_DAMPING = 1e-10  # On the diagonal; it bounds the digits that eliminating the unknowns loses.
_LARGEST_PIVOTED = 1000  # Pivoting gains the last digits, but fills a larger matrix in.
_MOST_SHORT_STEPS = 15  # Steps in all that go less than this share of the way:
_SHORT = 0.05


class _Point(NamedTuple):
    y: Floats
    slacks: Floats
    potentials: Floats
    prices: Floats


def balance(
    state: SearchState, commodities: list[Commodity], gap: float, aim: float
) -> Iterator[None]:
    """Replace the commodities' flow by one near the `aim`, if below the `gap`. Yield each step."""
    conditions = Conditions(state, commodities)
    dearness = numpy.maximum(conditions.prices(conditions.start), 1)
    for least in _FIRST_SHARES:
        y = (1 - least) * conditions.start + least / dearness
        if y @ (prices := conditions.prices(y)) < _DEAREST_START:
            break
    barrier = 1 / len(y)
    point = _Point(y, barrier / y + abs(prices), numpy.zeros(len(conditions.supply)), prices)
    best, length, short_steps = None, 0.0, 0
    for _ in range(_MOST_STEPS):
        barrier = max(_FASTEST_FALL, (1 - length) ** 2) * float(numpy.mean(point.y * point.slacks))
        point, length = _step(conditions, point, barrier)
        error = abs(_errors(conditions, point, 0, point.y)).sum()
        if error < gap:
            best, gap = point.y, error
        short_steps += length < _SHORT
        if not length or barrier * len(y) < aim or short_steps > _MOST_SHORT_STEPS:
            break
        yield
    if best is not None:
        ends = numpy.cumsum([len(commodity.edges) for commodity in commodities])
        flows = numpy.split(best[: ends[-1]] * conditions.demand, ends[:-1])
        changed = [own._replace(flow=flow) for own, flow in zip(commodities, flows, strict=True)]
        state.paths = with_flows(state, changed)
        state.curves.ramp_height[state.kinks] = best[conditions.right].clip(0, 1)
        state.refresh()


def _errors(conditions: Conditions, point: _Point, barrier: float, weights: Floats) -> Floats:
    rise = conditions.balance.T @ point.potentials
    return numpy.concatenate(
        [
            weights * (point.prices + barrier - rise - point.slacks),
            point.y * point.slacks - barrier,
            (conditions.balance @ point.y - conditions.supply) / len(point.y),
        ]
    )


def _step(conditions: Conditions, point: _Point, barrier: float) -> tuple[_Point, float]:
    """Return the point after a damped Newton step, and its length, which is 0 if none helps."""
    y, slacks, potentials, prices = point
    matrix, rows = conditions.jacobian(slacks / y + _DAMPING), len(y) + len(potentials)
    right_side = numpy.zeros(matrix.shape[0])
    right_side[: len(y)] = barrier / y - barrier - prices + conditions.balance.T @ potentials
    right_side[len(y) : rows] = conditions.supply - conditions.balance @ y
    try:
        dy, du, _ = numpy.split(_solved(matrix, right_side, len(y)), [len(y), rows])
    except RuntimeError:  # The matrix is singular.
        return point, 0.0
    ds = (barrier - slacks * dy) / y - slacks
    length = _TO_BOUNDARY / max(_TO_BOUNDARY, (-dy / y).max(), (-ds / slacks).max())
    error = numpy.linalg.norm(_errors(conditions, point, barrier, y))
    for _ in range(_MOST_HALVINGS):
        moved = y + length * dy
        after = _Point(
            moved, slacks + length * ds, potentials + length * du, conditions.prices(moved)
        )
        if numpy.linalg.norm(_errors(conditions, after, barrier, y)) < error:
            return after, length
        length /= 2
    return point, 0.0


def _solved(matrix: Any, right_side: Floats, n: int) -> Floats:
    """Solve a system whose first n rows and columns form a diagonal block, by eliminating them."""
    inverse, above = diags_array(1 / matrix.diagonal()[:n]), matrix[:n, n:]
    below = matrix[n:, :n] @ inverse
    rest = (matrix[n:, n:] - below @ above).tocsc()
    pivoting = float(rest.shape[0] <= _LARGEST_PIVOTED)
    factors = splu(
        rest, "MMD_AT_PLUS_A", diag_pivot_thresh=pivoting, options={"SymmetricMode": True}
    )
    solution = numpy.zeros(len(right_side))
    for _ in range(2):  # The second pass mends the rounding errors of the first.
        left = right_side - matrix @ solution
        last = factors.solve(left[n:] - below @ left[:n])
        solution += numpy.concatenate([inverse @ (left[:n] - above @ last), last])
    return solution
