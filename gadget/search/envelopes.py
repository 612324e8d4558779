"""Lines that enclose an edge's cost, its slope, and total times slope, over a range of totals."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from math import comb

from flint import fmpq, fmpq_mat, fmpq_poly

from asrg.numbers.roots import round_down
from gadget.kkt.conditions import ONE, Polynomial
from gadget.kkt.piecewise import Curve

_SLICES = 4
_Stretch = tuple[fmpq, fmpq, fmpq_poly]


@lru_cache(maxsize=4096)
def envelope(curve: Curve, edge: int, low: fmpq, high: fmpq) -> list[tuple[Polynomial, str]]:
    """Return polynomials in the edge's x, c and d that are "=" 0 or ">=" 0 over [low, high].

    They are exact: each line lies on one side of all the Bernstein control points.
    """
    x, c, d = f"x{edge}", f"c{edge}", f"d{edge}"
    stretches = [(left, right, curve.pieces[k]) for left, right, k in curve.over(low, high)]
    # For a*x^p + b*x + c, as in the BPR function, x*l' - p*l is linear, which gives an equation.
    degree = stretches[0][2][0].degree() if len(stretches) == 1 else 0
    functions: list[tuple[Polynomial, list[_Stretch]]] = [
        ({(c,): ONE}, [(a, b, value) for a, b, (value, _, _) in stretches])
    ]
    if any(bend for *_, (_, _, bend) in stretches):
        functions.append(({(d,): ONE}, [(a, b, slope) for a, b, (_, slope, _) in stretches]))
        mixed = [
            (a, b, slope.left_shift(1) - degree * value) for a, b, (value, slope, _) in stretches
        ]
        functions.append(({(d, x): ONE, (c,): fmpq(-degree)}, mixed))
    return [
        (
            {m: side * k for m, k in (function | {(x,): -slope, (): -offset}).items() if k},
            relation,
        )
        for function, graph in functions
        for side, slope, offset, relation in _lines(graph)
    ]


def _lines(graph: list[_Stretch]) -> Iterator[tuple[int, fmpq, fmpq, str]]:
    """Yield (side, slope, offset, relation) with side * (function - line) in that relation to 0."""
    (low, _, first), (_, high, last) = graph[0], graph[-1]
    if all(p == first and p.degree() <= 1 for *_, p in graph):
        yield 1, first[1], first[0], "="
        return
    points = [point for stretch in graph for point in _control_points(*stretch)]
    chord = (last(high) - first(low)) / (high - low)
    heights = [y - chord * x for x, y in points]
    bulge = max(heights) - min(heights)
    start, end = first.derivative()(low), last.derivative()(high)
    wanted = [(1, chord), (-1, chord)]
    wanted += [(1 if start < chord else -1, start), (1 if end > chord else -1, end)]
    for side, exact in wanted:
        slope = round_down(exact, bulge / (high - low) / 1000)
        least = min(side * (y - slope * x) for x, y in points)
        yield side, slope, side * round_down(least - bulge / 10**6, bulge / 10**4), ">="


def _control_points(low: fmpq, high: fmpq, polynomial: fmpq_poly) -> Iterator[tuple[fmpq, fmpq]]:
    degree = max(polynomial.degree(), 1)
    slices = _SLICES if degree > 1 else 1
    step = (high - low) / slices
    for left in (low + k * step for k in range(slices)):
        local = polynomial(fmpq_poly([left, step]))
        column = _bernstein(degree) * fmpq_mat(degree + 1, 1, [local[k] for k in range(degree + 1)])
        for k, height in enumerate(column.entries()):
            yield left + step * k / degree, height


@cache
def _bernstein(degree: int) -> fmpq_mat:
    powers = range(degree + 1)
    return fmpq_mat([[fmpq(comb(row, k), comb(degree, k)) for k in powers] for row in powers])
