"""A flow on paths in floats, and the steps that bring it nearer to an equilibrium."""

from dataclasses import dataclass

import numpy

from asrg.assignment.curves import kinked_pieces
from asrg.assignment.kernels.arrays import NONE, Choices, Floats, Loads, Paths
from asrg.assignment.kernels.compiling import PLAIN, Kernels
from asrg.assignment.kernels.shifts import shift_space
from asrg.assignment.kernels.trees import tree_space
from asrg.assignment.network import Model
from asrg.assignment.walls import Walls


@dataclass(frozen=True)
class Iterate:
    """A flow that no later step changes, with its relative gap as floats see it.

    It is `within_walls` if its costs were the true ones, and in particular below all capacities.
    """

    paths: Paths
    totals: Floats
    ramp_height: Floats
    gap: float
    within_walls: bool
    kernels: Kernels


class SearchState:
    """The current flow. `work` counts the visits to edges so far, as a measure of time."""

    def __init__(self, model: Model, kernels: Kernels = PLAIN) -> None:
        self.model, self.kernels, self.work = model, kernels, 0
        self.network, self.curves = model.network, model.tables
        self.loads = Loads(numpy.zeros(len(self.network.tail)), numpy.zeros((len(model.curves), 3)))
        self.walls = Walls(model, self.loads, kernels)
        self.paths = _room_for(len(self.network.target), 0, 0)
        self.pays = 0.0
        self.choices: Choices
        self._tree_space, self._shift_space = tree_space(self.network), shift_space(self.network)
        self.kinks, self.kinked_curves = kinked_pieces(self.curves)

    def refresh(self) -> None:
        """Sum the totals afresh, which sheds the rounding errors of the shifts."""
        self.loads.total[:] = 0
        self.kernels.add_flows(self.paths, 0, len(self.network.target), self.loads.total)
        self.kernels.update_all(self.curves, self.loads)

    def renew_paths(self) -> Iterate:
        """Drop the empty paths and add the cheapest. Return the flow as it was, with its gap."""
        self.refresh()
        old, trips, nodes = self.paths, len(self.network.target), len(self.network.is_zone)
        edges, self.pays = 2 * len(old.edge) + 32 * trips + nodes, NONE
        while self.pays == NONE:
            new = _room_for(trips, len(old.flow) + trips, edges)
            self._tree_space.wanted_by[:] = 0
            self.pays, excess = self.kernels.renew_paths(
                self.network, self.curves, self.loads, old, new, self._tree_space
            )
            edges *= 4
        count = new.first_path[-1]
        ends = new.first_edge[: count + 1]
        self.paths = Paths(new.first_path, new.flow[:count], ends, new.edge[: ends[-1]])
        self.work += len(self.network.origin) * len(self.network.tail) + len(self.paths.edge)
        gap = (excess + self.kink_slack()) / self.pays if self.pays else 0.0
        totals, heights = self.loads.total.copy(), self.curves.ramp_height.copy()
        heights[self.kinks] = self._on_ramps()[1]
        within_walls = not self.walls.passed(old, totals).any()
        return Iterate(old, totals, heights, float(gap), within_walls, self.kernels)

    def move_walls(self, iterate: Iterate) -> bool:
        """Move up the walls that a flow has passed, and return whether any moved."""
        moved = self.walls.move_up(self.walls.passed(iterate.paths, iterate.totals))
        if moved:
            self.kernels.update_all(self.curves, self.loads)
        return moved

    def list_choices(self) -> None:
        """Prepare the sweeps over the present paths."""
        trips, paths, edges = len(self.network.target), len(self.paths.flow), len(self.paths.edge)
        room = Choices(
            self.network.planned,
            numpy.empty(trips),
            numpy.zeros(trips + 1, numpy.uint32),
            numpy.empty(paths, numpy.uint32),
            numpy.zeros(paths + 1, numpy.uint32),
            numpy.empty(edges, numpy.uint32),
            numpy.empty(edges, numpy.uint32),
            numpy.empty(edges),
        )
        count, slots = self.kernels.list_choices(
            self.network, self.curves, self.paths, room, self._shift_space
        )
        routes = room.first_route[count]
        self.choices = Choices(
            room.planned,
            room.market_power[:count],
            room.first_route[: count + 1],
            room.path[:routes],
            room.first_slot[: routes + 1],
            room.slot[: room.first_slot[routes]],
            room.curve[:slots],
            room.own_flow[:slots],
        )

    def sweep(self, least: float) -> float:
        """Shift flow in each trip whose excess is above `least`. Return the excess found."""
        self.work += 3 * len(self.choices.slot)
        flow, space = self.paths.flow, self._shift_space
        excess = self.kernels.sweep(self.curves, self.loads, flow, self.choices, space, least)
        if len(self.kinks):
            self._move_ramps()
        return excess + self.kink_slack()

    def kink_slack(self) -> float:
        """Return what the proof will charge for slopes that ramps give to totals beside kinks."""
        if not len(self.kinks):
            return 0.0
        beyond, height = self._on_ramps()
        slack = numpy.where(beyond > 0, 1 - height, -height) * beyond * self.curves.jump[self.kinks]
        return float(slack.sum()) * float(self.model.total_demand)

    def beyond_kinks(self, totals: Floats) -> Floats:
        """Return for each kink how far the total is beyond it."""
        return totals[self.curves.edge[self.kinked_curves]] - self.curves.start[self.kinks]

    def _move_ramps(self) -> None:
        """The method of multipliers: slide each ramp until it has its present slope at the kink."""
        self.curves.ramp_height[self.kinks] = self._on_ramps()[1]
        self.kernels.update_all(self.curves, self.loads)

    def _on_ramps(self) -> tuple[Floats, Floats]:
        curves, kinks = self.curves, self.kinks
        beyond = self.beyond_kinks(self.loads.total)
        return beyond, (curves.ramp_height[kinks] + beyond / curves.ramp_width[kinks]).clip(0, 1)


def _room_for(trips: int, paths: int, edges: int) -> Paths:
    return Paths(
        numpy.zeros(trips + 1, numpy.uint32),
        numpy.empty(paths),
        numpy.zeros(paths + 1, numpy.uint32),
        numpy.empty(edges, numpy.uint32),
    )
