"""The records of arrays on which the inner loops work.

An array named `first_...` cuts another into runs: item k owns the entries from `first[k]` up to
`first[k + 1]`. Indices are unsigned, which spares compiled code the test for negative ones.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[numpy.float64]
Indices: TypeAlias = NDArray[numpy.uint32]
Integers: TypeAlias = NDArray[numpy.int64]

NONE = -1
"""In an array of `Integers`, the absence of an index."""


class Network(NamedTuple):
    """Edges, players and trips. Identical players are merged into one, with their whole demand."""

    tail: Indices
    head: Indices
    first_out: Indices  # For each node, into `out_edge`
    out_edge: Indices
    first_in: Indices  # For each node, into `in_edge`
    in_edge: Indices
    is_zone: Integers
    market_power: Floats  # For each player, the ν of its marginal cost l + toll + ν f l′
    planned: bool  # Whether all act as one player, so that each one's f is the total flow
    is_restricted: Integers  # Whether the player may use only the edges of its listed curves
    first_listed: Indices  # For each player, into `listed_curve`
    listed_curve: Indices  # A curve that the player pays, in place of its edge's common one
    first_origin: Indices  # For each player, into `origin`
    origin: Indices
    first_trip: Indices  # For each origin, into `target` and `demand`
    target: Indices
    demand: Floats


class Curves(NamedTuple):
    """The cost functions. Curve e is the common cost of edge e, and own costs follow those."""

    edge: Indices
    next_on_edge: Integers  # Another curve of the same edge
    toll: Floats
    power_law: Floats  # A row (a, b, d) if the curve is a + b x^d; otherwise d is 0
    wall: Floats  # The load beyond which the curve goes on as a parabola
    first_piece: Indices  # For each curve, into the next five
    start: Floats
    jump: Floats  # How much the slope rises at the start of the piece
    ramp_width: Floats  # The range of loads over which that jump is spread
    ramp_height: Floats  # The share of the jump that is made by the start of the piece
    first_step: Indices  # For each piece, into the next two: a program for a stack machine
    operation: Integers
    operands: Floats
    stack: Floats


class Loads(NamedTuple):
    """The `total` flow on each edge, and for each curve a row (l + toll, l′, l″) at that total."""

    total: Floats
    jets: Floats


class Paths(NamedTuple):
    """The paths of each trip, with their flows. Each lists its edges from the origin on."""

    first_path: Indices  # For each trip, into `flow` and `first_edge`
    flow: Floats
    first_edge: Indices  # For each path, into `edge`
    edge: Indices


class Choices(NamedTuple):
    """The trips that have several paths. A *route* is such a path without the edges that all share.

    A *slot* is a pair of a player and an edge that lies on one of its routes.
    """

    planned: bool
    market_power: Floats  # For each choice
    first_route: Indices  # For each choice, into `path` and `first_slot`
    path: Indices
    first_slot: Indices  # For each route, into `slot`
    slot: Indices
    curve: Indices  # For each slot
    own_flow: Floats  # For each slot


def floats(values: Iterable[object]) -> Floats:
    """Return the numbers, or the rows of numbers, as an array."""
    return numpy.array(list(values), numpy.float64)


def indices(values: Iterable[int]) -> Indices:
    """Return the indices as an array."""
    return numpy.fromiter(values, numpy.uint32)


def integers(values: Iterable[int]) -> Integers:
    """Return the integers as an array."""
    return numpy.fromiter(values, numpy.int64)


def firsts(lengths: Iterable[int]) -> Indices:
    """Return where runs of these lengths begin, and where the last ends."""
    return numpy.cumsum([0, *lengths]).astype(numpy.uint32)
