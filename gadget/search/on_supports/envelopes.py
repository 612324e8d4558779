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
_Stretch = tuple[fmpq, fmpq, fmpq_poly, fmpq_poly]
_Vertex = tuple[fmpq, fmpq]


@lru_cache(maxsize=4096)
def envelope(
    curve: Curve,
    names: tuple[str, str, str],
    low: fmpq,
    high: fmpq,
    corners: tuple[_Vertex, ...] = (),
) -> list[tuple[Polynomial, str]]:
    """Return polynomials in a total, cost and slope that are "=" 0 or ">=" 0 over [low, high].

    They are exact: each line lies on one side of all the Bernstein control points. `corners` are
    the further pairs of a total and a slope that a kink at an end of the range allows.
    """
    x, c, d = names
    stretches = [(left, right, curve.ratios[k]) for left, right, k in curve.over(low, high)]
    # For a*x^p + b*x + c, as in the BPR function, x*l' - p*l is linear, which gives an equation.
    degree = stretches[0][2][0][0].degree() if len(stretches) == 1 and not curve.divisors else 0
    functions: list[tuple[Polynomial, list[_Stretch], list[_Vertex]]] = [
        ({(c,): ONE}, [(a, b, *value) for a, b, (value, _, _) in stretches], [])
    ]
    if corners or curve.at(low, right=True)[1] != curve.at(high)[1]:
        mixed = [
            (a, b, slope[0].left_shift(1) - degree * value[0], slope[1])
            for a, b, (value, slope, _) in stretches
        ]
        beside = [(b, b * slope - degree * curve.at(b)[0]) for b, slope in corners]
        functions += [
            ({(d,): ONE}, [(a, b, *slope) for a, b, (_, slope, _) in stretches], list(corners)),
            ({(d, x): ONE, (c,): fmpq(-degree)}, mixed, beside),
        ]
    return [
        (
            {m: side * k for m, k in (function | {(x,): -slope, (): -offset}).items() if k},
            relation,
        )
        for function, graph, further in functions
        for side, slope, offset, relation in _lines(graph, further)
    ]


def _lines(graph: list[_Stretch], further: list[_Vertex]) -> Iterator[tuple[int, fmpq, fmpq, str]]:
    """Yield (side, slope, offset, relation) with side * (function - line) in that relation to 0."""
    (low, _, *first), (_, high, *last) = graph[0], graph[-1]
    points = [point for stretch in graph for point in _control_points(*stretch)] + further
    chord = (last[0](high) / last[1](high) - first[0](low) / first[1](low)) / (high - low)
    heights = [y - chord * x for x, y in points]
    if not (bulge := max(heights) - min(heights)):
        yield 1, chord, heights[0], "="
        return
    start, end = (
        (top.derivative() * bottom - top * bottom.derivative())(x) / bottom(x) ** 2
        for (top, bottom), x in ((first, low), (last, high))
    )
    wanted = [(1, chord), (-1, chord)]
    wanted += [(1 if start < chord else -1, start), (1 if end > chord else -1, end)]
    for side, exact in wanted:
        slope = round_down(exact, bulge / (high - low) / 1000)
        least = min(side * (y - slope * x) for x, y in points)
        yield side, slope, side * round_down(least - bulge / 10**6, bulge / 10**4), ">="


def _control_points(low: fmpq, high: fmpq, top: fmpq_poly, bottom: fmpq_poly) -> Iterator[_Vertex]:
    """Yield points whose convex hull holds the graph; each is weighted by the denominator."""
    degree = max(top.degree(), bottom.degree() + 1)
    slices = _SLICES if degree > 1 else 1
    todo = [(low + (high - low) * k / slices, (high - low) / slices) for k in range(slices)]
    while todo:
        left, step = todo.pop()
        local = [p(fmpq_poly([left, step])) for p in (bottom.left_shift(1), top, bottom)]
        columns = fmpq_mat([[p[k] for p in local] for k in range(degree + 1)])
        rows = (_bernstein(degree) * columns).tolist()
        if all(weight * rows[0][2] > 0 for *_, weight in rows):
            yield from ((x / weight, y / weight) for x, y, weight in rows)
        else:
            todo += [(left, step / 2), (left + step / 2, step / 2)]


@cache
def _bernstein(degree: int) -> fmpq_mat:
    powers = range(degree + 1)
    return fmpq_mat([[fmpq(comb(row, k), comb(degree, k)) for k in powers] for row in powers])
