"""Lower bounds on an edge's share of the gap over a stretch of totals, by Bernstein coefficients.

Floats follow the checker's calculation, with room for their rounding errors.
"""

from __future__ import annotations

from functools import cache
from math import comb

import numpy

from gadget.algebra.floats import Indices, Vector
from gadget.gap.frames import Frame, lowest, multiplier
from gadget.gap.verdicts import Stretches

_ERROR = 1e-13  # A bound on the relative rounding error of one sum of products.
_CLEARLY = 100  # A denominator counts as positive if it is this many times its error.
_BATCH = 2_000_000  # The most entries of an array by slot, stretch and coefficient.


def on_stretches(frame: Frame, span: Indices, left: Vector, right: Vector) -> list[Stretches]:
    """Bound the share from each `left` to its `right`, which lie in that one of the spans."""
    size = max(1, _BATCH // (len(frame.leg) * (frame.degree + 1)))
    batches = (slice(start, start + size) for start in range(0, len(span), size))
    return [_bounded_batch(frame, span[own], left[own], right[own]) for own in batches]


def _bounded_batch(frame: Frame, span: Indices, left: Vector, right: Vector) -> Stretches:
    """Bound the share on each stretch by its Bernstein coefficients, as the checker will."""
    edge, degree = frame.span_edge[span], numpy.maximum(frame.span_degree[span], 1)[:, None]
    values, errors = _coefficients(frame, span, left, right)
    steps = numpy.minimum(numpy.arange(frame.degree + 1) / degree, 1)
    start, end = ((x + frame.offset[edge])[:, None] for x in (left, right))
    a, b = (frame.weight[:, edge, None] * own for own in frame.terms(edge, values))
    low, high = _ranges(frame, edge, left, right)
    mu = multiplier(numpy.maximum(a, 0), b, low, high, start + (end - start) * steps)
    # Constant costs need one multiplier only, and the one nearest to 0 gives the exact minimum.
    flat = frame.span_degree[span] == 0
    mu[flat] = numpy.minimum(numpy.maximum(mu[flat, :1], 0), mu[flat, 1:2])
    # Where a leg meets its bound the multiplier jumps, and that must not cost the others' digits.
    rises, jump = a.max(axis=0) * (end - start), mu.max(axis=1) - mu.min(axis=1)
    spread = (numpy.minimum(jump, 10 * rises.max(axis=1)) + rises.min(axis=1))[:, None]
    # Towards a pole the coefficients fall steeply, and the smallest decides the sign there.
    mu, places = _shortened(mu, numpy.where(frame.ends_at_pole(span, right)[:, None], 0, spread))
    terms = _least_terms(frame, edge, (a, b, low, high), errors, mu)
    least, size = terms.sum(axis=0), abs(terms).sum(axis=0)
    first, second = (
        least + mu * z - _ERROR * (size + abs(mu) * (abs(frame.offset[edge]) + abs(x))[:, None])
        for x, z in ((left, start), (right, end))
    )
    lefts, rights = (numpy.array([own, values[:, 0], errors[:, 0]]) for own in (first, second))
    tops, bottoms, error = _raised(lefts, rights, degree)
    ratios = tops / (bottoms + numpy.sign(tops) * error)
    positive = bottoms > _CLEARLY * error
    bound = numpy.where(positive, ratios, numpy.inf).min(axis=1, keepdims=True)
    at_left = first[:, 0] / values[:, 0, 0]
    at_pole = numpy.where(second[:, -1] >= 0, numpy.inf, -numpy.inf)
    at_right = numpy.where(positive[:, -1], second[:, -1] / bottoms[:, -1], at_pole)
    bound = bound - 1e-9 * abs(bound)
    holds = (tops - bound * bottoms - abs(bound) * error >= 0).all(axis=1)
    checked = numpy.where(holds, bound[:, 0], -numpy.inf)
    return Stretches(span, left, right, checked, at_left, at_right, mu, places)


def _coefficients(
    frame: Frame, span: Indices, left: Vector, right: Vector
) -> tuple[Vector, Vector]:
    """Return the Bernstein coefficients of each span's functions, and bounds on their errors.

    A span of low degree repeats its last coefficient, so that all rows are equally long.
    """
    degrees, width = numpy.maximum(frame.span_degree[span], 1), frame.width[frame.span_edge[span]]
    values, errors = numpy.empty((2, len(span), *frame.coefficients.shape[1:]))
    for degree in set(degrees.tolist()):
        rows, exponents = degrees == degree, numpy.arange(degree + 1)
        lefts, rights = ((x / width)[rows, None] ** exponents for x in (left, right))
        products = (lefts[:, :, None] * rights[:, None, :]).reshape(len(lefts), -1)
        basis, sizes = (
            (p @ _bernstein(degree, frame.degree)).reshape(len(p), degree + 1, -1)
            for p in (products, abs(products))
        )
        coefficients = frame.coefficients[span[rows], :, : degree + 1]
        values[rows], errors[rows] = coefficients @ basis, _ERROR * abs(coefficients) @ sizes
    if frame.zeros.any():  # At a pole the last coefficients are exactly zero.
        zeros = frame.zeros[span] * frame.ends_at_pole(span, right)[:, None]
        columns = numpy.minimum(numpy.arange(frame.degree + 1), degrees[:, None, None])
        present = columns <= degrees[:, None, None] - zeros[..., None]
        values, errors = values * present, errors * present
    return values, errors


def _ranges(frame: Frame, edge: Indices, left: Vector, right: Vector) -> tuple[Vector, Vector]:
    """Return each slot's range. A lone leg's is the stretch, which the checker rounds outwards."""
    lone, offset, ranges = frame.is_lone[:, edge], frame.offset[edge], []
    if not lone.any():
        return frame.low[:, edge, None], frame.high[:, edge, None]
    for sign, x, own in ((-1, left, frame.low), (1, right, frame.high)):
        margin = 1e-9 * (frame.width[edge] + abs(offset)) * ((x != 0) | (offset != 0))
        ranges.append(numpy.where(lone, x + offset + sign * margin, own[:, edge])[..., None])
    return ranges[0], ranges[1]


def _least_terms(
    frame: Frame, edge: Indices, terms: tuple[Vector, ...], errors: Vector, mu: Vector
) -> Vector:
    """Return each slot's least a z² + (b - μ) z in a range, given errors in the functions."""
    (a, b, *ranges), weight, rest = terms, frame.weight[:, edge, None], frame.rest[:, edge, None]
    in_a, in_b = frame.terms(edge, errors)
    in_b = weight * (in_b + (abs(rest) - rest) * errors[:, 0]) + _ERROR * abs(mu)
    a, b = a - weight * in_a, b - mu
    return numpy.asarray(lowest(a, numpy.array([b - in_b, b + in_b]), *ranges).min(axis=0))


def at_points(frame: Frame) -> list[Stretches]:
    """Bound the share at each single total, where each leg takes the slope that is worst."""
    span = numpy.flatnonzero(frame.span_left == frame.span_right)
    if not len(span):
        return []
    edge, x, blend = frame.span_edge[span], frame.span_left[span], numpy.linspace(0, 1, 9)
    values = numpy.repeat(frame.coefficients[span, :, :1], len(blend), axis=2)
    a, b = (frame.weight[:, edge, None] * own for own in frame.terms(edge, values))
    total = (x + frame.offset[edge])[:, None] + 0 * blend
    sides = multiplier(
        numpy.maximum(a, 0), b, frame.low[:, edge, None], frame.high[:, edge, None], total
    )
    mu = numpy.repeat(sides[::2] * blend + sides[1::2] * (1 - blend), 2, axis=0)
    mu, places = _shortened(mu, abs(mu) / 1e4)
    mu *= ((frame.leg >= 0).sum(axis=0) > 1)[edge, None]  # A lone leg needs none.
    least = _least_terms(frame, edge, (a, b, *_ranges(frame, edge, x, x)), _ERROR * abs(values), mu)
    least, mu, total = numpy.minimum(least[:, ::2], least[:, 1::2]), mu[::2], total[::2]
    size = abs(least).sum(axis=0) + abs(mu) * (abs(x) + abs(frame.offset[edge]))[::2, None]
    bounds = least.sum(axis=0) + mu * total - _ERROR * size
    best = numpy.arange(len(mu)), bounds.argmax(axis=1)
    columns = [
        numpy.repeat(own[best][:, None], frame.degree + 1, axis=1) for own in (mu, places[::2])
    ]
    return [Stretches(span[::2], x[::2], x[::2], *[bounds[best]] * 3, *columns)]


def _shortened(mu: Vector, spread: Vector) -> tuple[Vector, Vector]:
    """Return multipliers rounded towards zero, and the decimal place of each one's last digit."""
    places = numpy.floor(numpy.log10(numpy.maximum(1e-3 * spread, 1e-9 * abs(mu)) + 1e-300))
    return numpy.trunc(mu * (1 - 1e-9) / 10**places) * 10**places, places


def _raised(first: Vector, second: Vector, degree: Indices) -> Vector:
    """Return the Bernstein coefficients of (1 - t) first + t second, of one degree more."""
    t, zero = numpy.minimum(numpy.arange(first.shape[-1] + 1) / (degree + 1), 1), 0 * first[..., :1]
    return numpy.asarray(
        (1 - t) * numpy.concatenate([first, zero], -1) + t * numpy.concatenate([zero, second], -1)
    )


@cache
def _bernstein(degree: int, longest: int) -> Vector:
    """Map the products a^p b^q to the Bernstein coefficients of each power on [a, b].

    The last coefficient is repeated up to the `longest` degree.
    """
    table = numpy.zeros((degree + 1,) * 4)
    for m in range(degree + 1):
        for q in range(m + 1):
            for j in range(q, q + degree - m + 1):
                table[m - q, q, m, j] = comb(m, q) * comb(degree - m, j - q) / comb(degree, j)
    columns = numpy.minimum(numpy.arange(longest + 1), degree)
    return table[..., columns].reshape((degree + 1) ** 2, -1)
