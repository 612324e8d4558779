"""Gradient projection: within each trip, shift flow from dearer paths to the cheapest."""

from typing import NamedTuple

import numpy

from asrg.assignment.kernels.arrays import (
    NONE,
    Choices,
    Curves,
    Floats,
    Indices,
    Integers,
    Loads,
    Network,
    Paths,
)
from asrg.assignment.kernels.costs import update_edge
from asrg.assignment.kernels.trees import add_flows, marginal_cost

_ACCURACY = 0.1  # A shift ends once the two paths' prices differ by this share of what they did.
_MOST_TRIALS = 60  # Enough to find any float by halving.
_NOISE = 4e-16  # Prices that differ by this share are equal but for rounding.


class ShiftSpace(NamedTuple):
    """Working space. The entries of `holders` and `mark` are zero between uses."""

    own_flow: Floats  # For each edge
    curve: Indices  # For each edge, the curve that the player pays
    slot: Integers  # For each edge, the player's slot
    holders: Integers  # For each edge, how many of a trip's paths hold it
    mark: Integers  # For each edge, its sign in a shift
    moved: Indices  # The slots that a shift changes
    sign: Floats  # For each of those, 1 if it gains flow and -1 if it loses it


def shift_space(network: Network) -> ShiftSpace:
    """Return working space for a network."""
    edges = len(network.tail)
    return ShiftSpace(
        numpy.zeros(edges),
        numpy.zeros(edges, numpy.uint32),
        numpy.zeros(edges, numpy.int64),
        numpy.zeros(edges, numpy.int64),
        numpy.zeros(edges, numpy.int64),
        numpy.zeros(edges, numpy.uint32),
        numpy.zeros(edges),
    )


def list_choices(
    network: Network, curves: Curves, paths: Paths, choices: Choices, space: ShiftSpace
) -> tuple[int, int]:
    """Fill in the choices. Return their number, and that of the slots."""
    choice = route = filled = slots = 0
    for player in range(len(network.market_power)):
        first_trip = network.first_trip[network.first_origin[player]]
        end_trip = network.first_trip[network.first_origin[player + 1]]
        for edge in range(len(space.slot)):
            space.own_flow[edge], space.curve[edge], space.slot[edge] = 0.0, edge, NONE
        for place in range(network.first_listed[player], network.first_listed[player + 1]):
            space.curve[curves.edge[network.listed_curve[place]]] = network.listed_curve[place]
        if network.market_power[player]:
            add_flows(paths, first_trip, end_trip, space.own_flow)
        for trip in range(first_trip, end_trip):
            begin, end = paths.first_path[trip], paths.first_path[trip + 1]
            if end - begin == 1:
                continue
            for place in range(paths.first_edge[begin], paths.first_edge[end]):
                space.holders[paths.edge[place]] += 1
            for path in range(begin, end):
                for place in range(paths.first_edge[path], paths.first_edge[path + 1]):
                    edge = paths.edge[place]
                    if space.holders[edge] == end - begin:
                        continue
                    if space.slot[edge] == NONE:
                        choices.curve[slots] = space.curve[edge]
                        choices.own_flow[slots] = space.own_flow[edge]
                        space.slot[edge], slots = slots, slots + 1
                    choices.slot[filled], filled = space.slot[edge], filled + 1
                choices.path[route], route = path, route + 1
                choices.first_slot[route] = filled
            for place in range(paths.first_edge[begin], paths.first_edge[end]):
                space.holders[paths.edge[place]] = 0
            choices.market_power[choice], choice = network.market_power[player], choice + 1
            choices.first_route[choice] = route
    return choice, slots


