"""Lower bounds on each edge's share of the gap, stretch by stretch, and the step that states them.

Floats follow the checker's calculation, with room for their rounding errors.
"""

from __future__ import annotations

from functools import cache
from math import comb

import numpy

from gadget.algebra.floats import Indices, Vector
from gadget.gap.frames import Frame, lowest, multiplier
from gadget.gap.verdicts import Stretches, Verdict, least_by_edge, written

_ERROR = 1e-13
_BATCH = 2_000_000
_FEW_STRETCHES = 100


def gap_step(
    frame: Frame, tolerance: float, *, hopeless: float = -numpy.inf, passes: int = 40
) -> Verdict | None:
    """Return the step for the frame's direction, or None if the sum can be at most `hopeless`.

    Stretches are split until the bounds refute the case, or else until they lose little more than
    the tolerance and exclude most of what they can. `passes` limits the rounds of splitting, and
    the mean number of stretches on an edge.
    """
    wide = numpy.flatnonzero(frame.span_left < frame.span_right)
    left, right = frame.span_left[wide], frame.span_right[wide]
    across = (left < -1e-3 * (right - left)) & (right > 1e-3 * (right - left))
    span = numpy.concatenate([wide, wide[across]])
    lefts = numpy.concatenate([left, 0 * left[across]])
    rights = numpy.concatenate([numpy.where(across, 0, right), right[across]])
    table = Stretches.joined([*_bounded(frame, span, lefts, rights), *_at_points(frame)])
    for count in range(passes):
        lower = numpy.minimum(table.at_left, table.at_right)
        if least_by_edge(frame.span_edge[table.span], lower, len(frame.width)).sum() <= hopeless:
            return None
        chosen, cuts = _cuts(frame, table, tolerance, 16.0 ** (1 + count // 6))
        if not chosen.any() or len(chosen) > passes * len(frame.width):
            break
        old = table.rows(chosen)
        halves = [numpy.concatenate(p) for p in ((old.left, cuts), (cuts, old.right))]
        new = _bounded(frame, numpy.tile(old.span, 2), *halves)
        table = Stretches.joined([table.rows(~chosen), *new])
    if not numpy.isfinite(table.bound).all():
        return None
    return written(frame, _merged(frame, table) if len(table.span) > _FEW_STRETCHES else table)


def _merged(frame: Frame, table: Stretches) -> Stretches:
    """Join neighbours that the step excludes just as well as one. The checker pays for each."""
    floors = least_by_edge(frame.span_edge[table.span], table.bound, len(frame.width))
    total = floors.sum()
    levels = (floors - total * (0.5 / len(floors) if total > 0 else 1.5))[frame.span_edge]
    for turn in range(6):
        table = table.rows(numpy.lexsort((table.left, table.span)))
        first, ample = (
            numpy.arange(turn % 2, len(table.span) - 1, 2),
            table.bound > levels[table.span],
        )
        first = first[
            ample[first] & ample[first + 1] & (table.span[first] == table.span[first + 1])
        ]
        if len(first):
            ends = table.left[first], table.right[first + 1]
            joined = Stretches.joined(_bounded(frame, table.span[first], *ends))
            good, kept = joined.bound > levels[joined.span], numpy.ones(len(ample), dtype=bool)
            kept[first[good]] = kept[first[good] + 1] = False
            table = Stretches.joined([table.rows(kept), joined.rows(good)])
    return table


def _cuts(
    frame: Frame, table: Stretches, tolerance: float, ratio: float
) -> tuple[numpy.ndarray, Vector]:
    """Choose the stretches to split, and where: the nearer to the edge's minimum, the finer."""
    edge, count = frame.span_edge[table.span], len(frame.width)
    lower, upper = (pick(table.at_left, table.at_right) for pick in (numpy.minimum, numpy.maximum))
    least, floors = least_by_edge(edge, lower, count), least_by_edge(edge, table.bound, count)
    best = numpy.where(table.at_left < table.at_right, table.left, table.right)
    focus = least_by_edge(edge, numpy.where(lower == least[edge], best, numpy.inf), count)[edge]
    total, width = least.sum(), table.right - table.left
    if floors.sum() > max(0, 0.02 * total):
        return numpy.zeros(len(edge), dtype=bool), width[:0]
    allowed = 0.9 * total if total > 0.3 * tolerance else max(-0.25 * total, tolerance)
    losses = least - floors
    chosen = (least[edge] - table.bound > allowed / count) & (losses.sum() > allowed)
    if total <= 0.3 * tolerance:
        level = (least + allowed - total)[edge]
        inner = [numpy.where(v <= level, x, numpy.nan) for v, x in _ends(table)]
        start = least_by_edge(edge, numpy.fmin(*inner), count)[edge]
        end = -least_by_edge(edge, -numpy.fmax(*inner), count)[edge]
        outer = (table.right <= start) | (table.left >= end)
        reach = numpy.maximum(table.right - end, start - table.left)
        worth = (reach > 0.2 * (end - start) + 3e-3 * frame.width[edge]) & (upper > level)
        chosen |= outer & worth & (table.bound <= level)
    chosen &= width > 1e-9 * numpy.maximum(abs(table.left), abs(table.right))
    near, far = (
        pick(abs(table.left - focus), abs(table.right - focus))
        for pick in (numpy.minimum, numpy.maximum)
    )
    # Only at the centre is a minimum known to lie very close; elsewhere small cuts would creep.
    distance = numpy.sqrt(numpy.maximum(near, far / numpy.where(focus == 0, ratio, 6)) * far)
    cuts = (focus + numpy.where(table.left < focus, -distance, distance))[chosen]
    room = numpy.minimum(cuts - table.left[chosen], table.right[chosen] - cuts)
    unit = 10 ** numpy.floor(numpy.log10(room / 2))
    return chosen, numpy.round(cuts / unit) * unit


def _ends(table: Stretches) -> list[tuple[Vector, Vector]]:
    return [(table.at_left, table.left), (table.at_right, table.right)]


def _bounded(frame: Frame, span: Indices, left: Vector, right: Vector) -> list[Stretches]:
    size = max(1, _BATCH // (len(frame.leg) * (frame.degree + 1)))
    batches = (slice(start, start + size) for start in range(0, len(span), size))
    return [_bounded_batch(frame, span[own], left[own], right[own]) for own in batches]


def _bounded_batch(frame: Frame, span: Indices, left: Vector, right: Vector) -> Stretches:
    """Bound the share on each stretch by its Bernstein coefficients, as the checker will."""
    edge, degree, coefficients = frame.span_edge[span], frame.degree, frame.coefficients[span]
    powers = [(x / frame.width[edge])[:, None] ** numpy.arange(degree + 1) for x in (left, right)]
    products = (powers[0][:, :, None] * powers[1][:, None, :]).reshape(len(span), -1)
    basis, sizes = (
        (p @ _bernstein(degree)).reshape(-1, degree + 1, degree + 1)
        for p in (products, abs(products))
    )
    values, errors = coefficients @ basis, _ERROR * abs(coefficients) @ sizes
    steps = numpy.arange(degree + 1) / degree
    if frame.zeros.any():  # At a pole the last coefficients are exactly zero.
        zeros = frame.zeros[span] * (right == frame.span_right[span])[:, None]
        present = numpy.arange(degree + 1) <= degree - zeros[..., None]
        values, errors = values * present, errors * present
    start, end = ((x + frame.offset[edge])[:, None] for x in (left, right))
    a, b = (frame.weight[:, edge, None] * own for own in frame.terms(edge, values))
    low, high = _ranges(frame, edge, left, right)
    mu = multiplier(numpy.maximum(a, 0), b, low, high, start + (end - start) * steps)
    # Where a leg meets its bound the multiplier jumps, and that must not cost the others' digits.
    least_rise, most_rise = (
        pick(a.max(axis=0), axis=1, keepdims=True) * (end - start)
        for pick in (numpy.min, numpy.max)
    )
    spread = numpy.minimum(numpy.ptp(mu, axis=1, keepdims=True), 10 * most_rise) + least_rise
    mu, places = _shortened(mu, spread)
    terms = _least_terms(frame, edge, (a, b, low, high), errors, mu)
    least, size = terms.sum(axis=0), abs(terms).sum(axis=0)
    first, second = (
        least + mu * z - _ERROR * (size + abs(mu) * (abs(frame.offset[edge]) + abs(x))[:, None])
        for x, z in ((left, start), (right, end))
    )
    tops, bottoms = _raised(first, second), _raised(values[:, 0], values[:, 0])
    doubt = _raised(errors[:, 0], errors[:, 0])
    bound = numpy.where(bottoms > 1e6 * doubt, tops / bottoms, numpy.inf).min(axis=1, keepdims=True)
    at_left = first[:, 0] / values[:, 0, 0]
    at_pole = numpy.where(second[:, -1] >= 0, numpy.inf, -numpy.inf)
    at_right = numpy.where(
        bottoms[:, -1] > 1e6 * doubt[:, -1], second[:, -1] / bottoms[:, -1], at_pole
    )
    bound = bound - 1e-9 * abs(bound)
    holds = (tops - bound * bottoms - abs(bound) * doubt >= 0).all(axis=1)
    checked = numpy.where(holds, bound[:, 0], -numpy.inf)
    return Stretches(span, left, right, checked, at_left, at_right, mu, places)


def _ranges(frame: Frame, edge: Indices, left: Vector, right: Vector) -> tuple[Vector, Vector]:
    """Return each slot's range. A lone leg's is the stretch, which the checker rounds outwards."""
    live, offset = frame.leg[:, edge] >= 0, frame.offset[edge]
    lone, ranges = live & (live.sum(axis=0) == 1), []
    for sign, x, own in ((-1, left, frame.low), (1, right, frame.high)):
        blur = 1e-9 * (frame.width[edge] + abs(offset)) * ((x != 0) | (offset != 0))
        ranges.append(numpy.where(lone, x + offset + sign * blur, own[:, edge])[..., None])
    return ranges[0], ranges[1]


def _least_terms(
    frame: Frame, edge: Indices, terms: tuple[Vector, ...], errors: Vector, mu: Vector
) -> Vector:
    """Return each slot's least a z² + (b - μ) z in a range, given errors in the functions."""
    (a, b, *ranges), weight, rest = terms, frame.weight[:, edge, None], frame.rest[:, edge, None]
    in_a, in_b = frame.terms(edge, errors)
    in_b = weight * (in_b + (abs(rest) - rest) * errors[:, 0]) + _ERROR * abs(mu)
    a, b = a - weight * in_a, b - mu
    return numpy.minimum(lowest(a, b - in_b, *ranges), lowest(a, b + in_b, *ranges))


def _at_points(frame: Frame) -> list[Stretches]:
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


def _raised(first: Vector, second: Vector) -> Vector:
    """Return the Bernstein coefficients of (1 - t) first + t second, of one degree more."""
    share, zero = numpy.arange(first.shape[1] + 1) / first.shape[1], 0 * first[:, :1]
    return numpy.asarray(
        (1 - share) * numpy.concatenate([first, zero], 1)
        + share * numpy.concatenate([zero, second], 1)
    )


@cache
def _bernstein(degree: int) -> Vector:
    """Map the products a^p b^q to the Bernstein coefficients of each power on [a, b]."""
    table = numpy.zeros((degree + 1,) * 4)
    for m in range(degree + 1):
        for q in range(m + 1):
            for j in range(q, q + degree - m + 1):
                table[m - q, q, m, j] = comb(m, q) * comb(degree - m, j - q) / comb(degree, j)
    return table.reshape((degree + 1) ** 2, -1)
