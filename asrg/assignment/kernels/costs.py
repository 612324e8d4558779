"""Evaluate a cost in floats, with its first two derivatives. Such a triple is a *jet*."""

import numpy

from asrg.assignment.kernels.arrays import NONE, Curves, Loads

Jet = tuple[float, float, float]

# The operations of the stack machine, in which t is the load beyond the start of the piece.
CONSTANT = 0  # Push a.
TERM = 1  # Add a (b t)^d to the top.
ADD = 2
MULTIPLY = 3
POWER = 4  # Raise the top to the power a.
EXP = 5
LOG = 6

_LEAST_LOAD = 1e-60  # At 0 itself, the jet of a fractional power holds 0 times infinity.


def update_all(curves: Curves, loads: Loads) -> None:
    """Bring the jets of all curves into line with the totals."""
    for edge in range(len(loads.total)):
        update_edge(curves, loads, edge)


def update_edge(curves: Curves, loads: Loads, edge: int) -> None:
    """Bring the jets of an edge's curves into line with its total."""
    x = max(loads.total[edge], _LEAST_LOAD)
    curve = numpy.int64(edge)
    while curve != NONE:
        inside = min(x, curves.wall[curve])
        exponent = curves.power_law[curve, 2]
        if exponent:
            rise = curves.power_law[curve, 1] * _raised(inside, exponent)
            value, slope = curves.power_law[curve, 0] + rise, exponent * rise / inside
            bend = (exponent - 1) * slope / inside
        else:
            value, slope, bend = _piecewise(curves, curve, inside)
        if x > inside:
            value += (slope + bend * (x - inside) / 2) * (x - inside)
            slope += bend * (x - inside)
        loads.jets[curve, 0] = max(value, 0.0) + curves.toll[curve]
        loads.jets[curve, 1] = max(slope, 0.0)
        loads.jets[curve, 2] = max(bend, 0.0)
        curve = curves.next_on_edge[curve]


def _raised(x: float, exponent: float) -> float:
    if exponent == 4:  # Most roads have this power, and multiplying is five times as fast.
        return (x * x) * (x * x)
    return x if exponent == 1 else float(x**exponent)


def _piecewise(curves: Curves, curve: numpy.int64, x: float) -> Jet:
    """Return the jet of the piece that holds x, with each jump of the slope spread over a ramp."""
    piece, ramp_slope, ramp_bend = curves.first_piece[curve], 0.0, 0.0
    for later in range(curves.first_piece[curve], curves.first_piece[curve + 1]):
        beyond, jump = x - curves.start[later], curves.jump[later]
        if beyond > 0:
            piece = later
            ramp_slope -= jump
        if jump:
            height = curves.ramp_height[later] + beyond / curves.ramp_width[later]
            ramp_slope += jump * min(max(height, 0.0), 1.0)
            if 0 < height < 1:
                ramp_bend += jump / curves.ramp_width[later]
    value, slope, bend = _run(curves, piece, x - curves.start[piece])
    return value, slope + ramp_slope, bend + ramp_bend


def _run(curves: Curves, piece: int, t: float) -> Jet:
    """Run a piece's program. The top of the stack is (u, u1, u2), and the rest is in `stack`."""
    stack, depth = curves.stack, 0
    u = u1 = u2 = numpy.float64(0)
    for step in range(curves.first_step[piece], curves.first_step[piece + 1]):
        operation, a = curves.operation[step], curves.operands[step, 0]
        if operation == CONSTANT:
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = u, u1, u2
            u, u1, u2, depth = a, numpy.float64(0), numpy.float64(0), depth + 1
        elif operation == TERM:
            d = curves.operands[step, 2]
            term = a * _raised(curves.operands[step, 1] * t, d)
            u, u1, u2 = u + term, u1 + d * term / t, u2 + d * (d - 1) * term / t / t
        elif operation in (ADD, MULTIPLY):
            depth -= 1
            v, v1, v2 = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            if operation == ADD:
                u, u1, u2 = u + v, u1 + v1, u2 + v2
            else:
                u, u1, u2 = u * v, u1 * v + u * v1, u2 * v + 2 * u1 * v1 + u * v2
        else:
            if operation == POWER:
                u = abs(u) if a % 1 else u  # Rounding may have taken it below zero.
                v = u**a
                v1 = a * v / u if u else v
                v2 = (a - 1) * v1 / u if u else v
            elif operation == EXP:
                v = v1 = v2 = numpy.exp(u)
            else:
                v, v1, v2 = numpy.log(u), 1 / u, -1 / u / u
            u, u1, u2 = v, v1 * u1, v2 * u1 * u1 + v1 * u2
    return float(u), float(u1), float(u2)