def sweep(
    curves: Curves, loads: Loads, flow: Floats, choices: Choices, space: ShiftSpace, least: float
) -> float:
    """Visit each choice once, and return the excess that was found: flow times price difference.

    A path whose excess is below `least` is left alone.
    """
    found = 0.0
    for choice in range(len(choices.market_power)):
        power = choices.market_power[choice]
        best = choices.first_route[choice]
        lowest, amount, paid = numpy.inf, 0.0, 0.0
        for route in range(choices.first_route[choice], choices.first_route[choice + 1]):
            price = 0.0
            for place in range(choices.first_slot[route], choices.first_slot[route + 1]):
                slot = choices.slot[place]
                weighted = power * _own_flow(curves, loads, choices, slot)
                price += marginal_cost(loads, choices.curve[slot], weighted)
            if price < lowest:
                paid += amount * (lowest - price) if amount else 0.0
                best, lowest = route, price
            paid += flow[choices.path[route]] * (price - lowest)
            amount += flow[choices.path[route]]
        found += paid
        if paid > least:
            for route in range(choices.first_route[choice], choices.first_route[choice + 1]):
                if route != best and flow[choices.path[route]] > 0:
                    size = _difference(curves, choices, space, route, best)
                    most = flow[choices.path[route]]
                    shifted = _shift(curves, loads, choices, space, size, power, most)
                    flow[choices.path[route]] -= shifted
                    flow[choices.path[best]] += shifted
    return found


def _own_flow(curves: Curves, loads: Loads, choices: Choices, slot: int) -> float:
    if choices.planned:
        return float(max(loads.total[curves.edge[choices.curve[slot]]], 0.0))
    return float(max(choices.own_flow[slot], 0.0))


def _difference(curves: Curves, choices: Choices, space: ShiftSpace, away: int, to: int) -> int:
    """List the slots that lie on just one of two routes, and return their number."""
    for place in range(choices.first_slot[away], choices.first_slot[away + 1]):
        space.mark[curves.edge[choices.curve[choices.slot[place]]]] = -1
    size = 0
    for place in range(choices.first_slot[to], choices.first_slot[to + 1]):
        edge = curves.edge[choices.curve[choices.slot[place]]]
        if not space.mark[edge]:
            space.moved[size], space.sign[size], size = choices.slot[place], 1.0, size + 1
        space.mark[edge] = 0
    for place in range(choices.first_slot[away], choices.first_slot[away + 1]):
        edge = curves.edge[choices.curve[choices.slot[place]]]
        if space.mark[edge]:
            space.moved[size], space.sign[size], size = choices.slot[place], -1.0, size + 1
        space.mark[edge] = 0
    return size


def _shift(
    curves: Curves,
    loads: Loads,
    choices: Choices,
    space: ShiftSpace,
    size: int,
    power: float,
    most: float,
) -> float:
    """Shift flow until the prices nearly meet, or `most` has moved. Return the amount.

    The saving falls with the amount, so this is Newton's method within a bracket. One step mostly
    does, but steep costs, kinks and flat costs need the halving.
    """
    amount = low = step = tolerance = 0.0
    high = numpy.inf
    for trial in range(_MOST_TRIALS):
        saving = rate = scale = 0.0
        for k in range(size):
            slot = space.moved[k]
            curve = choices.curve[slot]
            if trial:
                choices.own_flow[slot] += space.sign[k] * step
                loads.total[curves.edge[curve]] += space.sign[k] * step
                update_edge(curves, loads, curves.edge[curve])
            weighted = power * _own_flow(curves, loads, choices, slot)
            price = marginal_cost(loads, curve, weighted)
            saving, scale = saving - space.sign[k] * price, scale + price
            rate += (1 + power) * loads.jets[curve, 1] + weighted * loads.jets[curve, 2]
        if not trial:
            tolerance = _ACCURACY * saving
        if abs(saving) <= max(tolerance, _NOISE * scale):
            break
        low, high = (amount, high) if saving > 0 else (low, amount)
        if low == most or high == 0 or trial == _MOST_TRIALS - 1:
            break
        following = min(amount + saving / rate, most) if rate > 0 else most
        if trial % 2 or not low < following < high:
            following = most if high > most else (low + high) / 2
        step, amount = following - amount, following
    return amount
