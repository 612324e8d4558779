"""Keep every cost finite in floats. Beyond its *wall*, a cost goes on as a parabola.

A wall stands before a capacity, or where a steep cost would overflow. So the search may start from
a flow that overloads a queue. If it settles beyond such a wall, that wall moves up.
"""

import numpy
from numpy.typing import NDArray

from asrg.assignment.kernels.arrays import Floats, Loads, Paths, floats
from asrg.assignment.kernels.compiling import Kernels
from asrg.assignment.network import Model

_FIRST_ROOM = 0.1  # The share of a capacity that lies beyond its wall at first
_BEYOND = 1 + 1e-9  # No flow passes the total demand, but the fallback's trial flows may.
_APPROACH = 10  # Each move divides the room by this.
_LEAST_ROOM = 1e-14  # Floats cannot tell loads apart that are nearer to a capacity.
_LARGEST = 1e200  # A jet of this size can still be multiplied by flows, and summed.
_HALVINGS = 24  # They place a wall within a factor of 1.0001, in the range of floats.


class Walls:
    """The walls of a model's curves."""

    def __init__(self, model: Model, loads: Loads, kernels: Kernels) -> None:
        self._model, self._kernels = model, kernels
        self._curves, total = model.tables, float(model.total_demand)
        self._capacity = floats(min(c.cost.capacity or numpy.inf, 1e300) for c in model.curves)
        self._curves.wall[:] = numpy.minimum(self._capacity * (1 - _FIRST_ROOM), total * _BEYOND)
        loads.total[:] = total * _BEYOND

        def overflow() -> NDArray[numpy.bool_]:
            kernels.update_all(self._curves, loads)
            return numpy.asarray(~(loads.jets.sum(axis=1) < _LARGEST))

        if (steep := overflow()).any():
            high = self._curves.wall[steep]
            low = numpy.full(len(high), 1e-60)
            for _ in range(_HALVINGS):
                self._curves.wall[steep] = middle = numpy.sqrt(low) * numpy.sqrt(high)
                over = overflow()[steep]
                low, high = numpy.where(over, low, middle), numpy.where(over, middle, high)
            self._curves.wall[steep] = self._capacity[steep] = low

    def passed(self, paths: Paths, totals: Floats) -> NDArray[numpy.bool_]:
        """Return for each curve whether somebody pays it beyond its wall."""
        passed = totals[self._curves.edge] > self._curves.wall
        if passed.any() and len(passed) > len(totals):
            passed &= self._paid(paths)
        return passed

    def move_up(self, passed: NDArray[numpy.bool_]) -> bool:
        """Move these walls towards their capacities, and return whether any could move."""
        room = self._capacity - self._curves.wall
        moving = passed & (room > _LEAST_ROOM * self._capacity)
        self._curves.wall[moving] = (self._capacity - room / _APPROACH)[moving]
        return bool(moving.any())

    def _paid(self, paths: Paths) -> NDArray[numpy.bool_]:
        paid = numpy.zeros(len(self._capacity), bool)
        for player, group in enumerate(self._model.groups):
            used = numpy.flatnonzero(self._model.own_flow(paths, player, self._kernels))
            paid[[group.own_curves.get(e, e) for e in used.tolist()]] = True
        return paid
